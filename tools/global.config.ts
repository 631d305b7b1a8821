import { defineConfig, type Plugin } from 'vite'
import { source } from './source.config.ts'

/** The `babylonjs` and `babylonjs-loaders` scripts have done all that these imports are for. */
const loadedAlready: Plugin = {
  name: 'loaded-already',
  enforce: 'pre',
  resolveId(id, _importer, { kind }) {
    if (id.startsWith('@babylonjs/'))
      return kind === 'dynamic-import' ? '\0nothing' : { id, external: true, moduleSideEffects: false }
  },
  load: (id) => (id === '\0nothing' ? 'export {}' : null),
}

/** The script-tag build, which defines the global `Mesoscape`. */
export default defineConfig({
  ...source,
  plugins: [loadedAlready, source.plugins],
  build: {
    lib: { entry: 'tools/global.ts', name: 'Mesoscape', formats: ['iife'], fileName: () => 'mesoscape.global.js' },
    target: 'es2022',
    emptyOutDir: false,
    rolldownOptions: { checks: { bundlerTimings: false }, output: { globals: () => 'BABYLON' } },
  },
})
