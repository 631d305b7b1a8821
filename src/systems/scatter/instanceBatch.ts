import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import '@babylonjs/core/Meshes/thinInstanceMesh.js'
import type { Vec3 } from '../../core/schema.js'
import { ROOT_ATTRIBUTE } from '../../materials/props/propPlugin.js'
import type { PropTile } from './propLayer.js'

const FIRST_CAPACITY = 64

/** The thin instances of one variant of a prop: a draw for each of its meshes. */
export class InstanceBatch {
  /** The corners of one prop's bounds, in its own space. */
  readonly min: Vector3
  readonly max: Vector3
  private readonly meshes: readonly Mesh[]
  private matrices = new Float32Array(16 * FIRST_CAPACITY)
  private roots = new Float32Array(4 * FIRST_CAPACITY)
  private uploaded?: Float32Array
  private count = 0

  constructor(meshes: readonly Mesh[]) {
    const boxes = meshes.map((mesh) => mesh.getBoundingInfo().boundingBox)
    this.meshes = meshes
    this.min = boxes.reduce((least, { minimum }) => Vector3.Minimize(least, minimum), boxes[0].minimum).clone()
    this.max = boxes.reduce((most, { maximum }) => Vector3.Maximize(most, maximum), boxes[0].maximum).clone()
    // Babylon would bound each instance, at every change.
    for (const mesh of meshes) mesh.doNotSyncBoundingInfo = true
    this.upload(0)
  }

  get bytes(): number {
    return this.meshes.length * (this.matrices.byteLength + this.roots.byteLength)
  }

  clear(): void {
    this.count = 0
  }

  /** `origin` is where the meshes lie in the terrain's space. */
  add({ matrices: from, corner, births }: PropTile, i: number, origin: Vec3): void {
    if (4 * this.count === this.roots.length) [this.matrices, this.roots] = [this.matrices, this.roots].map(doubled)
    const { matrices, roots } = this
    const at = this.count++
    for (let k = 0; k < 16; k++) matrices[16 * at + k] = from[16 * i + k]
    for (let k = 0; k < 3; k++) roots[4 * at + k] = matrices[16 * at + 12 + k] += corner[k] - origin[k]
    roots[4 * at + 3] = births[i]
  }

  /** Shows what has been added. `largest` is the greatest scale of a prop. */
  upload(largest: number): void {
    const { matrices, roots, count } = this
    const [min, max] = [1, -1].map((sign) => new Vector3().setAll(count > 0 ? sign * Number.MAX_VALUE : 0))
    for (let i = 0; i < 4 * count; i += 4) {
      min.minimizeInPlaceFromFloats(roots[i], roots[i + 1], roots[i + 2])
      max.maximizeInPlaceFromFloats(roots[i], roots[i + 1], roots[i + 2])
    }
    const margin = new Vector3().setAll(largest * Vector3.Maximize(this.max, this.min.negate()).length())
    for (const mesh of this.meshes) {
      if (this.uploaded !== matrices) {
        mesh.thinInstanceSetBuffer('matrix', matrices, 16, false)
        mesh.thinInstanceSetBuffer(ROOT_ATTRIBUTE, roots, 4, false)
      }
      // With no instances Babylon would draw the mesh itself, and with another shader.
      mesh.thinInstanceCount = Math.max(count, 1)
      mesh.setEnabled(count > 0)
      mesh.thinInstanceBufferUpdated('matrix')
      mesh.thinInstanceBufferUpdated(ROOT_ATTRIBUTE)
      mesh.getBoundingInfo().reConstruct(min.subtract(margin), max.add(margin), mesh.computeWorldMatrix(true))
    }
    this.uploaded = matrices
  }

  /** Call it when the meshes may have moved. */
  moveBounds(): void {
    for (const mesh of this.meshes) {
      const bounds = mesh.getBoundingInfo()
      bounds.update(mesh.computeWorldMatrix())
      if (mesh.subMeshes.length > 1) for (const subMesh of mesh.subMeshes) subMesh.setBoundingInfo(bounds)
    }
  }
}

function doubled(floats: Float32Array): Float32Array<ArrayBuffer> {
  const larger = new Float32Array(2 * floats.length)
  larger.set(floats)
  return larger
}
