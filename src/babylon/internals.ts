// What Mesoscape uses of Babylon's engine and scene beyond their public interface.

import type { DataBuffer } from '@babylonjs/core/Buffers/dataBuffer.js'
import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import type { Engine } from '@babylonjs/core/Engines/engine.js'
import type { RenderTargetWrapper } from '@babylonjs/core/Engines/renderTargetWrapper.js'
import type { WebGPUCacheBindGroups } from '@babylonjs/core/Engines/WebGPU/webgpuCacheBindGroups.js'
import type { WebGPUHardwareTexture } from '@babylonjs/core/Engines/WebGPU/webgpuHardwareTexture.js'
import type { WebGPUEngine } from '@babylonjs/core/Engines/webgpuEngine.js'
import type { Light } from '@babylonjs/core/Lights/light.js'
import type { InternalTexture } from '@babylonjs/core/Materials/Textures/internalTexture.js'
import type { RenderTargetTexture } from '@babylonjs/core/Materials/Textures/renderTargetTexture.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { DepthRenderer } from '@babylonjs/core/Rendering/depthRenderer.js'
import type { ObjectRenderer } from '@babylonjs/core/Rendering/objectRenderer.js'
import type { Scene } from '@babylonjs/core/scene.js'

export function boundTarget(engine: AbstractEngine): RenderTargetWrapper | null {
  return engine._currentRenderTarget
}

/** Bound like any other target, a multiview one would lose its depth buffer. */
export function bindMultiviewTarget(engine: AbstractEngine, target: RenderTargetWrapper): void {
  const extended = engine as unknown as { bindMultiviewFramebuffer(target: RenderTargetWrapper): void }
  extended.bindMultiviewFramebuffer(target)
}

/** A viewport in pixels that, unlike `setViewport`, Babylon does not remember and reapply to the next target. */
export function setPixelViewport(engine: AbstractEngine, x: number, y: number, width: number, height: number): void {
  engine._viewport(x, y, width, height)
}

/** Set while a render target or a frame graph's task draws, but not while it checks that it is ready. */
export function isInIntermediatePass(scene: Scene): boolean {
  return scene._isInIntermediateRendering()
}

/** Runs a pass as Babylon runs render targets, which keeps its instance lists apart from the camera's. */
export function asIntermediatePass(scene: Scene, pass: () => void): void {
  const internals = scene as unknown as { _intermediateRendering: boolean }
  const before = internals._intermediateRendering
  internals._intermediateRendering = true
  // Before 9.33 a target does not do this first, and skips what the shadow map has just drawn.
  scene.incrementRenderId()
  try {
    pass()
  } finally {
    internals._intermediateRendering = before
    scene.incrementRenderId()
  }
}

export function max3dTextureSide(engine: AbstractEngine): number {
  const { _gl: gl, _device: device } = engine as unknown as { _gl?: WebGL2RenderingContext; _device?: GPUDevice }
  return device?.limits.maxTextureDimension3D ?? gl?.getParameter(gl.MAX_3D_TEXTURE_SIZE) ?? 2048
}

/** What draws a target's meshes. */
export function objectRendererOf(target: RenderTargetTexture): ObjectRenderer {
  return (target as unknown as { _objectRenderer: ObjectRenderer })._objectRenderer
}

export function areActiveMeshesFrozen(scene: Scene): boolean {
  return scene._activeMeshesFrozen
}

/** The renderer of the depth map that effects such as depth of field read for a camera. */
export function depthRendererOf(scene: Scene, camera: object): DepthRenderer | undefined {
  return Object.values(scene._depthRenderer ?? {}).find((each) => each.getDepthMap().activeCamera === camera)
}

/** Which depth a depth map holds. */
export function contentOf(renderer: DepthRenderer): 'viewZ' | 'buffer' | 'linear' {
  const { _storeCameraSpaceZ: isViewZ, _storeNonLinearDepth: isBuffer } = renderer as unknown as Record<string, boolean>
  return isViewZ ? 'viewZ' : isBuffer ? 'buffer' : 'linear'
}

/** On WebGL2, reads the first row of the float target that is bound, without stalling the GPU. */
export async function readBoundRowAsync(engine: AbstractEngine, width: number): Promise<Float32Array> {
  const { _gl: gl } = engine as Engine
  const texels = new Float32Array(4 * width)
  await (engine as Engine)._readPixelsAsync(0, 0, width, 1, gl.RGBA, gl.FLOAT, texels)
  return texels
}

/** On WebGPU Babylon lists the depth of a target with several textures twice, and would rebuild it from the list. */
export function disposeOfTarget(engine: AbstractEngine, target: RenderTargetWrapper): void {
  const depth = target.depthStencilTexture
  target.dispose()
  const listed = engine.getLoadedTexturesCache()
  if (depth && listed.includes(depth)) listed.splice(listed.indexOf(depth), 1)
}

/** On WebGPU, Babylon 9.0 makes the mipmaps of an array texture's first layer only. This makes the others'. */
export function completeArrayMipmaps(engine: AbstractEngine, texture: InternalTexture | null): void {
  if (!engine.isWebGPU || !texture) return
  const { _textureHelper: helper, _uploadEncoder: encoder } = engine as WebGPUEngine
  for (let layer = 1; layer < texture.depth; layer++)
    helper.generateMipmaps(texture._hardwareTexture as WebGPUHardwareTexture, texture.mipLevelCount, layer, encoder)
}

export function releaseBuffer(engine: AbstractEngine, buffer: DataBuffer): void {
  engine._releaseBuffer(buffer)
}

/**
 * A material takes the first few of a mesh's lights. Babylon draws with the old shader while a new one compiles, which
 * must not happen if their kinds have changed: it would read one kind of light as another.
 */
export function reorderLights(mesh: AbstractMesh, lights: readonly Light[], haveKindsChanged: boolean): void {
  mesh.lightSources.splice(0, lights.length, ...lights)
  mesh._markSubMeshesAsLightDirty(haveKindsChanged)
}

/** Gives a mesh the lights that can affect it, in the scene's order. */
export function renewLights(mesh: AbstractMesh): void {
  mesh._resyncLightSources()
  mesh.resetDrawCache()
}

/** Gives a light to the meshes that it can affect, and takes it from the others. */
export function renewLight(light: Light): void {
  for (const mesh of light.getScene().meshes) mesh._resyncLightSource(light)
}

/**
 * On WebGPU Babylon keeps a bind group for every set of textures and buffers that it has ever drawn with, so live data
 * and streamed chunks would grow its cache without end. What is still in use is made again when it is needed.
 */
export function dropBindGroups(engine: AbstractEngine, ifMoreThan: number): void {
  const cache = (engine as { _cacheBindGroups?: object })._cacheBindGroups?.constructor as
    | typeof WebGPUCacheBindGroups
    | undefined
  if (cache && cache.NumBindGroupsCreatedTotal > ifMoreThan) cache.ResetCache()
}
