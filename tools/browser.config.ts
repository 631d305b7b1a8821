import { playwright } from '@vitest/browser-playwright'
import type { ViteUserConfig } from 'vitest/config'
import { bundledWorkers } from './bundledWorkers.ts'
import { chromiumOptions } from './chromium.ts'
import { referenceData } from './referenceData.ts'
import { source } from './source.config.ts'

/** A Vitest project that runs the files in `include` in headless Chromium. */
export async function inBrowser(name: string, include: string[], testTimeout: number): Promise<ViteUserConfig> {
  return {
    ...source,
    plugins: [source.plugins, referenceData(), bundledWorkers()],
    // Finding a dependency late would reload the page in the middle of a test.
    optimizeDeps: { entries: [...include, 'src/**/*.ts', '!src/core/wasm/assembly/*'] },
    test: {
      name,
      include,
      testTimeout,
      hookTimeout: testTimeout,
      // One page for all files, so that each engine starts, and each shader compiles, once.
      isolate: false,
      fileParallelism: false,
      browser: {
        enabled: true,
        headless: true,
        screenshotFailures: false,
        provider: playwright({ launchOptions: await chromiumOptions() }),
        instances: [{ browser: 'chromium' }],
      },
    },
  }
}
