import { execFileSync, spawnSync } from 'node:child_process'
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { gzipSync } from 'node:zlib'
import { bakeTexture, materials } from 'mesoscape'
import { PNG } from 'pngjs'
import { build, createServer, preview } from 'vite'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import manifest from '../../package.json'
import { dataFolder, hasData } from '../../tools/referenceData.ts'
import { declarationsOf } from '../support/api.ts'
import { blocksOf, docExamples } from '../support/docs.ts'
import { nifti, nrrd, twoSquaresGlb } from '../support/files.ts'
import { launch, pictureOf, visit } from '../support/pages.ts'
import { Picture } from '../support/picture.ts'

const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe', env: { ...process.env, NODE_ENV: '' } })
const root = mkdtempSync(join(tmpdir(), 'mesoscape-'))
const pages = ['index.html', 'readme.html'].map((name) => join(root, name))
const vite = {
  root,
  configFile: false,
  logLevel: 'error',
  optimizeDeps: { entries: ['*.{html,ts,js}'] },
  build: { rolldownOptions: { input: pages } },
}
const installed = join(root, 'node_modules/mesoscape')
let browser

/** Unpacks the tarball into a new app, and links what it depends on from this checkout, so that no network is needed. */
beforeAll(async () => {
  run('.', 'npm', 'pack', '--pack-destination', root)
  mkdirSync(installed, { recursive: true })
  mkdirSync(join(root, 'node_modules/@babylonjs'))
  run(
    root,
    'tar',
    '-xzf',
    readdirSync(root).find((name) => name.endsWith('.tgz')),
    '-C',
    installed,
    '--strip-components=1',
  )
  for (const name of Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies, babylonjs: '' })) {
    symlinkSync(resolve('node_modules', name), join(root, 'node_modules', name), 'junction')
  }
  cpSync('test/package/app', root, { recursive: true })
  writeFileSync(join(root, 'package.json'), '{ "type": "module" }')
  mkdirSync(join(root, 'public'))
  const [statue, plume] = ['statue.glb', 'plume.nii.gz'].map((name) => join(root, 'public', name))
  if (hasData) {
    cpSync(join(dataFolder, 'meshes/Duck.glb'), statue)
    cpSync(join(dataFolder, 'volumes/fuel.nii.gz'), plume)
  } else {
    writeFileSync(statue, twoSquaresGlb())
    writeFileSync(
      plume,
      gzipSync(
        nifti(
          [8, 2, 2],
          new Uint8Array(32).map((_, i) => 8 * i),
        ),
      ),
    )
  }
  const files = {
    ...Object.fromEntries(docExamples()),
    'main.ts': blocksOf('README.md', 'ts')[0],
    'readme.html': /echo '(.*)'/.exec(blocksOf('README.md', 'sh').join())[1],
    'global.html': blocksOf('docs/game.md', 'html')[0],

    'favicon.ico': '',
    'public/plume.nrrd': nrrd(
      { type: 'uchar', dimension: 3, sizes: '2 2 2', encoding: 'text' },
      '0 9 50 90 120 150 200 255',
    ),
    'public/rust.png': PNG.sync.write(bakeTexture(materials.granite, { width: 64, height: 64 })),
  }
  for (const [name, content] of Object.entries(files)) writeFileSync(join(root, name), content)
  browser = await launch()
}, 120_000)

afterAll(async () => {
  await browser?.close()
  rmSync(root, { recursive: true })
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
    async (backEnd) => {
      const { page, complaints } = await visit(browser, `${server.resolvedUrls.local[0]}?${backEnd}`)
      const pictures = (await page.evaluate(() => window.pictures)).map(pictureOf)
      for (let i = 1; i < pictures.length; i++)
        expect(pictures[i].difference(pictures[i - 1]).mean).toBeGreaterThan(0.4)
      expect(complaints).toEqual([])
    },
  )

  test("runs the README's example", { timeout: 120_000 }, async () => {
    await expectBall(`${server.resolvedUrls.local[0]}readme.html`, ([red, green]) => green > 1.2 * red)
  })

  test.runIf(mode === 'dev')('gives one seed the same terrain in a browser and in plain Node', async () => {
    const { page } = await visit(browser, `${server.resolvedUrls.local[0]}blank.html`)
    const inNode = run(
      root,
      'node',
      '-e',
      "import('./ground.js').then((ground) => console.log(ground.distances()))",
    ).trim()
    expect(new Set(inNode.split(',')).size).toBeGreaterThan(30)
    expect(await page.evaluate("import('/ground.js').then((ground) => ground.distances())")).toBe(inNode)
  })

  test.runIf(mode === 'dev')('runs the examples in the docs', { timeout: 180_000 }, async () => {
    const { page, complaints } = await visit(browser, `${server.resolvedUrls.local[0]}blank.html`)
    for (const [name] of docExamples()) {
      await page.evaluate(`import('/${name}').then(() => {})`)
      expect(complaints, name).toEqual([])
    }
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

test("the examples compile against the package's types", { timeout: 60_000 }, () => {
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    target: 'es2022',
    module: 'nodenext',
    types: [],
  }
  writeFileSync(join(root, 'tsconfig.json'), JSON.stringify({ compilerOptions, include: ['*.ts'] }))
  expect(spawnSync(resolve('node_modules/.bin/tsc'), { cwd: root, encoding: 'utf8' })).toMatchObject({
    stdout: '',
    status: 0,
  })
})

test('the public interface is as promised', async () => {
  const sections = ['core/', '', 'panel/'].map((entry) => [
    entry,
    declarationsOf(join(installed, `dist/types/${entry}index.d.ts`)),
  ])
  const textOf = ([entry, found]) =>
    `## mesoscape/${entry}\n\n${[...found].map(([name, text]) => (entry === '' && sections[0][1].get(name) === text ? name : text)).join('\n')}\n`
  await expect(sections.map(textOf).join('\n')).toMatchFileSnapshot('api.txt')
})

test('mesoscape/core runs in plain Node', () => {
  const script = `import { extractSurface } from 'mesoscape/core'
    console.log(extractSurface({ dims: [2, 2, 2], data: [1, 0, 0, 0, 0, 0, 0, 0] }, 0.5).positions.join())`
  expect(run(root, 'node', '--input-type=module', '-e', script).trim()).toBe('0.5,0,0,0,0.5,0,0,0,0.5')
})

test('publint finds nothing wrong', async () => {
  const { publint } = await import('publint')
  expect((await publint({ pkgDir: join(root, 'node_modules/mesoscape'), pack: false })).messages).toEqual([])
})
