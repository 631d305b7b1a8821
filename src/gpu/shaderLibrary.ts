import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import { ShaderLanguage } from '@babylonjs/core/Materials/shaderLanguage.js'
import { messageOf } from '../core/download.js'
import type { ShaderModules } from './shaderModule.js'

/** All the shaders in one language. They are downloaded when first needed, so a page gets only its own engine's. */
export class ShaderLibrary {
  private readonly download: () => Promise<{ default: ShaderModules }>
  private loaded?: ShaderModules
  private loading?: Promise<unknown>
  private failure?: Error

  constructor(download: () => Promise<{ default: ShaderModules }>) {
    this.download = download
  }

  /** Undefined until they have arrived. Asking starts the download. */
  get modules(): ShaderModules | undefined {
    return this.preload().loaded
  }

  preload(): this {
    this.loading ??= this.download().then(
      (library) => {
        this.loaded = library.default
      },
      (cause) => {
        this.failure = new Error(`Mesoscape's shaders cannot be downloaded: ${messageOf(cause)}`, { cause })
        console.error(this.failure)
      },
    )
    return this
  }

  /** Throws if the download has failed. */
  isReady(): boolean {
    if (this.failure) throw this.failure
    return this.modules !== undefined
  }
}

// Like the modules that they wrap, these are code and never change, so all engines share them.
const GLSL = /* @__PURE__ */ new ShaderLibrary(() => import('virtual:shaders/glsl'))
const WGSL = /* @__PURE__ */ new ShaderLibrary(() => import('virtual:shaders/wgsl'))

export function shaderLibraryOf(language: ShaderLanguage): ShaderLibrary {
  return language === ShaderLanguage.WGSL ? WGSL : GLSL
}

export function languageOf(engine: AbstractEngine): ShaderLanguage {
  return engine.isWebGPU ? ShaderLanguage.WGSL : ShaderLanguage.GLSL
}
