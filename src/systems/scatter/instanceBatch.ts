import { BoundingInfo } from '@babylonjs/core/Culling/boundingInfo.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import '@babylonjs/core/Meshes/thinInstanceMesh.js'
import { ROOT_ATTRIBUTE } from '../../materials/props/propPlugin.js'
import type { InstanceBlock } from './instanceBlocks.js'

const FIRST_CAPACITY = 64
/** Buffers that must grow take room for this many times the instances. */
const HEADROOM = 1.5

/** The thin instances of one variant of a prop: a draw for each of its meshes. */
export class InstanceBatch {
  /** The corners of one prop's bounds, in its own space. */
  readonly min: Vector3
  readonly max: Vector3
  private readonly meshes: readonly Mesh[]
  private matrices = new Float32Array(16 * FIRST_CAPACITY)
  private roots = new Float32Array(4 * FIRST_CAPACITY)
  private uploaded?: Float32Array

  constructor(meshes: readonly Mesh[]) {
    const boxes = meshes.map((mesh) => mesh.getBoundingInfo().boundingBox)
    this.meshes = meshes
    this.min = boxes.reduce((least, { minimum }) => Vector3.Minimize(least, minimum), boxes[0].minimum).clone()
    this.max = boxes.reduce((most, { maximum }) => Vector3.Maximize(most, maximum), boxes[0].maximum).clone()
    // Babylon would bound each instance, at every change.
    const rawBoundingInfo = new BoundingInfo(this.min, this.max)
    for (const mesh of meshes)
      Object.assign(mesh, { doNotSyncBoundingInfo: true, thinInstanceEnablePicking: true, rawBoundingInfo })
    this.fill([], 0)
  }

  get bytes(): number {
    return this.meshes.length * (this.matrices.byteLength + this.roots.byteLength)
  }

  /** `largest` is the greatest scale of a prop. */
  fill(blocks: readonly InstanceBlock[], largest: number): void {
    const total = blocks.reduce((sum, { roots }) => sum + roots.length / 4, 0)
    if (4 * total > this.roots.length) {
      const capacity = Math.ceil(HEADROOM * total)
      this.matrices = new Float32Array(16 * capacity)
      this.roots = new Float32Array(4 * capacity)
    }
    const { matrices, roots } = this
    const [min, max] = [1, -1].map((sign) => new Vector3().setAll(total > 0 ? sign * Number.MAX_VALUE : 0))
    let count = 0
    for (const block of blocks) {
      matrices.set(block.matrices, 16 * count)
      roots.set(block.roots, 4 * count)
      count += block.roots.length / 4
      min.minimizeInPlaceFromFloats(...block.min)
      max.maximizeInPlaceFromFloats(...block.max)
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
