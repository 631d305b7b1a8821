import type { Texture } from '@babylonjs/core/Materials/Textures/texture.js'
import type { Scene } from '@babylonjs/core/scene.js'
import type { Vec3 } from '../../../core/schema.js'
import { dot, normalized } from '../../../core/vector.js'
import { GAUSSIAN_STRIDE, sortGaussians } from '../../../core/volume/gaussians.js'
import { bytesOf, createList } from '../../../gpu/textures.js'
import { TriangleBuffers } from '../../../gpu/triangleBuffers.js'

/** gaussian.vertex.glsl and gaussian.vertex.wgsl have the same number. */
const PER_ROW = 1024
/** The cosine of the turn after which they are sorted again. */
const SAME_WAY = 0.99995

/** Splats on the GPU, kept in order from back to front. */
export class GaussianBuffers {
  readonly texture: Texture
  private readonly gaussians: Float32Array
  private readonly vertices: Float32Array
  private readonly triangles: TriangleBuffers
  private sortedFor: Vec3 = [0, 0, 0]

  constructor(scene: Scene, gaussians: Float32Array) {
    const count = Math.max(gaussians.length / GAUSSIAN_STRIDE, 1)
    const rows = Math.ceil(count / PER_ROW)
    const padded = new Float32Array(rows * PER_ROW * GAUSSIAN_STRIDE)
    padded.set(gaussians)
    this.gaussians = padded.subarray(0, count * GAUSSIAN_STRIDE)
    this.texture = createList(scene, padded, [2 * PER_ROW, rows])
    this.vertices = new Float32Array(3 * count)
    this.triangles = new TriangleBuffers(scene.getEngine(), { position: [this.vertices, 1] })
  }

  get bytes(): number {
    return bytesOf(this.texture) + this.triangles.bytes
  }

  sortedAlong(ahead: Vec3): TriangleBuffers {
    const way = normalized(ahead)
    if (dot(way, this.sortedFor) < SAME_WAY) {
      this.sortedFor = way
      sortGaussians(this.gaussians, way, this.vertices)
      this.triangles.update('position')
    }
    return this.triangles
  }

  dispose(): void {
    this.texture.dispose()
    this.triangles.dispose()
  }
}
