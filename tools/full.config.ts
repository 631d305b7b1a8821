import { defineConfig } from 'vitest/config'
import { source } from './source.config.ts'

/**
 * The tests that need more than Node, or more time than `npm test` has: other browsers, and installs from npm.
 * `npm run test:full -- gallery -t 'Firefox on webgpu'` runs a part, and the gallery's pictures go to .scratch/gallery.
 */
export default defineConfig({
  ...source,
  test: {
    name: 'full',
    include: ['test/full/*.test.ts'],
    // Software rendering takes every core, and each `npm pack` rewrites dist.
    maxWorkers: 1,
    testTimeout: 180_000,
    hookTimeout: 600_000,
  },
})
