// The view that the engine is set up to draw, and the way back to it after our own passes.

import { Viewport } from '@babylonjs/core/Maths/math.viewport.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { bindMultiviewTarget, boundTarget } from '../../babylon/internals.js'
import type { Size } from '../../gpu/rect.js'
import type { ViewSource } from '../view/view.js'
import { View } from '../view/view.js'

const WHOLE = new Viewport(0, 0, 1, 1)

/** A view of the bound target, through the scene's present matrices. `fillsTarget` ignores the camera's viewport. */
export function boundViewOf(scene: Scene, source: ViewSource, fillsTarget = false): View {
  const engine = scene.getEngine()
  const whole = { width: engine.getRenderWidth(), height: engine.getRenderHeight() }
  return new View(scene, source, pixelsOf(fillsTarget ? WHOLE : (engine.currentViewport ?? WHOLE), whole))
}

/** A function that binds again what is bound now. `pass` is the target's face or layer. */
export function resumerOf(scene: Scene, fillsTarget = false, pass = 0): () => void {
  const engine = scene.getEngine()
  const target = boundTarget(engine)
  const viewport = engine.currentViewport ?? WHOLE
  const [face, layer] = target?.isCube ? [pass, 0] : [0, pass]
  return () => {
    engine.setViewport(viewport)
    if (target?.texture?.isMultiview) bindMultiviewTarget(engine, target)
    else if (target) engine.bindFramebuffer(target, face, undefined, undefined, fillsTarget, 0, layer)
    else engine.restoreDefaultFramebuffer(true)
    scene.resetCachedMaterial()
  }
}

export function pixelsOf(viewport: Size, whole: Size): Size {
  return {
    width: Math.max(Math.floor(viewport.width * whole.width), 1),
    height: Math.max(Math.floor(viewport.height * whole.height), 1),
  }
}
