import { execFileSync } from 'node:child_process'
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { PNG } from 'pngjs'
import { createServer, preview } from 'vite'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { App, writeExamples } from '../support/app.ts'
import { docExamples } from '../support/docs.ts'
import { launch, visit } from '../support/pages.ts'
import { Picture } from '../support/picture.ts'

const app = new App()
let browser

beforeAll(async () => {
  app.unpack(app.pack())
  writeExamples(app)
  browser = await launch({ onGpu: true })
})

afterAll(async () => {
  await browser?.close()
  app.remove()
})

describe('with the packed library', () => {
  let server
  beforeAll(async () => {
    server = await (await createServer(app.viteConfig('index.html', 'tutorial.html'))).listen()
  })
  afterAll(() => server.close())

  test('the examples in the docs run', { timeout: 600_000 }, async () => {
    const { page, complaints } = await visit(browser, `${server.resolvedUrls.local[0]}blank.html`)
    for (const [name] of docExamples()) {
      await page.evaluate(`import('/${name}').then(() => {})`)
      expect(complaints, name).toEqual([])
    }
  })

  test('the tutorial gives a torch-lit cave to stand in and dig', async () => {
    const { page, complaints } = await visit(browser, `${server.resolvedUrls.local[0]}tutorial.html`)
    await page.waitForFunction(() => window.scene?.getFrameId() > 8)
    const [red, , blue] = new Picture(PNG.sync.read(await page.screenshot())).mean
    expect(red).toBeGreaterThan(Math.max(0.1, 1.5 * blue))
    const floor = () =>
      page.evaluate(() => window.terrain.raycast(window.scene.activeCamera.position, [0, -1, 0]).distance)
    expect(await floor()).toBeCloseTo(1.55, 0)
    await page.evaluate(
      () => window.scene.activeCamera.rotation.set(0.6, 0, 0) && window.scene.activeCamera.getViewMatrix() && 0,
    )
    await page.keyboard.press('Space')
    expect([await page.evaluate(() => window.terrain.edits.length), complaints]).toEqual([1, []])
  })
})

describe('the site', () => {
  const folder = join(app.root, 'host/some/path')
  let server
  beforeAll(async () => {
    execFileSync('node', ['tools/site/build.js', folder], { env: { ...process.env, NODE_ENV: '' } })
    server = await preview({
      root: app.root,
      configFile: false,
      appType: 'mpa',
      build: { outDir: 'host' },
      preview: { port: 0 },
    })
  })
  afterAll(() => server.close())

  test('has no broken link', () => {
    const broken = readdirSync(folder)
      .filter((name) => name.endsWith('.html'))
      .flatMap((name) =>
        [
          ...readFileSync(join(folder, name), 'utf8').matchAll(
            /<(?:a|img|link) [^>]*?(?:href|src)="(?!https?:|data:)(.*?)(?:#(.*?))?"/g,
          ),
        ]
          .filter(([, path, hash]) => {
            const file = join(folder, path || name)
            return !existsSync(file) || (hash && !readFileSync(file, 'utf8').includes(`id="${hash}"`))
          })
          .map(([link]) => `${name}: ${link}`),
      )
    expect(broken).toEqual([])
  })

  test('works from a sub-path, with no outside request', { timeout: 400_000 }, async () => {
    const home = `${server.resolvedUrls.local[0]}some/path/`
    const { page, complaints, downloads } = await visit(browser, home, { width: 160, height: 100 })
    const follow = (name) => page.getByRole('link', { name, exact: true }).first().dispatchEvent('click')
    await follow('API')
    expect(await page.textContent('#createmesoscape + pre')).toContain('Joins a bitECS world to a Babylon scene')
    for (const [link, scene] of [
      ['Open the studio', 'studio'],
      ['Cave', 'cave'],
      ['Volumes', 'volumes'],
    ]) {
      await follow(link)
      await page.waitForURL(`${home}scenes/${scene}/`)
      await page.waitForSelector('body[data-state=ready]')
    }
    expect([complaints, downloads.filter((url) => !url.startsWith(home))]).toEqual([[], []])
  })
})
