import { createServer } from 'vite'
import { afterAll, beforeAll } from 'vitest'
import { launch, visit } from './pages.ts'

/** Serves the scenes for the tests of one file. The function that it returns opens one, once it is ready. */
export function useScenes(choices) {
  let server
  let browser
  beforeAll(async () => {
    server = await (await createServer({ configFile: 'tools/scenes.config.ts', logLevel: 'error' })).listen()
    browser = await launch(choices)
  }, 60_000)
  afterAll(() => Promise.all([browser.close(), server.close()]))

  return async (path, viewport) => {
    const { page, complaints } = await visit(browser, server.resolvedUrls.local[0] + path, viewport)
    await page.waitForSelector('body[data-state=ready]')
    const says = (text) =>
      page.waitForFunction((wanted) => document.getElementById('notice').textContent.includes(wanted), text)
    return { page, complaints, says }
  }
}
