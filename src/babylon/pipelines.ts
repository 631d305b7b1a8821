import { Constants } from '@babylonjs/core/Engines/constants.js'
import type { WebGPUPipelineContext } from '@babylonjs/core/Engines/WebGPU/webgpuPipelineContext.js'
import type { WebGPUEngine } from '@babylonjs/core/Engines/webgpuEngine.js'
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js'

/**
 * Has WebGPU build, in the background, the pipeline that draws a two-sided mesh to the canvas. Its shader must be ready.
 * `floatTextures` names those that hold 32-bit floats. WebGL has no pipelines, and an early Babylon 9 builds them only as
 * it draws.
 */
export async function buildPipeline(mesh: Mesh, floatTextures: readonly string[]): Promise<void> {
  const engine = mesh.getEngine() as WebGPUEngine
  const [{ material }, { effect }] = [mesh, mesh.subMeshes[0]]
  if (!engine.createRenderPipelineAsync || !material || !effect?.isReady()) return
  const { textureNames } = (effect.getPipelineContext() as WebGPUPipelineContext).shaderProcessingContext
  const unfilterable = engine.getCaps().textureFloatLinearFiltering ? [] : floatTextures
  const textureState = textureNames.reduce((bits, name, i) => bits | (Number(unfilterable.includes(name)) << i), 0)
  // Babylon's own call takes every texture to be filterable, and would build a pipeline that is never used.
  const cache = engine._cacheRenderPipeline
  const preWarm = cache.preWarmPipeline.bind(cache)
  cache.preWarmPipeline = (fillMode, own, samples) => preWarm(fillMode, own, samples, textureState)
  const isBlended = material.needAlphaBlendingForMesh(mesh)
  const writesDepth = engine.getDepthWrite()
  const building = engine.createRenderPipelineAsync({
    effect,
    mesh,
    alphaMode: isBlended ? material.alphaMode : Constants.ALPHA_DISABLE,
    depthWrite: !isBlended,
    depthCompare: engine.useReverseDepthBuffer ? Constants.GEQUAL : Constants.LEQUAL,
    cullEnabled: false,
    frontFace: 1,
  })
  Reflect.deleteProperty(cache, 'preWarmPipeline')
  // The call leaves depth writes off where no blending had been set before.
  engine.setAlphaMode(Constants.ALPHA_DISABLE)
  engine.setDepthWrite(writesDepth)
  await Promise.all(building)
}
