// npm run size [-- --modules]: what the README's example downloads of Mesoscape. Run `npm run build` first.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, relative, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { gzipSync } from 'node:zlib'
import { chromium } from 'playwright'
import { build as buildProject, preview, runnerImport } from 'vite'

const TARGET_KB = 120
const PEERS = /@babylonjs|bitecs/
const dist = resolve('dist')
const kilobytesOf = (code) => gzipSync(code).length / 1000
const total = (chunks) => chunks.reduce((sum, { code }) => sum + kilobytesOf(code), 0)

/** Builds the example as a game's project would, and gives its chunks. */
async function buildExample(config, build = {}) {
  const [, example] = /^```ts\n([\s\S]*?)^```/m.exec(readFileSync('README.md', 'utf8'))
  writeFileSync(join(config.root, 'main.ts'), `${example}\nObject.assign(window, { meso, scene })`)
  writeFileSync(join(config.root, 'index.html'), '<canvas></canvas><script type="module" src="main.ts"></script>')
  const { output } = await buildProject({
    ...config,
    resolve: {
      alias: [
        { find: 'mesoscape', replacement: join(dist, 'index.js') },
        { find: /^@babylonjs/, replacement: resolve('node_modules/@babylonjs') },
        { find: 'bitecs', replacement: fileURLToPath(import.meta.resolve('bitecs')) },
      ],
    },
    build,
  })
  return output.filter(({ type }) => type === 'chunk')
}

/** The paths that the example asks for, until it has drawn a few frames. */
async function downloadsOf(config) {
  const { module: tools } = await runnerImport(resolve('tools/chromium.ts'), { configFile: false })
  const [server, browser] = [await preview(config), await chromium.launch(await tools.chromiumOptions())]
  try {
    const [page, paths] = [await browser.newPage(), new Set()]
    page.setDefaultTimeout(120_000)
    page.on('pageerror', (error) => console.error(error))
    page.on('request', (request) => paths.add(new URL(request.url()).pathname))
    await page.goto(server.resolvedUrls.local[0])
    await page.waitForFunction(() => window.scene?.getFrameId() > 3)
    await page.evaluate(() => window.meso.whenReady())
    return paths
  } finally {
    await Promise.all([browser.close(), server.close()])
  }
}

/** Each folder's share of its chunk, going by what its modules take when gzipped together. */
function printFolders({ code, modules }) {
  const byFolder = new Map()
  for (const [id, module] of Object.entries(modules)) {
    const folder = relative(dist, id)
      .split(/[\\/]/)
      .slice(0, 3)
      .join('/')
      .replace(/\/[^/]*\.js$/, '')
    byFolder.set(folder, `${byFolder.get(folder) ?? ''}${module.code}`)
  }
  const sizes = [...byFolder].map(([folder, text]) => [folder, kilobytesOf(text)]).sort((a, b) => b[1] - a[1])
  const scale = kilobytesOf(code) / sizes.reduce((sum, [, size]) => sum + size, 0)
  for (const [folder, size] of sizes)
    if (scale * size >= 0.5 && sizes.length > 1) console.log(`${(scale * size).toFixed(1).padStart(12)} ${folder}`)
}

const config = { root: mkdtempSync(join(tmpdir(), 'mesoscape-')), configFile: false, logLevel: 'error' }
try {
  // One build runs, to show which modules are fetched. Another, that leaves Babylon and bitECS out, is weighed.
  const whole = await buildExample(config)
  const paths = await downloadsOf(config)
  const used = new Set(whole.flatMap(({ fileName, moduleIds }) => (paths.has(`/${fileName}`) ? moduleIds : [])))
  const chunks = await buildExample(config, { write: false, rolldownOptions: { external: (id) => PEERS.test(id) } })
  const fetched = chunks.filter(({ moduleIds }) =>
    moduleIds.some((id) => used.has(id) && !id.includes('rolldown/runtime')),
  )
  for (const chunk of fetched) {
    console.log(`${kilobytesOf(chunk.code).toFixed(1).padStart(6)} ${chunk.name}`)
    if (process.argv.includes('--modules')) printFolders(chunk)
  }
  const verdict = `at most ${TARGET_KB}: ${total(fetched) <= TARGET_KB ? 'met' : 'MISSED'}`
  console.log(
    `${total(fetched).toFixed(1)} KB gzipped in ${fetched.length} files [${verdict}]. The example does not fetch the other ${chunks.length - fetched.length}`,
  )
} finally {
  rmSync(config.root, { recursive: true })
}
