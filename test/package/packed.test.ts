import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { PNG } from 'pngjs'
import { build, createServer, preview } from 'vite'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import manifest from '../../package.json'
import { declarationsOf } from '../../tools/site/declarations.ts'
import { App, expectCoreInNode, expectEveryComponent, expectToCompile, writeExamples } from '../support/app.ts'
import { launch, visit } from '../support/pages.ts'
import { Picture } from '../support/picture.ts'

const app = new App()
const { installed } = app
const vite = app.viteConfig('index.html', 'readme.html', 'caverns.html')
let browser

beforeAll(async () => {
  app.unpack(app.pack())
  writeExamples(app)
  browser = await launch()
}, 120_000)

afterAll(async () => {
  await browser?.close()
  app.remove()
})

describe.each([
  ['dev', async () => (await createServer(vite)).listen()],
  ['build', async () => (await build(vite)) && preview(vite)],
])('the packed library under vite %s', (mode, serve) => {
  let server
  beforeAll(async () => {
    server = await serve()
  }, 120_000)
  afterAll(() => server.close())

  test.each(['webgl2', 'webgpu'])(
    'shows every component on %s, with no error or outside request',
    { timeout: 120_000 },
    (backEnd) => expectEveryComponent(browser, server, backEnd),
  )

  test("runs the README's example", { timeout: 120_000 }, async () => {
    await expectBall(`${server.resolvedUrls.local[0]}readme.html`, ([red, green]) => green > 1.2 * red)
  })

  test.runIf(mode === 'build').each([
    ['webgl2', 'GLSL'],
    ['webgpu', 'WGSL'],
  ])('a page on %s downloads the shaders in %s only', { timeout: 120_000 }, async (backEnd, language) => {
    const { page, downloads } = await visit(browser, `${server.resolvedUrls.local[0]}?${backEnd}`)
    await page.evaluate(() => window.pictures)
    const bodies = await Promise.all(downloads.map(async (url) => (await fetch(url)).text()))
    const signatures = { GLSL: 'vec4 simplexNoise(', WGSL: 'fn simplexNoise(' }
    const found = Object.keys(signatures).filter((name) => bodies.some((body) => body.includes(signatures[name])))
    expect(found).toEqual([language])
  })

  test.runIf(mode === 'build')('a page downloads the code of caverns only once it is sent some', async () => {
    const { page, downloads } = await visit(browser, `${server.resolvedUrls.local[0]}caverns.html`)
    const hasGenerator = async () => {
      const bodies = await Promise.all(downloads.map(async (url) => (await fetch(url)).text()))
      return bodies.some((body) => body.includes('is too large to list'))
    }
    const receive = (density) => page.evaluate((json) => window.receive(json), density)
    await receive({ type: 'plane', offset: -3 })
    expect(await hasGenerator()).toBe(false)
    const [floor, chunks] = await receive({ type: 'caverns', seed: 4 })
    expect(floor).toBeCloseTo(1.7, 0)
    expect(chunks).toBeGreaterThan(0)
    expect(await hasGenerator()).toBe(true)
  })

  test.runIf(mode === 'dev')('gives one seed the same terrain in a browser and in plain Node', async () => {
    const { page } = await visit(browser, `${server.resolvedUrls.local[0]}blank.html`)
    const inNode = app
      .run('node', '-e', "import('./ground.js').then((ground) => console.log(ground.distances()))")
      .trim()
    expect(new Set(inNode.split(',')).size).toBeGreaterThan(30)
    expect(await page.evaluate("import('/ground.js').then((ground) => ground.distances())")).toBe(inNode)
  })
})

/** Waits for a page to show a ball of some colour before a rock wall. */
async function expectBall(url, isItsColor) {
  const { page, complaints } = await visit(browser, url, { width: 120, height: 90 })
  const showsBall = async () => {
    const picture = new Picture(PNG.sync.read(await page.locator('canvas').screenshot()))
    return picture.coverage(isItsColor) > 0.02 && picture.coverage(([red, , blue]) => red > blue) > 0.3
  }
  await expect.poll(showsBall, { timeout: 90_000, interval: 1000 }).toBe(true)
  expect(complaints).toEqual([])
}

test('the script-tag build runs against the global BABYLON', { timeout: 120_000 }, async () => {
  const server = await preview({ ...vite, build: { outDir: '.' } })
  onTestFinished(() => server.close())
  await expectBall(`${server.resolvedUrls.local[0]}global.html`, ([red, , blue]) => red > 2.5 * blue + 0.05)

  const { page } = await visit(browser, `${server.resolvedUrls.local[0]}blank.html`)
  await page.addScriptTag({ url: 'node_modules/babylonjs/babylon.js' })
  const modules = readdirSync(join(installed, 'dist'), { recursive: true }).filter((name) => name.endsWith('.js'))
  const imported = modules
    .flatMap((name) => [
      ...readFileSync(join(installed, 'dist', name), 'utf8').matchAll(/import \{(.*?)\} from "@babylonjs\/core/g),
    ])
    .flatMap(([, names]) => names.split(',').map((name) => name.trim().split(' ')[0]))
  expect(imported).toContain('Vector3')
  expect(await page.evaluate((names) => names.filter((name) => !(name in window.BABYLON)), imported)).toEqual([])
})

test("the examples compile against the package's types", { timeout: 60_000 }, () => expectToCompile(app))

test('the public interface is as promised', async () => {
  const sections = ['core/', '', 'panel/'].map((entry) => [
    entry,
    declarationsOf(join(installed, `dist/types/${entry}index.d.ts`)),
  ])
  const textOf = ([entry, found]) =>
    `## mesoscape/${entry}\n\n${[...found].map(([name, text]) => (entry === '' && sections[0][1].get(name) === text ? name : text)).join('\n')}\n`
  await expect(sections.map(textOf).join('\n')).toMatchFileSnapshot('api.txt')
})

test('mesoscape/core runs in plain Node', () => expectCoreInNode(app))

test('the command packs a volume', () => {
  const run = (...words) => app.run('node', join(installed, manifest.bin.mesoscape), ...words)
  expect(run('pack', '--help')).toContain('Usage: mesoscape pack')
  expect(run('pack', 'public/plume.nrrd')).toMatch(/plume\.mesosplat: .* voxels/)
})

test('publint finds nothing wrong', async () => {
  const { publint } = await import('publint')
  expect((await publint({ pkgDir: installed, pack: false })).messages).toEqual([])
})
