import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join, relative } from 'node:path'
import { fileURLToPath } from 'node:url'
import { normalizePath, type Plugin, runnerImport } from 'vite'
import { compileShaders, idOfShader, importedFiles } from './compile.ts'
import { cachedParser } from './parse.ts'

const ROOT = fileURLToPath(new URL('../..', import.meta.url))
const ANCHORS = 'src/babylon/anchors.ts'

type Compiled = ReturnType<typeof compileShaders> & { readonly dependencies: readonly string[] }

/**
 * Builds the shaders under src/. `import x from './x.glsl'` gives a shader's id, and `virtual:shaders/glsl` and
 * `virtual:shaders/wgsl` hold the code of all of them in one language.
 */
export function shaders(): Plugin {
  let compiling: Promise<Compiled> | undefined
  return {
    name: 'shaders',
    enforce: 'pre',
    watchChange() {
      compiling = undefined
    },
    resolveId: (id) => (/^virtual:shaders\/(glsl|wgsl)$/.test(id) ? `\0${id.slice('virtual:'.length)}` : null),
    async load(id) {
      if (id.endsWith('.glsl')) {
        const file = normalizePath(relative(ROOT, id))
        if (!file.startsWith('src/') || !existsSync(id)) this.error(`There is no shader "${file}" under src/`)
        return `export default '${idOfShader(file)}'`
      }
      if (!id.startsWith('\0shaders/')) return null
      compiling ??= compileProject()
      const compiled = await compiling
      for (const file of compiled.dependencies) this.addWatchFile(file)
      return `export default ${JSON.stringify(compiled[id.endsWith('wgsl') ? 'wgsl' : 'glsl'])}`
    },
  }
}

export async function compileProject(): Promise<Compiled> {
  const files = readdirSync(join(ROOT, 'src'), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.glsl'))
    .map((name) => `src/${normalizePath(name)}`)
    .sort()
  const sources = Object.fromEntries(files.map((file) => [file, readFileSync(join(ROOT, file), 'utf8')]))
  const imported = [ANCHORS, ...importedFiles(sources)].filter((file) => existsSync(join(ROOT, file)))
  const { module, dependencies } = await importAll(imported)
  const surroundings = {
    anchors: Object.keys(module[ANCHORS].ANCHORS as object),
    exportsOf: (file: string) => module[file],
  }
  const compiled = compileShaders(sources, surroundings, cachedParser(join(ROOT, 'node_modules/.cache/shaders')))
  return { ...compiled, dependencies: [...files.map((file) => join(ROOT, file)), ...dependencies] }
}

/** Runs TypeScript files in one go, since each run starts a Vite environment. */
function importAll(files: readonly string[]): ReturnType<typeof runnerImport<Record<string, Record<string, unknown>>>> {
  const entry: Plugin = {
    name: 'shader-imports',
    resolveId: (id) => (id === 'virtual:imports' ? '\0imports' : null),
    load: (id) => (id === '\0imports' ? files.map((file) => `export * as '${file}' from '/${file}'`).join('\n') : null),
  }
  return runnerImport('virtual:imports', { root: ROOT, logLevel: 'error', plugins: [entry] })
}
