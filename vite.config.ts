import { defineConfig } from 'vite'
import { source } from './tools/source.config.ts'

export default defineConfig({
  ...source,
  build: {
    lib: { entry: { index: 'src/index.ts', core: 'src/core/index.ts' }, formats: ['es'] },
    target: 'es2022',
    rolldownOptions: { external: [/^@babylonjs\//, 'bitecs', 'fflate', 'fft.js'] },
  },
})
