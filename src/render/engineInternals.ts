// Everything that Mesoscape uses of Babylon beyond its public interface.
import type { DataBuffer } from '@babylonjs/core/Buffers/dataBuffer.js'
import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import type { RenderTargetWrapper } from '@babylonjs/core/Engines/renderTargetWrapper.js'
import { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import type { Node } from '@babylonjs/core/node.js'
import type { Scene } from '@babylonjs/core/scene.js'

export function boundTarget(engine: AbstractEngine): RenderTargetWrapper | null {
  return engine._currentRenderTarget
}

/** A viewport in pixels that, unlike `setViewport`, Babylon does not remember and reapply to the next target. */
export function setPixelViewport(engine: AbstractEngine, x: number, y: number, width: number, height: number): void {
  engine._viewport(x, y, width, height)
}

/** Runs a pass as Babylon runs render targets, which keeps its instance lists apart from the camera's. */
export function asIntermediatePass(scene: Scene, pass: () => void): void {
  const internals = scene as unknown as { _intermediateRendering: boolean }
  const before = internals._intermediateRendering
  internals._intermediateRendering = true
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

/** A node's place in its parent, with its pivot. */
export function localMatrixOf(node: Node): Matrix {
  node.computeWorldMatrix(true)
  return (node as TransformNode)._localMatrix ?? Matrix.Identity()
}

export function releaseBuffer(engine: AbstractEngine, buffer: DataBuffer): void {
  engine._releaseBuffer(buffer)
}
