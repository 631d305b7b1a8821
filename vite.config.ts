import { defineConfig } from 'vite'
import { bundledTasks } from './tools/bundledTasks.ts'
import { source } from './tools/source.config.ts'

const external = [/^@babylonjs\//, /^@shaderfrog\//, /^node:/, 'bitecs', 'earcut', 'fflate', 'fft.js', 'tweakpane']

export default defineConfig({
  ...source,
  plugins: [bundledTasks(external), source.plugins],
  build: {
    lib: { entry: ['src/index.ts', 'src/core/index.ts', 'src/panel/index.ts', 'src/cli/main.ts'], formats: ['es'] },
    target: 'es2022',
    rolldownOptions: {
      checks: { bundlerTimings: false },
      external,
      // One file per module lets a game's bundler leave out, or load later, what it does not need at once.
      output: { preserveModules: true, preserveModulesRoot: 'src', entryFileNames: '[name].js' },
    },
  },
})
