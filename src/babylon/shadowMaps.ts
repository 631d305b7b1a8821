// Reading Babylon's shadow maps with a plain 2D sampler.

import { Constants } from '@babylonjs/core/Engines/constants.js'
import type { Engine } from '@babylonjs/core/Engines/engine.js'
import type { RenderTargetWrapper } from '@babylonjs/core/Engines/renderTargetWrapper.js'
import type { WebGPUEngine } from '@babylonjs/core/Engines/webgpuEngine.js'
import type { ShadowGenerator } from '@babylonjs/core/Lights/Shadows/shadowGenerator.js'
import type { BaseTexture } from '@babylonjs/core/Materials/Textures/baseTexture.js'
import type { InternalTexture } from '@babylonjs/core/Materials/Textures/internalTexture.js'
import type { RenderTargetTexture } from '@babylonjs/core/Materials/Textures/renderTargetTexture.js'
import type { Scene } from '@babylonjs/core/scene.js'

/** The generator whose shadow map `target` is. */
export function generatorOf(scene: Scene, target: object): ShadowGenerator | undefined {
  const generators = scene.lights.flatMap((light) => [...(light.getShadowGenerators()?.values() ?? [])])
  return generators.find((generator) => generator.getShadowMap() === target) as ShadowGenerator | undefined
}

/** WebGL2 lets a shader fetch from a depth buffer only while that neither compares nor filters. */
export function withPlainDepths(map: RenderTargetTexture, read: () => void): void {
  const engine = map.getScene()?.getEngine() as Engine
  const depths = map.depthStencilTexture as InternalTexture
  const { _comparisonFunction: comparison, samplingMode } = depths
  const set = (compare: number, sampling: number): void => {
    if (engine.isWebGPU) return
    engine.updateTextureComparisonFunction(depths, compare)
    engine.updateTextureSamplingMode(sampling, depths)
  }
  set(0, Constants.TEXTURE_NEAREST_SAMPLINGMODE)
  read()
  set(comparison, samplingMode)
}

/** Copies a face of a cube to the corner of a 2D texture of the same format. It may leave the face bound. */
export function copyFace(cube: RenderTargetTexture, face: number, to: BaseTexture): void {
  const engine = cube.getScene()?.getEngine() as Engine | WebGPUEngine
  const side = cube.getRenderSize() as number
  if (engine.isWebGPU) {
    const [source, texture] = [cube, to].map((each) => each.getInternalTexture()?._hardwareTexture?.underlyingResource)
    ;(engine as WebGPUEngine)._endCurrentRenderPass()
    ;(engine as WebGPUEngine)._renderEncoder.copyTextureToTexture(
      { texture: source, origin: [0, 0, face] },
      { texture },
      [side, side],
    )
    return
  }
  const { _gl: gl } = engine as Engine
  engine.bindFramebuffer(cube.renderTarget as RenderTargetWrapper, face)
  ;(engine as Engine)._bindTextureDirectly(gl.TEXTURE_2D, to.getInternalTexture(), true)
  gl.copyTexSubImage2D(gl.TEXTURE_2D, 0, 0, 0, 0, 0, side, side)
  ;(engine as Engine)._bindTextureDirectly(gl.TEXTURE_2D, null)
}
