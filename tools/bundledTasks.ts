import { dirname, join } from 'node:path'
import { build, type Plugin, type Rolldown } from 'vite'
import { source } from './source.config.ts'

const SUFFIX = '.inline.js'

/**
 * Makes each set of tasks that runs inline, where there are no workers, a module that imports none of the others. A
 * game's bundler keeps a module whole for all who import it, so a page would otherwise download the tasks' share of the
 * modules that it has in common with them, and never run it.
 */
export function bundledTasks(external: (string | RegExp)[]): Plugin {
  return {
    name: 'bundled-tasks',
    enforce: 'pre',
    resolveId(id, importer, { kind }) {
      const [, name] = /^\.\/(\w+Tasks)\.js$/.exec(id) ?? []
      return name && importer && kind === 'dynamic-import' ? join(dirname(importer), name + SUFFIX) : null
    },
    async load(id) {
      if (!id.endsWith(SUFFIX)) return null
      const lib = { entry: id.replace(SUFFIX, '.ts'), formats: ['es' as const] }
      const rolldownOptions = { external, output: { codeSplitting: false } }
      const options = { lib, write: false, minify: false, target: 'es2022', rolldownOptions }
      const built = await build({ ...source, configFile: false, logLevel: 'error', build: options })
      return (built as Rolldown.RolldownOutput[])[0].output[0].code
    },
  }
}
