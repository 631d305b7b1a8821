import { VertexBuffer } from '@babylonjs/core/Buffers/buffer.js'
import type { Material } from '@babylonjs/core/Materials/material.js'
import type { Geometry } from '@babylonjs/core/Meshes/geometry.js'
import { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import { isReadyToDraw } from './cameraPass.js'
import { markAsStreamed } from './drawQueue.js'
import '@babylonjs/core/Meshes/thinInstanceMesh.js'

/** What must be the same for all the meshes of one draw, besides their geometry, material and lights. */
const SETTINGS = [
  'receiveShadows',
  'applyFog',
  'useVertexColors',
  'hasVertexAlpha',
  'sideOrientation',
  'renderingGroupId',
] as const

const isMirrored = (mesh: Mesh): boolean => mesh._getWorldMatrixDeterminant() < 0

/** Whether a mesh looks the same when it is drawn as a thin instance of its whole geometry. */
export function canBeInstanced(mesh: Mesh): boolean {
  const [{ verticesCount, indexCount }] = mesh.subMeshes
  return (
    mesh.isVisible &&
    mesh.visibility === 1 &&
    mesh.isEnabled() &&
    verticesCount === mesh.getTotalVertices() &&
    (mesh.isUnIndexed ? mesh.getTotalIndices() === 0 : indexCount === mesh.getTotalIndices()) &&
    !(mesh.skeleton || mesh.morphTargetManager || mesh.bakedVertexAnimationManager || mesh.decalMap) &&
    !(mesh.hasLODLevels || mesh.nonUniformScaling || mesh.ignoreCameraMaxZ) &&
    !(mesh.overrideRenderingFillMode || mesh._userInstancedBuffersStorage || mesh.getScene().needsPreviousWorldMatrices)
  )
}

/** Whether two meshes of one geometry and material can be in one draw. */
export function areDrawnAlike(a: Mesh, b: Mesh): boolean {
  return SETTINGS.every((key) => a[key] === b[key]) && isMirrored(a) === isMirrored(b) && haveSameLights(a, b)
}

function haveSameLights({ lightSources: a }: Mesh, { lightSources: b }: Mesh): boolean {
  return a.length === b.length && a.every((light, i) => light === b[i])
}

/**
 * Draws other meshes as its thin instances, each with one number in an attribute. Its mesh is disabled, but is in the
 * scene, since Babylon tells only the scene's meshes when a material or a light changes.
 */
export class InstanceCarrier {
  readonly mesh: Mesh
  private readonly geometry: Geometry
  private readonly attribute: string
  /** The geometry's buffers, as they were when the carrier was made. */
  private readonly buffers: unknown[]
  private matrices = new Float32Array()
  private values = new Float32Array()

  constructor(geometry: Geometry, material: Material, attribute: string) {
    const mesh = new Mesh('instances', geometry.getScene())
    this.mesh = mesh
    this.geometry = geometry
    this.attribute = attribute
    this.buffers = buffersOf(geometry)
    markAsStreamed(mesh)
    mesh.setEnabled(false)
    Object.assign(mesh, { material, isPickable: false, doNotSerialize: true, doNotSyncBoundingInfo: true })
    mesh.isUnIndexed = geometry.getTotalIndices() === 0
    // Thin instances are attributes of a geometry, so it needs its own. That reads the original's vertex buffers.
    for (const [kind, buffer] of Object.entries(geometry.getVertexBuffers() ?? {})) {
      const { byteStride: stride, byteOffset: offset, type, normalized } = buffer
      const layout = { stride, offset, type, normalized, size: buffer.getSize(), useBytes: true }
      const view = new VertexBuffer(mesh.getEngine(), buffer.getWrapperBuffer(), kind, layout)
      mesh.setVerticesBuffer(view, true, geometry.getTotalVertices())
    }
    if (!mesh.isUnIndexed) mesh.setIndices(geometry.getIndices() ?? [], geometry.getTotalVertices())
  }

  /** Whether the geometry has been given other buffers since. */
  get isOutdated(): boolean {
    const buffers = buffersOf(this.geometry)
    return buffers.length !== this.buffers.length || buffers.some((buffer, i) => buffer !== this.buffers[i])
  }

  /** Takes on meshes that are drawn alike. */
  load(members: readonly Mesh[], attributeOf: (member: Mesh) => number): void {
    const { mesh, attribute } = this
    const [first] = members
    for (const key of SETTINGS) if (mesh[key] !== first[key]) Object.assign(mesh, { [key]: first[key] })
    if (!haveSameLights(mesh, first)) {
      mesh.lightSources.splice(0, mesh.lightSources.length, ...first.lightSources)
      mesh._markSubMeshesAsLightDirty(true)
    }
    if (members.length > this.values.length) {
      this.values = new Float32Array(2 * members.length)
      this.matrices = new Float32Array(16 * this.values.length)
      mesh.thinInstanceSetBuffer('matrix', this.matrices, 16, false)
      mesh.thinInstanceSetBuffer(attribute, this.values, 1, false)
    }
    // Places are relative to the first member's, to keep their precision far from the origin. Babylon tells front faces
    // by the carrier's own matrix, so that has the mirroring.
    const { matrices, values } = this
    const origin = first.getWorldMatrix().getTranslationToRef(mesh.position)
    mesh.scaling.x = isMirrored(first) ? -1 : 1
    mesh.computeWorldMatrix(true)
    for (const [i, member] of members.entries()) {
      const { m } = member.getWorldMatrix()
      matrices.set(m, 16 * i)
      matrices[16 * i + 12] = m[12] - origin.x
      matrices[16 * i + 13] = m[13] - origin.y
      matrices[16 * i + 14] = m[14] - origin.z
      for (let at = 16 * i; at < 16 * i + 16; at += 4) matrices[at] *= mesh.scaling.x
      values[i] = attributeOf(member)
    }
    mesh.thinInstanceCount = members.length
    for (const kind of ['matrix', attribute]) mesh.thinInstanceBufferUpdated(kind)
  }

  /** While a shader compiles, Babylon reports the last one as ready, and leaves the defines dirty. */
  isReady(): boolean {
    return isReadyToDraw(this.mesh) && !this.mesh.subMeshes[0].materialDefines?.isDirty
  }

  draw(): void {
    this.mesh.render(this.mesh.subMeshes[0], false)
  }

  dispose(): void {
    this.mesh.dispose()
  }
}

function buffersOf(geometry: Geometry): unknown[] {
  return [geometry.getIndices(), ...Object.values(geometry.getVertexBuffers() ?? {})]
}
