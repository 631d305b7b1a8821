import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'

/** A `NullEngine`, as on a game server: it has meshes and lights, and draws nothing. */
export function isHeadless(engine: AbstractEngine): boolean {
  return !engine.isWebGPU && !engine.getRenderingCanvas()
}

export function requireModernDevice(engine: AbstractEngine): void {
  if (engine.isWebGPU || isHeadless(engine) || engine.version >= 2) return
  throw new Error(
    'Mesoscape needs WebGL2 or WebGPU, and this engine runs on WebGL1: update the browser or the graphics driver',
  )
}

export function requireMarchingDevice(engine: AbstractEngine): void {
  const { textureFloatRender, textureHalfFloatRender } = engine.getCaps()
  if (textureFloatRender && textureHalfFloatRender) return
  throw new Error(
    'ray marching draws to float textures, which this device cannot do (it lacks EXT_color_buffer_float): try WebGPU or a newer graphics driver',
  )
}
