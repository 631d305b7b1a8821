import { chromium } from 'playwright'
import { PNG } from 'pngjs'
import { onTestFinished } from 'vitest'
import { chromiumOptions } from '../../tools/chromium.ts'
import { Picture } from './picture.ts'

/** A browser that can reach no host but this one. */
export async function launch(choices) {
  const { args, ...options } = await chromiumOptions(choices)
  return chromium.launch({
    ...options,
    args: [...args, '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1'],
  })
}

/**
 * Opens a page for one test. `complaints` gathers its console errors and its requests to other hosts, and `downloads`
 * the URLs that it asks of its own host.
 */
export async function visit(browser, url, viewport = { width: 160, height: 100 }) {
  const page = await browser.newPage({ viewport })
  onTestFinished(() => page.close())
  page.setDefaultTimeout(90_000)
  const complaints = []
  const downloads = []
  page.on('console', (message) => message.type() === 'error' && complaints.push(message.text()))
  page.on('pageerror', (error) => complaints.push(error.message))
  page.on('request', (request) => {
    const { protocol, host } = new URL(request.url())
    if (!protocol.startsWith('http')) return
    if (host === new URL(url).host) downloads.push(request.url())
    else complaints.push(`outside request: ${request.url()}`)
  })
  await page.goto(url)
  return { page, complaints, downloads }
}

export const pictureOf = (dataUrl) => new Picture(PNG.sync.read(Buffer.from(dataUrl.split(',')[1], 'base64')))

/** Drops files, given as bytes by name, on the page. */
export async function drop(page, files) {
  const entries = Object.entries(files).map(([name, bytes]) => [name, Buffer.from(bytes).toString('base64')])
  await page.evaluate((encoded) => {
    const dataTransfer = new DataTransfer()
    for (const [name, base64] of encoded)
      dataTransfer.items.add(new File([Uint8Array.from(atob(base64), (c) => c.charCodeAt(0))], name))
    document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }))
  }, entries)
}

/** A scene's picture once all is loaded. */
export async function canvasOf(page) {
  const url = await page.evaluate(async () => {
    const { meso, scene, canvas } = window.page
    await meso.whenReady()
    return new Promise((resolve) => scene.getEngine().onEndFrameObservable.addOnce(() => resolve(canvas.toDataURL())))
  })
  return pictureOf(url)
}
