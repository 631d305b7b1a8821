// npm run pictures [-- name… --gpu]: renders docs/pictures, which the studio's thumbnails are cut from too.
import { mkdirSync, writeFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { chromium } from 'playwright'
import { createServer } from 'vite'

const flags = process.argv.slice(2)
const chosen = flags.filter((flag) => !flag.startsWith('--'))
const PAGES = { cave: { width: 1280, height: 640 }, studio: { width: 1280, height: 720 } }

/** Stands at the door of the game's grotto, with a torch on the path. It runs in the page. */
async function enterGrotto() {
  const { route, player, creature } = window.game
  const middle = route.path.findIndex((point) => point.equalsWithEpsilon(route.rooms[2].floor, 0.1))
  player.returnTo(middle - 2)
  creature.standOn(route.path[middle - 1])
  const { rotation } = player.camera
  const [pitch, heading] = [rotation.x, rotation.y]
  rotation.set(0.4, heading - 0.45, 0)
  player.camera.getViewMatrix(true)
  window.dispatchEvent(new KeyboardEvent('keydown', { code: 'KeyT' }))
  await new Promise((resolve) => window.page.scene.onAfterRenderObservable.addOnce(resolve))
  rotation.set(pitch + 0.05, heading - 0.1, 0)
  await window.page.meso.whenReady()
}

const server = await (
  await createServer({ configFile: 'tools/scenes.config.ts', server: { hmr: false }, optimizeDeps: { force: true } })
).listen()
const { chromiumOptions } = await server.ssrLoadModule(resolve('tools/chromium.ts'))
const browser = await chromium.launch(await chromiumOptions({ onGpu: flags.includes('--gpu') }))
mkdirSync('docs/pictures', { recursive: true })
try {
  for (const name of chosen.length > 0
    ? chosen
    : ['materials', 'hypertextures', 'volumes', 'terrains', 'lights', ...Object.keys(PAGES)]) {
    const [page, path] = [await browser.newPage({ viewport: PAGES[name] }), `docs/pictures/${name}.jpg`]
    page.setDefaultTimeout(300_000)
    await page.goto(`${server.resolvedUrls.local[0]}${name in PAGES ? name : 'benchmark'}/`)
    if (name in PAGES) {
      await page.waitForSelector('body[data-state=ready]')
      if (name === 'cave') await page.evaluate(enterGrotto)
      await page.evaluate(() =>
        Object.assign(window.page.meso.budget, { samplesPerFrame: 1e9, targetFrameMs: Infinity }),
      )
      const first = await page.evaluate(() => window.page.scene.getFrameId())
      await page.waitForFunction((frame) => window.page.scene.getFrameId() > frame + 10, first)
      await page.screenshot({ path, quality: 86, style: '#help, #hud, nav, #loading { display: none }' })
    } else {
      const url = await page.evaluate(
        async ([file, sheet]) => (await import(file)).renderSheet(sheet),
        [`/@fs/${resolve('tools/pictures/render.ts')}`, name],
      )
      writeFileSync(path, Buffer.from(url.split(',')[1], 'base64'))
    }
    await page.close()
    console.log(path)
  }
} finally {
  await Promise.all([browser.close(), server.close()])
}
