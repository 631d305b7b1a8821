import type { RawTexture } from '@babylonjs/core/Materials/Textures/rawTexture.js'
import { type Matrix, Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { Scene } from '@babylonjs/core/scene.js'
import type { MeshField } from '../../../core/hypertexture/meshField.js'
import { jointBounds, type SkinWeights, swellDirections } from '../../../core/hypertexture/skinning.js'
import type { Vec3 } from '../../../core/schema.js'
import { bytesOf, createList } from '../../../gpu/textures.js'
import { TriangleBuffers } from '../../../gpu/triangleBuffers.js'
import type { Box } from '../bounds.js'

/** A hull with joints, and its present pose. */
export class Skin {
  readonly triangles: TriangleBuffers
  readonly jointRows: RawTexture
  readonly isClosed: boolean
  /** How far any of it moved to reach this pose, in unit space. */
  lastMove = 0
  private readonly rows: Float32Array
  private readonly bounds: readonly (Box | undefined)[]
  private posed: Box

  constructor(scene: Scene, field: MeshField, skin: SkinWeights) {
    const attributes = {
      position: [field.positions, 3],
      normal: [swellDirections(field), 3],
      joints: [skin.joints, 4],
      weights: [skin.weights, 4],
    } as const
    this.triangles = new TriangleBuffers(scene.getEngine(), attributes, field.indices)
    this.isClosed = field.kind === 'closed'
    this.rows = new Float32Array(12 * skin.jointCount)
    this.jointRows = createList(scene, this.rows, [3, skin.jointCount])
    this.bounds = jointBounds(field.positions, skin)
    this.posed = { center: field.middle, half: field.half }
  }

  get bytes(): number {
    return this.triangles.bytes + bytesOf(this.jointRows)
  }

  /** Each matrix takes unit space at rest to unit space as posed. */
  setPose(joints: readonly Matrix[]): void {
    const min = new Vector3().setAll(Number.POSITIVE_INFINITY)
    const max = min.negate()
    this.lastMove = 0
    joints.forEach((matrix, joint) => {
      const rows = matrix.transpose().asArray()
      const bounds = this.bounds[joint]
      if (bounds) this.lastMove = Math.max(this.lastMove, moveOf(bounds, this.rows.subarray(12 * joint), rows))
      this.rows.set(rows.slice(0, 12), 12 * joint)
      if (!bounds) return
      const center = Vector3.TransformCoordinates(new Vector3(...bounds.center), matrix)
      const half = new Vector3(
        ...[0, 4, 8].map((row) => bounds.half.reduce((sum, part, i) => sum + part * Math.abs(rows[row + i]), 0)),
      )
      min.minimizeInPlace(center.subtract(half))
      max.maximizeInPlace(center.add(half))
    })
    this.jointRows.update(this.rows)
    this.posed = {
      center: Vector3.Center(min, max).asArray() as Vec3,
      half: max.subtract(min).scale(0.5).asArray() as Vec3,
    }
  }

  boxWith(margin: number): Box {
    return { center: this.posed.center, half: this.posed.half.map((part) => part + 1.5 * margin) as Vec3 }
  }

  dispose(): void {
    this.triangles.dispose()
    this.jointRows.dispose()
  }
}

/** The farthest that a point of a box moves along any axis, between two matrices that are given by their rows. */
function moveOf({ center, half }: Box, from: ArrayLike<number>, to: ArrayLike<number>): number {
  const alongAxes = [0, 4, 8].map((row) => {
    const change = (i: number): number => Math.fround(to[row + i]) - from[row + i]
    const ofCenter = center.reduce((sum, part, i) => sum + part * change(i), change(3))
    return half.reduce((sum, part, i) => sum + part * Math.abs(change(i)), Math.abs(ofCenter))
  })
  return Math.max(...alongAxes)
}
