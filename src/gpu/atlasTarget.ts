import type { IObserver } from '@babylonjs/core/Misc/observable.js'
import { disposeOfTarget, readBoundRowAsync } from '../babylon/internals.js'
import type { Size } from './rect.js'
import '@babylonjs/core/Engines/Extensions/engine.multiRender.js'
import '@babylonjs/core/Engines/WebGPU/Extensions/engine.multiRender.js'
import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import { Constants } from '@babylonjs/core/Engines/constants.js'
import type { RenderTargetWrapper } from '@babylonjs/core/Engines/renderTargetWrapper.js'
import { BaseTexture } from '@babylonjs/core/Materials/Textures/baseTexture.js'
import { drawInto } from './drawState.js'
import { requireTextureSize } from './limits.js'

/** Sizes are rounded up to this, so that a medium that grows on screen seldom costs an allocation. */
const GRANULE = 64

const { TEXTURETYPE_HALF_FLOAT, TEXTURETYPE_FLOAT, TEXTUREFORMAT_RGBA, TEXTUREFORMAT_R } = Constants
const FORMATS = {
  rgba16: { type: TEXTURETYPE_HALF_FLOAT, format: TEXTUREFORMAT_RGBA, bytes: 8 },
  rgba32: { type: TEXTURETYPE_FLOAT, format: TEXTUREFORMAT_RGBA, bytes: 16 },
  r32: { type: TEXTURETYPE_FLOAT, format: TEXTUREFORMAT_R, bytes: 4 },
}

function roundUp(side: number): number {
  return side <= 1 ? 1 : Math.ceil(side / GRANULE) * GRANULE
}

/** The texels of a target that has been asked for this size. */
export function texelsFor(width: number, height: number): number {
  return roundUp(width) * roundUp(height)
}

/** Float render textures that are drawn together, and that grow to whatever size is asked of them. */
export class AtlasTarget {
  private readonly engine: AbstractEngine
  private readonly formats: (typeof FORMATS)[keyof typeof FORMATS][]
  private hasDepth = false
  private current?: { wrapper: RenderTargetWrapper; textures: BaseTexture[]; loss: IObserver }

  constructor(engine: AbstractEngine, formats: readonly (keyof typeof FORMATS)[]) {
    this.engine = engine
    this.formats = formats.map((name) => FORMATS[name])
  }

  get textures(): readonly BaseTexture[] {
    return this.reserve({ width: 1, height: 1 }).textures
  }

  get size(): Size {
    const { width, height } = this.reserve({ width: 1, height: 1 }).wrapper
    return { width, height }
  }

  get bytes(): number {
    const { width, height } = this.current?.wrapper ?? { width: 0, height: 0 }
    return width * height * this.formats.reduce((sum, { bytes }) => sum + bytes, this.hasDepth ? 4 : 0)
  }

  /** Binds the textures, at least this large, for the length of `draw`. */
  drawInto(size: Size, draw: () => void): void {
    drawInto(this.engine, this.reserve(size).wrapper, draw)
  }

  /** Gives it a depth buffer from now on. If it had none, it loses what it held. */
  requireDepth(): void {
    if (!this.hasDepth) this.release()
    this.hasDepth = true
  }

  /** The start of the first texture's first row, read without stalling the GPU. */
  async readRow(width: number): Promise<Float32Array> {
    const { engine } = this
    if (engine.isWebGPU)
      return (await this.textures[0].readPixels(0, 0, null, true, false, 0, 0, width, 1)) as Float32Array
    return new Promise((resolve) =>
      this.drawInto({ width, height: 1 }, () => resolve(readBoundRowAsync(engine, width))),
    )
  }

  /** Gives back the memory. The target stays usable. */
  release(): void {
    this.current?.loss.remove(true)
    if (this.current) disposeOfTarget(this.engine, this.current.wrapper)
    this.current = undefined
  }

  /** Makes it at least this large. Growing it loses what it held. */
  reserve({ width, height }: Size): NonNullable<AtlasTarget['current']> {
    const had = this.current?.wrapper ?? { width: 0, height: 0 }
    if (this.current && had.width >= width && had.height >= height) return this.current
    const size = { width: roundUp(Math.max(width, had.width)), height: roundUp(Math.max(height, had.height)) }
    requireTextureSize(this.engine, [size.width, size.height])
    this.release()
    const options = {
      label: 'mesoscape atlas',
      textureCount: this.formats.length,
      types: this.formats.map(({ type }) => type),
      formats: this.formats.map(({ format }) => format),
      samplingModes: this.formats.map(({ type }) =>
        type === TEXTURETYPE_FLOAT ? Constants.TEXTURE_NEAREST_SAMPLINGMODE : Constants.TEXTURE_BILINEAR_SAMPLINGMODE,
      ),
      generateDepthBuffer: this.hasDepth,
    }
    const wrapper = this.engine.createMultipleRenderTarget(size, options, true)
    const textures = (wrapper.textures ?? [])
      .slice(0, this.formats.length)
      // Babylon's default is anisotropic, which is wasted here and can stall a software renderer for minutes.
      .map((texture) => Object.assign(new BaseTexture(this.engine, texture), { anisotropicFilteringLevel: 1 }))
    // What they held is gone with the context, so they are made anew when needed, not rebuilt.
    this.current = { wrapper, textures, loss: this.engine.onContextLostObservable.add(() => this.release()) }
    return this.current
  }
}
