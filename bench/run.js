// npm run bench [-- suite… --webgpu --gpu]
import { chromium } from 'playwright'
import { createServer } from 'vite'

const flags = process.argv.slice(2)
const names = flags.filter((flag) => !flag.startsWith('--'))
const server = await (await createServer({ configFile: 'bench/vite.config.ts' })).listen()
const { chromiumOptions } = await server.ssrLoadModule('/tools/chromium.ts')
const browser = await chromium.launch(await chromiumOptions({ onGpu: flags.includes('--gpu') }))
try {
  const page = await browser.newPage()
  page.on('pageerror', (error) => console.error(error))
  page.on('console', (message) => message.type() === 'error' && console.error(message.text()))
  await page.exposeFunction('printLine', (line) => console.log(line))
  await page.goto(`${server.resolvedUrls.local[0]}bench/index.html`)
  const options = { names, backEnd: flags.includes('--webgpu') ? 'webgpu' : 'webgl2' }
  await page.evaluate(async (chosen) => (await import('/bench/suites.ts')).runSuites(chosen, window.printLine), options)
} finally {
  await Promise.all([browser.close(), server.close()])
}
