import { createReadStream, existsSync, statSync } from 'node:fs'
import { join, normalize } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { Plugin } from 'vite'

/** Public models, volumes and photos with reference values, which are kept outside the repository. */
export const dataFolder: string =
  process.env.MESOSCAPE_DATA ?? fileURLToPath(new URL('../../shared/data', import.meta.url))
export const hasData: boolean = existsSync(join(dataFolder, 'expected.json'))

/** Serves that folder at /data/, and tells tests and benchmarks whether it is there. */
export function referenceData(): Plugin {
  return {
    name: 'reference-data',
    config: () => ({ define: { 'import.meta.env.HAS_DATA': JSON.stringify(hasData ? 'yes' : '') } }),
    configureServer(server) {
      server.middlewares.use('/data', (request, response) => {
        const path = join(dataFolder, normalize(decodeURIComponent(request.url ?? '/')))
        if (statSync(path, { throwIfNoEntry: false })?.isFile()) createReadStream(path).pipe(response)
        else response.writeHead(404).end()
      })
    },
  }
}
