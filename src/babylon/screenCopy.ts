import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import { Constants } from '@babylonjs/core/Engines/constants.js'
import type { Engine } from '@babylonjs/core/Engines/engine.js'
import type { RenderTargetWrapper } from '@babylonjs/core/Engines/renderTargetWrapper.js'
import type { WebGLRenderTargetWrapper } from '@babylonjs/core/Engines/WebGL/webGLRenderTargetWrapper.js'
import type { WebGPUEngine } from '@babylonjs/core/Engines/webgpuEngine.js'
import { BaseTexture } from '@babylonjs/core/Materials/Textures/baseTexture.js'
import type { InternalTexture } from '@babylonjs/core/Materials/Textures/internalTexture.js'
import { boundTarget } from './internals.js'

const { TEXTURETYPE_UNSIGNED_BYTE: BYTE, TEXTURETYPE_HALF_FLOAT: HALF } = Constants
const { TEXTUREFORMAT_RGB: RGB, TEXTUREFORMAT_RGBA: RGBA, TEXTUREFORMAT_BGRA: BGRA } = Constants

interface Layout {
  readonly width: number
  readonly height: number
  readonly format: number
  readonly type: number
}

/** A copy of what has been drawn so far into the canvas or the bound target, taken in the middle of a pass. */
export class ScreenCopy {
  readonly texture: BaseTexture
  /** Whether its first row is the picture's top one, as on a WebGPU canvas. */
  isFlipped = false
  private readonly engine: AbstractEngine
  private target?: RenderTargetWrapper
  private key = ''

  constructor(engine: AbstractEngine) {
    this.engine = engine
    this.texture = new BaseTexture(engine)
    this.texture.wrapU = this.texture.wrapV = Constants.TEXTURE_CLAMP_ADDRESSMODE
    this.texture.anisotropicFilteringLevel = 1
    this.reserve({ width: 1, height: 1, format: RGBA, type: BYTE })
  }

  get bytes(): number {
    const { width, height, type } = this.texture.getInternalTexture() as InternalTexture
    return width * height * (type === BYTE ? 4 : 8)
  }

  /** Returns false for a target that cannot be read now: a cube, an array, an XR layer, or one that is resolved later. */
  take(): boolean {
    const { engine } = this
    const source = boundTarget(engine)
    const layout = source ? layoutOf(source) : canvasLayoutOf(engine)
    if (!layout) return false
    this.reserve(layout)
    this.isFlipped = engine.isWebGPU && !source
    const copy = engine.isWebGPU ? copyOnWebGpu : copyOnWebGl
    copy(engine, source, this.target as RenderTargetWrapper)
    return true
  }

  dispose(): void {
    this.target?.dispose()
    this.texture._texture = null
    this.texture.dispose()
  }

  private reserve({ width, height, format, type }: Layout): void {
    const key = `${width} ${height} ${format} ${type}`
    if (key === this.key && this.target?.texture === this.texture._texture) return
    const options = { format, type, generateDepthBuffer: false, samplingMode: Constants.TEXTURE_BILINEAR_SAMPLINGMODE }
    this.key = key
    this.target?.dispose()
    this.target = this.engine.createRenderTargetTexture(
      { width, height },
      { ...options, label: 'mesoscape screen copy' },
    )
    this.texture._texture = this.target.texture
  }
}

function layoutOf({
  texture,
  isCube,
  is2DArray,
  is3D,
  samples,
  resolveMSAAColors,
}: RenderTargetWrapper): Layout | null {
  if (!texture || isCube || is2DArray || is3D || texture.isMultiview || texture._useSRGBBuffer) return null
  const isUnresolved = texture.getEngine().isWebGPU && samples > 1 && !resolveMSAAColors
  return isUnresolved ? null : texture
}

function canvasLayoutOf(engine: AbstractEngine): Layout {
  const size = { width: engine.getRenderWidth(true), height: engine.getRenderHeight(true) }
  // WebGL can copy a canvas with or without alpha to a texture that has none.
  if (!engine.isWebGPU) return { ...size, format: RGB, type: BYTE }
  const format = (engine as WebGPUEngine)._options.swapChainFormat
  return { ...size, format: format === 'bgra8unorm' ? BGRA : RGBA, type: format === 'rgba16float' ? HALF : BYTE }
}

/** Ending the pass resolves its samples. Babylon begins another, which loads what is there, at the next draw. */
function copyOnWebGpu(engine: AbstractEngine, source: RenderTargetWrapper | null, target: RenderTargetWrapper): void {
  const gpu = engine as WebGPUEngine
  const resourceOf = ({ texture }: RenderTargetWrapper): GPUTexture => texture?._hardwareTexture?.underlyingResource
  const { _context: canvas } = gpu as unknown as { _context: GPUCanvasContext }
  gpu._endCurrentRenderPass()
  gpu._renderEncoder.copyTextureToTexture(
    { texture: source ? resourceOf(source) : canvas.getCurrentTexture() },
    { texture: resourceOf(target) },
    [target.width, target.height],
  )
}

function copyOnWebGl(engine: AbstractEngine, source: RenderTargetWrapper | null, target: RenderTargetWrapper): void {
  const [webGl, { width, height }] = [engine as Engine, target]
  const { _gl: gl, _currentFramebuffer: bound } = webGl
  if (source) {
    gl.bindFramebuffer(gl.READ_FRAMEBUFFER, bound)
    gl.bindFramebuffer(gl.DRAW_FRAMEBUFFER, (target as WebGLRenderTargetWrapper)._framebuffer)
    gl.blitFramebuffer(0, 0, width, height, 0, 0, width, height, gl.COLOR_BUFFER_BIT, gl.NEAREST)
    gl.bindFramebuffer(gl.FRAMEBUFFER, bound)
  } else {
    webGl._bindTextureDirectly(gl.TEXTURE_2D, target.texture, true)
    gl.copyTexSubImage2D(gl.TEXTURE_2D, 0, 0, 0, 0, 0, width, height)
    webGl._bindTextureDirectly(gl.TEXTURE_2D, null)
  }
}
