import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import { Constants } from '@babylonjs/core/Engines/constants.js'
import type { RenderTargetWrapper } from '@babylonjs/core/Engines/renderTargetWrapper.js'

export interface DrawState {
  readonly blending?: number
  /** One of Babylon's depth functions, or `'scene'` for the one in use. Without it there is no depth test. */
  readonly depthTest?: number | 'scene'
}

/** Draws with nothing culled and the given blending and depth test, then puts Babylon's own back. */
export function withState(
  engine: AbstractEngine,
  { blending = Constants.ALPHA_DISABLE, depthTest }: DrawState,
  draw: () => void,
): void {
  const [alphaMode, hasDepth, writesDepth, depthFunction] = [
    engine.getAlphaMode(),
    engine.getDepthBuffer(),
    engine.getDepthWrite(),
    engine.getDepthFunction(),
  ]
  engine.setState(false)
  engine.setAlphaMode(blending, true)
  engine.setDepthBuffer(depthTest !== undefined)
  engine.setDepthWrite(true)
  if (typeof depthTest === 'number') engine.setDepthFunction(depthTest)
  draw()
  engine.setAlphaMode(Math.max(alphaMode, 0), true)
  engine.setDepthBuffer(hasDepth)
  engine.setDepthWrite(writesDepth)
  engine.setDepthFunction(depthFunction ?? Constants.LEQUAL)
}

/** Binds all of a target for the length of `draw`, and keeps what it held. */
export function drawInto(engine: AbstractEngine, target: RenderTargetWrapper | null, draw: () => void): void {
  if (!target) return
  engine.bindFramebuffer(target, 0, undefined, undefined, true)
  draw()
  engine.unBindFramebuffer(target, true)
}
