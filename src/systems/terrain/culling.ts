import { Matrix, Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import { type CameraPass, isOccluder } from '../../babylon/cameraPass.js'
import type { Vec3 } from '../../core/schema.js'
import { boxAround, grown } from '../../core/terrain/density/field.js'
import { PortalGraph, type ShownChunk, type Sight, type TerrainView } from '../../core/terrain/visibility.js'
import { spaceOf } from './space.js'

/** After a view that is too open to cull, this many passes go by before the next try. */
const REST_PASSES = 30

export interface ChunkOnShow extends ShownChunk {
  readonly mesh?: Mesh
}

interface ShownLayout {
  /** The same list until one of them changes, and undefined while they may not join without a crack. */
  readonly chunks?: readonly ChunkOnShow[]
  readonly voxelSize: number
}

/** What a pass sees, where rock hides the rest from the meshes of its rendering group. */
interface Seen {
  readonly sight: Sight
  readonly renderingGroupId: number
  readonly hidden: ReadonlySet<Mesh | undefined>
}

/** Tells which of a terrain's meshes a camera cannot see: those outside its frustum, and those that rock hides. */
export class ChunkCulling {
  private readonly node: TransformNode
  private readonly layoutOf: () => ShownLayout
  private graph?: { readonly chunks: readonly ChunkOnShow[]; readonly portals: PortalGraph<ChunkOnShow> }
  /** The last answer, which holds until the view or the layout changes. */
  private flood?: { readonly key: string; readonly sight?: Sight<ChunkOnShow> }
  private pass?: CameraPass
  private seen?: Seen
  private restingPasses = 0

  constructor(node: TransformNode, layoutOf: () => ShownLayout) {
    this.node = node
    this.layoutOf = layoutOf
  }

  isCulled(mesh: Mesh, pass: CameraPass): boolean {
    if (pass.isMultiview || mesh.alwaysSelectAsActiveMesh || mesh.hasInstances) return false
    return this.seenIn(pass)?.hidden.has(mesh) || !mesh.isInFrustum(mesh.getScene().frustumPlanes)
  }

  /** It is undefined where rock hides nothing of a rendering group. */
  sightIn(pass: CameraPass, renderingGroupId: number): Sight | undefined {
    const seen = pass.isMultiview ? undefined : this.seenIn(pass)
    return seen?.renderingGroupId === renderingGroupId ? seen.sight : undefined
  }

  private seenIn(pass: CameraPass): Seen | undefined {
    if (pass !== this.pass) this.seen = this.look(pass)
    this.pass = pass
    return this.seen
  }

  private look(pass: CameraPass): Seen | undefined {
    if (this.restingPasses-- > 0) return undefined
    const { chunks, voxelSize } = this.layoutOf()
    const sight = chunks && this.floodOf(chunks, voxelSize)
    if (!chunks || !sight) return undefined
    const { frustumPlanes } = this.node.getScene()
    const inView = chunks.filter(({ mesh }) => mesh?.isInFrustum(frustumPlanes))
    const meshes = new Set(inView.map(({ mesh }) => mesh as Mesh))
    const queued = pass.meshes.filter((mesh) => meshes.has(mesh as Mesh)) as Mesh[]
    // Hidden meshes are asked too, which keeps their shaders ready for the frame in which they come into sight.
    const isSolid =
      queued.length === meshes.size &&
      queued.every((mesh) => mesh.isVisible && mesh.renderingGroupId === queued[0].renderingGroupId && isOccluder(mesh))
    if (!isSolid || queued.length === 0) return undefined
    const hidden = new Set(inView.filter((chunk) => !sight.chunks.has(chunk)).map(({ mesh }) => mesh))
    return { sight, hidden, renderingGroupId: queued[0].renderingGroupId }
  }

  private floodOf(chunks: readonly ChunkOnShow[], voxelSize: number): Sight<ChunkOnShow> | undefined {
    if (chunks !== this.graph?.chunks) {
      this.graph = { chunks, portals: new PortalGraph(chunks, voxelSize) }
      this.flood = undefined
    }
    const { portals } = this.graph
    const view = viewIn(this.node)
    const key = JSON.stringify(view)
    if (key === this.flood?.key) return this.flood.sight
    // A ray that starts in rock sees through the back of the surface.
    if (!view || !portals.isAir(grown(view.nearBox, 0.01 * voxelSize))) return undefined
    this.flood = { key, sight: portals.sightIn(view) }
    if (!this.flood.sight) this.restingPasses = REST_PASSES
    return this.flood.sight
  }
}

/** The view that is being drawn, in a node's space, if it is an ordinary perspective. */
function viewIn(node: TransformNode): TerrainView | undefined {
  const scene = node.getScene()
  const { m } = scene.getProjectionMatrix()
  if (m[11] === 0 || [1, 2, 3, 4, 6, 7, 12, 13, 15].some((at) => m[at] !== 0)) return undefined
  // Depth is m[10] z + m[14] over w = m[11] z. Either end of its range may be the near one.
  const nearW = Math.min(
    ...[1, scene.getEngine().isNDCHalfZRange ? 0 : -1].map((end) => m[14] / (end - m[10] / m[11])).filter((w) => w > 0),
  )
  const nearZ = nearW / m[11]
  const worldFromView = Matrix.Invert(scene.getViewMatrix())
  const worldFromTerrain = node.getWorldMatrix()
  const { toTerrain } = spaceOf(worldFromTerrain)
  const { toWorld } = spaceOf(worldFromView)
  const nearCorners = [-nearW, nearW].flatMap((x) =>
    [-nearW, nearW].map((y) => toTerrain(toWorld([(x - m[8] * nearZ) / m[0], (y - m[9] * nearZ) / m[5], nearZ]))),
  )
  const eye = toTerrain(toWorld([0, 0, 0]))
  const clipFromOffset = [0, 4, 8].map((at): Vec3 => {
    const { x, y, z } = Vector3.TransformNormal(Vector3.FromArray(worldFromTerrain.m, at), scene.getViewMatrix())
    return [m[0] * x + m[8] * z, m[5] * y + m[9] * z, m[11] * z]
  })
  return { eye, clipFromOffset, nearBox: boxAround([eye, ...nearCorners]) }
}
