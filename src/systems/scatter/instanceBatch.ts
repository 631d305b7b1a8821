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
  readonly meshes: readonly Mesh[]
  blocks: readonly InstanceBlock[] = []
  /** How far a prop may reach from its position. */
  margin = 0
  private total = 0
  /** The blocks that come first in the buffers. */
  private leading: ReadonlySet<InstanceBlock> = new Set()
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
    this.blocks = blocks
    this.margin = largest * Vector3.Maximize(this.max, this.min.negate()).length()
    this.total = countOf(blocks)
    if (4 * this.total > this.roots.length) {
      const capacity = Math.ceil(HEADROOM * this.total)
      this.matrices = new Float32Array(16 * capacity)
      this.roots = new Float32Array(4 * capacity)
    }
    const [min, max] = [1, -1].map((sign) => new Vector3().setAll(this.total > 0 ? sign * Number.MAX_VALUE : 0))
    for (const block of blocks) {
      min.minimizeInPlaceFromFloats(...block.min)
      max.maximizeInPlaceFromFloats(...block.max)
    }
    const margin = new Vector3().setAll(this.margin)
    this.upload(new Set(blocks.filter((block) => this.leading.has(block))))
    for (const mesh of this.meshes) {
      mesh.setEnabled(this.total > 0)
      mesh.getBoundingInfo().reConstruct(min.subtract(margin), max.add(margin), mesh.computeWorldMatrix(true))
    }
  }

  /** Until `drawAll`, draws these blocks and, unless it `forgets` them, those of the calls before. */
  drawOnly(blocks: readonly InstanceBlock[], forgets: boolean): void {
    const wanted = new Set(forgets ? blocks : [...this.leading, ...blocks])
    if (wanted.size !== this.leading.size || blocks.some((block) => !this.leading.has(block))) this.upload(wanted)
    this.setCount(countOf([...wanted]))
  }

  drawAll(): void {
    this.setCount(this.total)
  }

  /** Call it when the meshes may have moved. */
  moveBounds(): void {
    for (const mesh of this.meshes) {
      const bounds = mesh.getBoundingInfo()
      bounds.update(mesh.computeWorldMatrix())
      if (mesh.subMeshes.length > 1) for (const subMesh of mesh.subMeshes) subMesh.setBoundingInfo(bounds)
    }
  }

  private upload(leading: ReadonlySet<InstanceBlock>): void {
    const { matrices, roots } = this
    let count = 0
    for (const block of new Set([...leading, ...this.blocks])) {
      matrices.set(block.matrices, 16 * count)
      roots.set(block.roots, 4 * count)
      count += block.roots.length / 4
    }
    for (const mesh of this.uploaded === matrices ? [] : this.meshes) {
      mesh.thinInstanceSetBuffer('matrix', matrices, 16, false)
      mesh.thinInstanceSetBuffer(ROOT_ATTRIBUTE, roots, 4, false)
    }
    // Babylon uploads as many as are drawn.
    this.drawAll()
    for (const mesh of this.meshes) for (const kind of ['matrix', ROOT_ATTRIBUTE]) mesh.thinInstanceBufferUpdated(kind)
    Object.assign(this, { leading, uploaded: matrices })
  }

  private setCount(count: number): void {
    // With no instances Babylon would draw the mesh itself, and with another shader.
    for (const mesh of this.meshes) mesh.thinInstanceCount = Math.max(count, 1)
  }
}

function countOf(blocks: readonly InstanceBlock[]): number {
  return blocks.reduce((sum, { roots }) => sum + roots.length / 4, 0)
}
