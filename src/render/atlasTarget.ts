import '@babylonjs/core/Engines/Extensions/engine.multiRender.js'
import '@babylonjs/core/Engines/WebGPU/Extensions/engine.multiRender.js'
import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import { Constants } from '@babylonjs/core/Engines/constants.js'
import type { RenderTargetWrapper } from '@babylonjs/core/Engines/renderTargetWrapper.js'
import { BaseTexture } from '@babylonjs/core/Materials/Textures/baseTexture.js'

/** Sizes are rounded up to this, so that a medium that grows on screen seldom costs an allocation. */
const GRANULE = 128

/** RGBA render textures that are drawn together, and that grow to whatever size is asked of them. */
export class AtlasTarget {
  private readonly engine: AbstractEngine
  private readonly types: number[]
  private current?: { wrapper: RenderTargetWrapper; textures: BaseTexture[] }

  constructor(engine: AbstractEngine, types: number[]) {
    this.engine = engine
    this.types = types
  }

  get textures(): readonly BaseTexture[] {
    return this.reserve(1, 1).textures
  }

  /** Binds the textures, at least this large, for the length of `draw`. */
  drawInto(width: number, height: number, draw: () => void): void {
    const { wrapper } = this.reserve(width, height)
    this.engine.bindFramebuffer(wrapper, 0, undefined, undefined, true)
    draw()
    this.engine.unBindFramebuffer(wrapper, true)
  }

  /** Gives back the memory. The target stays usable. */
  release(): void {
    this.current?.wrapper.dispose()
    this.current = undefined
  }

  private reserve(width: number, height: number): NonNullable<AtlasTarget['current']> {
    const had = this.current?.wrapper ?? { width: 0, height: 0 }
    if (this.current && had.width >= width && had.height >= height) return this.current
    const roundUp = (side: number): number => Math.ceil(side / GRANULE) * GRANULE
    const size = { width: roundUp(Math.max(width, had.width)), height: roundUp(Math.max(height, had.height)) }
    this.release()
    const options = {
      label: 'mesoscape atlas',
      textureCount: this.types.length,
      types: this.types,
      samplingModes: this.types.map(() => Constants.TEXTURE_NEAREST_SAMPLINGMODE),
      generateDepthBuffer: false,
    }
    const wrapper = this.engine.createMultipleRenderTarget(size, options, true)
    this.current = {
      wrapper,
      textures: (wrapper.textures ?? []).map((texture) => new BaseTexture(this.engine, texture)),
    }
    return this.current
  }
}
