import { cpSync, mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { json } from 'node:stream/consumers'
import { PNG } from 'pngjs'
import { build, preview } from 'vite'
import { Picture } from '../support/picture.ts'

const PAGE = 'full/gallery/index.html'
/** The longest that a page may take over one exhibit. */
const SILENCE_MS = 120_000
/** The browser refuses requests to other hosts, and the page reports them. */
const OFFLINE_POLICY = "default-src 'self' blob: data: 'unsafe-inline' 'wasm-unsafe-eval'"
const SHEET_FOLDER = '.scratch/gallery'
const SHEET_COLUMNS = 8

/** Bundles the gallery's page with the Mesoscape and the Babylon that an app has installed. */
export async function buildGallery(app) {
  for (const folder of ['full/gallery', 'support'])
    cpSync(join('test', folder), join(app.root, folder), { recursive: true })
  await build(app.viteConfig(PAGE))
}

/**
 * Serves an app's gallery on loopback, has `open` show it, and gathers what the page posts: `engine`, the `complaints`
 * of its start, and `exhibits`, which has `{ picture, samples, control, complaints }` by name.
 */
export async function drawGallery(app, open, { backEnd, names, withControls = false }) {
  const gallery = { engine: undefined, complaints: [], exhibits: new Map() }
  let finish
  const finished = new Promise((resolve) => {
    finish = resolve
  })
  const watchdog = setTimeout(() => finish(`the page has posted nothing for ${SILENCE_MS / 1000} s`), SILENCE_MS)

  async function receive(request, response) {
    const { engine, name, picture, samples, control, complaints, isDone, failure } = await json(request)
    response.end()
    watchdog.refresh()
    gallery.engine ??= engine
    if (name) {
      const [shown, without] = [picture, control].map((pixels) => pixels && new Picture(pixels))
      gallery.exhibits.set(name, { picture: shown, samples, control: without, complaints })
    } else gallery.complaints.push(...complaints)
    if (isDone || failure) finish(failure)
  }

  const server = await preview({
    ...app.viteConfig(PAGE),
    preview: { host: '127.0.0.1', port: 0, headers: { 'Content-Security-Policy': OFFLINE_POLICY } },
    plugins: [
      { name: 'reports', configurePreviewServer: ({ middlewares }) => void middlewares.use('/report', receive) },
    ],
  })
  const query = new URLSearchParams([['backEnd', backEnd], ...names.map((name) => ['exhibit', name])])
  if (withControls) query.set('controls', '')
  let browser
  try {
    browser = await open(`${server.resolvedUrls.local[0]}${PAGE}?${query}`)
    const failure = await Promise.race([finished, browser.crashed])
    if (!failure) return gallery
    const step = gallery.engine ? `at "${names[gallery.exhibits.size]}"` : `before it had a ${backEnd} engine`
    throw new Error([`The gallery stopped ${step}: ${failure}`, ...gallery.complaints].join('\n'))
  } finally {
    clearTimeout(watchdog)
    await browser?.close()
    await server.close()
  }
}

/** Where `saveContactSheet` writes. */
export const sheetPath = (title) => join(SHEET_FOLDER, `${title.toLowerCase().replace(/[^a-z\d.]+/g, '-')}.png`)

/** Writes pictures of one size in rows, for a person to look at. A missing picture leaves a gap. */
export function saveContactSheet(title, pictures) {
  const { width = 1, height = 1 } = pictures.find(Boolean) ?? {}
  const size = { width: SHEET_COLUMNS * width, height: Math.ceil(pictures.length / SHEET_COLUMNS) * height }
  const sheet = Picture.from(size, (x, y) => {
    const picture = pictures[Math.floor(y / height) * SHEET_COLUMNS + Math.floor(x / width)]
    return picture?.at(x % width, y % height) ?? [0, 0, 0]
  })
  mkdirSync(SHEET_FOLDER, { recursive: true })
  writeFileSync(sheetPath(title), PNG.sync.write(sheet))
}
