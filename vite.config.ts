import { defineConfig } from 'vite'
import { source } from './tools/source.config.ts'

export default defineConfig({
  ...source,
  build: {
    lib: { entry: ['src/index.ts', 'src/core/index.ts', 'src/panel/index.ts'], formats: ['es'] },
    target: 'es2022',
    rolldownOptions: {
      checks: { bundlerTimings: false },
      external: [/^@babylonjs\//, 'bitecs', 'fflate', 'fft.js', 'tweakpane'],
      // One file per module lets a game's bundler leave out, or load later, what it does not need at once.
      output: { preserveModules: true, preserveModulesRoot: 'src', entryFileNames: '[name].js' },
    },
  },
})
