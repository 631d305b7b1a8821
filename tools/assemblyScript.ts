import { readdirSync } from 'node:fs'
import { dirname, join } from 'node:path'
import type { Plugin } from 'vite'

const SUFFIX = '?assemblyscript'

/**
 * Compiles `import hex from './entry.ts?assemblyscript'` to inlined WebAssembly, so users configure no bundler. Hex
 * compresses better than base64. A worker's bundle gets an empty text, since its page sends it the real one.
 */
export function assemblyScript({ isForWorker = false } = {}): Plugin {
  return {
    name: 'assemblyscript',
    enforce: 'pre',
    async load(id) {
      if (!id.endsWith(SUFFIX)) return null
      if (isForWorker) return "export default ''"
      const entry = id.slice(0, -SUFFIX.length)
      for (const file of readdirSync(dirname(entry))) this.addWatchFile(join(dirname(entry), file))
      return `export default '${Buffer.from(await compile(entry)).toString('hex')}'`
    },
  }
}

async function compile(entry: string): Promise<Uint8Array> {
  const { main } = await import('assemblyscript/asc')
  const flags = ['-O3', '--noAssert', '--enable', 'simd', '--runtime', 'stub', '--use', 'abort=']
  let binary: Uint8Array | undefined
  const { error, stderr } = await main([entry, '--outFile', 'kernels.wasm', ...flags], {
    writeFile(_name, contents) {
      if (typeof contents !== 'string') binary = contents
    },
  })
  if (error || !binary) throw new Error(`${entry} does not compile:\n${stderr.toString()}`)
  return binary
}
