import { build, type Plugin, type Rolldown } from 'vite'
import { source } from './source.config.ts'

const SUFFIX = '?worker&inline'

/** Inlines workers as the build does. The dev server would have each new worker fetch every module again. */
export function bundledWorkers(): Plugin {
  return {
    name: 'bundled-workers',
    enforce: 'pre',
    async load(id) {
      if (!id.endsWith(SUFFIX)) return null
      const lib = { entry: id.slice(0, -SUFFIX.length), name: 'worker', formats: ['iife' as const] }
      const built = await build({ ...source, configFile: false, logLevel: 'error', build: { lib, write: false } })
      const [{ code, moduleIds }] = (built as Rolldown.RolldownOutput[])[0].output
      for (const module of moduleIds) if (module.endsWith('.ts')) this.addWatchFile(module)
      return `const url = URL.createObjectURL(new Blob([${JSON.stringify(code)}], { type: 'text/javascript' }))
export default function () { return new Worker(url) }`
    },
  }
}
