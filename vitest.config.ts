import { defineConfig } from 'vitest/config'
import { inBrowser } from './tools/browser.config.ts'
import { source } from './tools/source.config.ts'

export default defineConfig({
  test: {
    maxWorkers: 1,
    projects: [
      {
        ...source,
        test: { name: 'node', include: ['test/{core,ecs,shaders,package}/*.test.ts'], testTimeout: 30_000 },
      },
      await inBrowser('browser', ['test/browser/**/*.test.ts'], 120_000),
    ],
  },
})
