import { defineConfig } from 'vitest/config'
import { inBrowser } from './browser.config.ts'

/** The long scenarios of `npm run test:full` that run in Chromium, as the tests of test/browser do. */
export default defineConfig(await inBrowser('soak', ['test/full/browser/*.test.ts'], 300_000))
