import type { Texture } from '@babylonjs/core/Materials/Textures/texture.js'
import type { Scene } from '@babylonjs/core/scene.js'
import type { Vec3 } from '../../../core/schema.js'
import { dot, normalized } from '../../../core/vector.js'
import { GAUSSIAN_STRIDE, sortGaussians } from '../../../core/volume/gaussians.js'
import { bytesOf, createList } from '../../../gpu/textures.js'
import { TriangleBuffers } from '../../../gpu/triangleBuffers.js'
import { GAUSSIANS_PER_ROW } from '../../passes/splat/uniforms.js'

/** The splats are sorted again when the view has turned by the angle that has this cosine. */
const RESORT_COSINE = 0.99995

/** Splats on the GPU, kept in order from back to front. */
export class GaussianBuffers {
  readonly texture: Texture
  private readonly gaussians: Float32Array
  private readonly vertices: Float32Array
  private readonly triangles: TriangleBuffers
  private sortedFor: Vec3 = [0, 0, 0]

  constructor(scene: Scene, gaussians: Float32Array) {
    const count = Math.max(gaussians.length / GAUSSIAN_STRIDE, 1)
    const rows = Math.ceil(count / GAUSSIANS_PER_ROW)
    const padded = new Float32Array(rows * GAUSSIANS_PER_ROW * GAUSSIAN_STRIDE)
    padded.set(gaussians)
    this.gaussians = padded.subarray(0, count * GAUSSIAN_STRIDE)
    this.texture = createList(scene, padded, [2 * GAUSSIANS_PER_ROW, rows])
    this.vertices = new Float32Array(3 * count)
    this.triangles = new TriangleBuffers(scene.getEngine(), { position: [this.vertices, 1] })
  }

  get bytes(): number {
    return bytesOf(this.texture) + this.triangles.bytes
  }

  sortedAlong(ahead: Vec3): TriangleBuffers {
    const direction = normalized(ahead)
    if (dot(direction, this.sortedFor) < RESORT_COSINE) {
      this.sortedFor = direction
      sortGaussians(this.gaussians, direction, this.vertices)
      this.triangles.update('position')
    }
    return this.triangles
  }

  dispose(): void {
    this.texture.dispose()
    this.triangles.dispose()
  }
}
