import { Constants } from '@babylonjs/core/Engines/constants.js'
import type { WebGPUPipelineContext } from '@babylonjs/core/Engines/WebGPU/webgpuPipelineContext.js'
import type { WebGPUEngine } from '@babylonjs/core/Engines/webgpuEngine.js'
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js'

interface MainPass {
  readonly _mainRenderPassWrapper: { readonly depthTextureFormat: GPUTextureFormat }
  readonly _mainPassSampleCount: number
}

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
  const canvas = engine as unknown as MainPass
  const cache = engine._cacheRenderPipeline
  const { preWarmPipeline } = cache
  cache.preWarmPipeline = (fillMode, own, samples) => preWarmPipeline.call(cache, fillMode, own, samples, textureState)
  const isBlended = material.needAlphaBlendingForMesh(mesh)
  const alphaMode = isBlended ? material.alphaMode : Constants.ALPHA_DISABLE
  // It also goes by the engine's own blending, whatever it is told, and may leave depth writes off.
  engine.setAlphaMode(alphaMode, true)
  const writesDepth = engine.getDepthWrite()
  const building = engine.createRenderPipelineAsync({
    effect,
    mesh,
    alphaMode,
    colorFormat: engine._options.swapChainFormat,
    depthStencilFormat: canvas._mainRenderPassWrapper.depthTextureFormat,
    sampleCount: canvas._mainPassSampleCount,
    depthWrite: !isBlended,
    depthCompare: engine.useReverseDepthBuffer ? Constants.GEQUAL : Constants.LEQUAL,
    cullEnabled: false,
    frontFace: 1,
  })
  cache.preWarmPipeline = preWarmPipeline
  engine.setAlphaMode(Constants.ALPHA_DISABLE)
  engine.setDepthWrite(writesDepth)
  await Promise.all(building)
}
