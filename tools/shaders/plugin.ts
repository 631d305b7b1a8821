import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join, relative } from 'node:path'
import { fileURLToPath } from 'node:url'
import { normalizePath, type Plugin, runnerImport } from 'vite'
import { COMMON_CHUNK, chunkOf, MARCHING_CHUNK } from '../../src/gpu/shaderChunks.ts'
import type { ShaderModules } from '../../src/gpu/shaderModule.ts'
import { compileShaders, idOfShader, importedFiles } from './compile.ts'
import { cachedParser } from './parseCache.ts'

const ROOT = fileURLToPath(new URL('../..', import.meta.url))
const ANCHORS = 'src/babylon/anchors.ts'
const SHARED_CHUNKS = [COMMON_CHUNK, MARCHING_CHUNK]
/** In characters. A request for another chunk would cost more than a copy of this much. */
const LONGEST_COPY = 600

type Compiled = ReturnType<typeof compileShaders> & { readonly dependencies: readonly string[] }

/**
 * Builds the shaders under src/. `import x from './x.glsl'` gives a shader's id. `virtual:shaders/glsl` and
 * `virtual:shaders/wgsl` hold the code of all of them in one language, and `virtual:shaders/glsl/<chunk>` that of one
 * chunk. `virtual:shader-chunks` has a dynamic import for each chunk.
 */
export function shaders(): Plugin {
  let compiling: Promise<Compiled> | undefined
  return {
    name: 'shaders',
    enforce: 'pre',
    watchChange() {
      compiling = undefined
    },
    resolveId: (id) =>
      /^virtual:(shader-chunks$|shaders\/(glsl|wgsl)\b)/.test(id) ? `\0${id.slice('virtual:'.length)}` : null,
    async load(id) {
      if (id.endsWith('.glsl')) {
        const file = normalizePath(relative(ROOT, id))
        if (!file.startsWith('src/') || !existsSync(id)) this.error(`There is no shader "${file}" under src/`)
        return `export default '${idOfShader(file)}'`
      }
      if (id === '\0shader-chunks') return chunkImports()
      if (!id.startsWith('\0shaders/')) return null
      compiling ??= compileProject()
      const compiled = await compiling
      for (const file of compiled.dependencies) this.addWatchFile(file)
      const [, language, chunk] = id.split('/')
      const modules = compiled[language as 'glsl' | 'wgsl']
      return `export default ${JSON.stringify(chunk ? modulesOfChunk(modules, chunk) : modules)}`
    },
  }
}

function shaderFiles(): string[] {
  return readdirSync(join(ROOT, 'src'), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.glsl'))
    .map((name) => `src/${normalizePath(name)}`)
    .sort()
}

/** A chunk's own files, and a copy of each short file that they include from a chunk that the page may not need. */
export function modulesOfChunk(modules: ShaderModules, chunk: string): ShaderModules {
  const own = Object.keys(modules).filter((id) => chunkOf(id) === chunk)
  const copied = own
    .flatMap((id) => (modules[id].includes ?? []).map(([other]) => other))
    .filter((id) => !SHARED_CHUNKS.includes(chunkOf(id)) && modules[id].code.length <= LONGEST_COPY)
  return Object.fromEntries([...own, ...copied].map((id) => [id, modules[id]]))
}

function chunkImports(): string {
  const chunks = [...new Set(shaderFiles().map((file) => chunkOf(idOfShader(file))))]
  const importsOf = (language: string): string[] =>
    chunks.map((chunk) => `${chunk}: () => import('virtual:shaders/${language}/${chunk}')`)
  return ['glsl', 'wgsl']
    .map((language) => `export const ${language} = { ${importsOf(language).join(', ')} }`)
    .join('\n')
}

export async function compileProject(): Promise<Compiled> {
  const files = shaderFiles()
  const sources = Object.fromEntries(files.map((file) => [file, readFileSync(join(ROOT, file), 'utf8')]))
  const imported = [ANCHORS, ...importedFiles(sources)].filter((file) => existsSync(join(ROOT, file)))
  const { module, dependencies } = await importAll(imported)
  const surroundings = {
    anchors: Object.keys(module[ANCHORS].ANCHORS as object),
    exportsOf: (file: string) => module[file],
  }
  const parse = cachedParser(join(ROOT, 'node_modules/.cache/shaders'))
  const compiled = compileShaders(sources, surroundings, { parse, isShortened: true })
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
