import { glsl, wgsl } from 'virtual:shader-chunks'
import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import { ShaderLanguage } from '@babylonjs/core/Materials/shaderLanguage.js'
import { messageOf } from '../core/files/download.js'
import { COMMON_CHUNK, chunkOf, TILING_CHUNK } from './shaderChunks.js'
import type { ShaderChunks, ShaderModule, ShaderModules } from './shaderModule.js'

/** The shaders in one language. Each chunk is downloaded when first needed, so a page gets only its engine's and its features'. */
export class ShaderLibrary {
  private readonly chunks: ShaderChunks
  private readonly loaded: Record<string, ShaderModule> = {}
  private readonly states = new Map<string, 'loading' | 'loaded' | Error>()

  constructor(chunks: ShaderChunks) {
    this.chunks = chunks
  }

  /** Those that have arrived; undefined until the common chunk has. Asking starts its download. */
  get modules(): ShaderModules | undefined {
    return this.has(COMMON_CHUNK) ? this.loaded : undefined
  }

  /** Undefined until these files have arrived, with all that they include. Asking starts the downloads. */
  modulesFor(ids: readonly (string | undefined)[]): ShaderModules | undefined {
    const reached = new Set(ids.filter((id) => id !== undefined))
    let isWhole = true
    for (const id of reached) {
      if (!this.loaded[id] && !this.has(chunkOf(id))) isWhole = false
      for (const [other] of this.loaded[id]?.includes ?? []) if (chunkOf(other) !== TILING_CHUNK) reached.add(other)
    }
    return isWhole ? this.loaded : undefined
  }

  /** Resolves once a chunk has arrived. */
  async load(chunk: string): Promise<void> {
    Object.assign(this.loaded, (await this.chunks[chunk]()).default)
  }

  /** Takes in a file that has been compiled in the page. */
  add(id: string, module: ShaderModule): void {
    this.loaded[id] = module
  }

  preload(): this {
    this.has(COMMON_CHUNK)
    return this
  }

  /** Whether all that has been asked for has arrived. Throws if a download has failed. */
  isReady(): boolean {
    const states = [...this.preload().states.values()]
    for (const state of states) if (state instanceof Error) throw state
    return !states.includes('loading')
  }

  private has(chunk: string): boolean {
    if (!this.states.has(chunk)) {
      this.states.set(chunk, 'loading')
      this.chunks[chunk]().then(
        ({ default: modules }) => {
          Object.assign(this.loaded, modules)
          this.states.set(chunk, 'loaded')
        },
        (cause) => {
          const failure = new Error(`Mesoscape's shaders cannot be downloaded: ${messageOf(cause)}`, { cause })
          this.states.set(chunk, failure)
          console.error(failure)
        },
      )
    }
    return this.states.get(chunk) === 'loaded'
  }
}

// Like the modules that they wrap, these are code and never change, so all engines share them.
const GLSL = /* @__PURE__ */ new ShaderLibrary(glsl)
const WGSL = /* @__PURE__ */ new ShaderLibrary(wgsl)

export function shaderLibraryOf(language: ShaderLanguage): ShaderLibrary {
  return language === ShaderLanguage.WGSL ? WGSL : GLSL
}

export function languageOf(engine: AbstractEngine): ShaderLanguage {
  return engine.isWebGPU ? ShaderLanguage.WGSL : ShaderLanguage.GLSL
}
