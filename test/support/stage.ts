import { Effect } from '@babylonjs/core/Materials/effect.js'
import '@babylonjs/core/Culling/ray.js'
import { Engine } from '@babylonjs/core/Engines/engine.js'
import { WebGPUEngine } from '@babylonjs/core/Engines/webgpuEngine.js'
import { createGame } from './game.ts'
import { Picture } from './picture.ts'

export const BACK_ENDS = ['webgl2', 'webgpu']

// Or each test would compile the same shaders again.
Effect.PersistentMode = true

export async function createEngine(backEnd, { antialias = false, ...options } = {}) {
  const canvas = document.createElement('canvas')
  if (backEnd === 'webgl2') return new Engine(canvas, antialias, options)
  const engine = new WebGPUEngine(canvas, { antialias, ...options })
  await engine.initAsync()
  return engine
}

const engines = new Map()

/** A game on a real engine. Stages share one engine per back end, unless they are given their own. */
export async function createStage(backEnd, { size = 64, width = size, height = size, engine: own, ...options } = {}) {
  if (!own && !engines.has(backEnd)) engines.set(backEnd, await createEngine(backEnd))
  const engine = own ?? engines.get(backEnd)
  engine.setSize(width, height)
  const game = createGame(engine, options)

  function frame() {
    engine.beginFrame()
    game.scene.render()
    engine.endFrame()
  }

  /** Renders one frame and reads it. */
  function render() {
    frame()
    return Picture.of(engine.getRenderingCanvas())
  }

  /** Renders once all is loaded. */
  async function shoot() {
    await game.meso.whenReady()
    return render()
  }

  function look(from, at = [0, 0, 0]) {
    game.camera.position.set(...from)
    game.camera.setTarget(game.camera.position.clone().set(...at))
  }

  /** The ray through a pixel's centre, from the near plane. */
  function rayAt(x, y) {
    const ray = game.scene.createPickingRay(x + 0.5, y + 0.5, null, game.camera)
    const { direction: ahead } = game.camera.getForwardRay()
    const short = game.camera.minZ - ray.origin.subtract(game.camera.position).dot(ahead)
    ray.origin.addInPlace(ray.direction.scale(short / ray.direction.dot(ahead)))
    return ray
  }

  /** Babylon spoils the engine's next frame on WebGPU if a scene goes while it decodes that scene's table for PBR. */
  async function dispose() {
    const { scene } = game
    const isDecoding = () => !scene.isDisposed && scene.environmentBRDFTexture?.isReady() === false
    for (let waits = 0; waits < 500 && isDecoding(); waits++) await new Promise((resolve) => setTimeout(resolve, 10))
    scene.dispose()
  }

  return { ...game, rayAt, frame, render, shoot, look, dispose }
}

/** Takes the device away, and waits until the engine has one again. */
export async function loseContext(engine) {
  const restored = new Promise((resolve) => engine.onContextRestoredObservable.addOnce(resolve))
  if (engine.isWebGPU) engine._device.destroy()
  else {
    const extension = engine._gl.getExtension('WEBGL_lose_context')
    engine.onContextLostObservable.addOnce(() => setTimeout(() => extension.restoreContext()))
    extension.loseContext()
  }
  await restored
}
