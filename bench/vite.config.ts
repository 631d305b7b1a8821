import { defineConfig } from 'vite'
import { referenceData } from '../tools/referenceData.ts'
import { source } from '../tools/source.config.ts'

export default defineConfig({
  ...source,
  plugins: [source.plugins, referenceData()],
  logLevel: 'error',
  cacheDir: 'node_modules/.vite/bench',
  optimizeDeps: { entries: ['bench/suites.ts'] },
  // Isolation gives `performance.now()` its full precision.
  server: {
    hmr: false,
    headers: { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' },
  },
})
