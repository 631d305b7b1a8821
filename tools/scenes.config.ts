import { fileURLToPath } from 'node:url'
import { defineConfig, type Plugin } from 'vite'
import { referenceData } from './referenceData.ts'
import { sceneFrame } from './sceneFrame.ts'
import { source } from './source.config.ts'

const caveFirst: Plugin = {
  name: 'cave-first',
  configureServer(server) {
    server.middlewares.use((request, _response, next) => {
      request.url = request.url?.replace(/^\/(?=$|\?)/, '/cave/')
      next()
    })
  },
}

export default defineConfig({
  ...source,
  plugins: [source.plugins, caveFirst, sceneFrame(), referenceData()],
  appType: 'mpa',
  root: fileURLToPath(new URL('../scenes', import.meta.url)),
  cacheDir: fileURLToPath(new URL('../node_modules/.vite/scenes', import.meta.url)),
})
