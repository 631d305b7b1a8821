import { execFileSync } from 'node:child_process'
import { cpSync, mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { gzipSync } from 'node:zlib'
import { build, createServer, preview } from 'vite'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import manifest from '../../package.json'
import { dataFolder, hasData } from '../../tools/referenceData.ts'
import { nifti, twoSquaresGlb } from '../support/files.ts'
import { launch, pictureOf, visit } from '../support/pages.ts'

const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe', env: { ...process.env, NODE_ENV: '' } })
const root = mkdtempSync(join(tmpdir(), 'mesoscape-'))
const vite = { root, configFile: false, logLevel: 'error' }
let browser

/** Unpacks the tarball into a new app, and links what it depends on from this checkout, so that no network is needed. */
beforeAll(async () => {
  run('.', 'npm', 'pack', '--pack-destination', root)
  const installed = join(root, 'node_modules/mesoscape')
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
  for (const name of Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies })) {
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
  browser = await launch()
}, 120_000)

afterAll(async () => {
  await browser?.close()
  rmSync(root, { recursive: true })
})

describe.each([
  ['dev', async () => (await createServer(vite)).listen()],
  ['build', async () => (await build(vite)) && preview(vite)],
])('the packed library under vite %s', (_, serve) => {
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
