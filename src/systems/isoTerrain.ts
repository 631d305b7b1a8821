import { Constants } from '@babylonjs/core/Engines/constants.js'
import type { Material } from '@babylonjs/core/Materials/material.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import type { IsoTerrainValues, isoTerrainSchema } from '../components/isoTerrain.js'
import { mismatch, type Vec3 } from '../core/schema.js'
import { CHUNK_CELLS, mayHoldSurface } from '../core/terrain/chunk.js'
import type { DensityField } from '../core/terrain/field.js'
import { compileDensity } from '../core/terrain/operations.js'
import type { SurfaceMesh } from '../core/terrain/surface.js'
import { createStoneMaterial } from '../materials/stoneMaterial.js'
import type { Context } from './context.js'
import { type Jobs, onAbort, until } from './jobs.js'
import { areMeshesReady } from './surfaces.js'
import { type Resource, System, type Usage } from './system.js'
import type { TerrainState } from './terrainQueries.js'

const MAX_CHUNKS_AHEAD = 16

export function isoTerrainSystem(context: Context): System<typeof isoTerrainSchema.fields, StreamedTerrain> {
  return new System(context, context.stores.IsoTerrain, (_eid, life, jobs) => new StreamedTerrain(context, life, jobs))
}

/** The chunks round the camera. */
export class StreamedTerrain implements Resource<IsoTerrainValues> {
  readonly meshes = new Set<Mesh>()
  private readonly context: Context
  private readonly jobs: Jobs
  private readonly node: TransformNode
  private readonly material: Material
  private shape!: IsoTerrainValues & { field: DensityField }
  /** The chunks that have been asked for, by job name, and whether that was for the present shape. */
  private readonly chunks = new Map<string, { index: Vec3; isCurrent: boolean }>()
  private viewer = Vector3.Zero()
  private surveyedFrom?: Vector3

  constructor(context: Context, life: AbortSignal, jobs: Jobs) {
    this.context = context
    this.jobs = jobs
    this.node = context.nodes.hold(jobs.entity, life)
    this.material = until(life, createStoneMaterial(context.scene))
  }

  get state(): TerrainState {
    return { ...this.shape, worldFromTerrain: this.node.computeWorldMatrix(true) }
  }

  apply(values: Readonly<IsoTerrainValues>, changed: ReadonlySet<keyof IsoTerrainValues>): void {
    this.shape = { ...values, field: compileDensity(values.density) }
    this.surveyedFrom = undefined
    if (changed.has('density') || changed.has('voxelSize'))
      for (const chunk of this.chunks.values()) chunk.isCurrent = false
  }

  tick(): void {
    const { voxelSize, viewDistance } = this.shape
    const size = CHUNK_CELLS * voxelSize
    if (viewDistance > MAX_CHUNKS_AHEAD * size) {
      throw mismatch(
        'viewDistance',
        `at most ${MAX_CHUNKS_AHEAD * size} with a voxelSize of ${voxelSize}`,
        viewDistance,
      )
    }
    const { activeCamera, activeCameras } = this.context.scene
    const eye = (activeCameras?.[0] ?? activeCamera)?.getWorldMatrix().getTranslation() ?? this.node.absolutePosition
    this.viewer = Vector3.TransformCoordinates(eye, this.node.computeWorldMatrix().clone().invert()).scale(1 / size)
    if (!Number.isFinite(this.viewer.length())) return
    if (this.surveyedFrom && Vector3.Distance(this.surveyedFrom, this.viewer) < 0.25) return
    this.surveyedFrom = this.viewer
    this.survey(viewDistance / size + 0.25)
  }

  isReady(): boolean {
    return areMeshesReady(this.meshes)
  }

  measure(): Usage {
    return { resources: [], chunks: this.meshes.size }
  }

  /** From the viewer to a chunk's nearest point, in chunks. */
  private distanceTo(index: Vec3): number {
    return Math.hypot(
      ...this.viewer.asArray().map((part, axis) => Math.max(index[axis] - part, part - index[axis] - 1, 0)),
    )
  }

  private survey(reach: number): void {
    const [xs, ys, zs] = this.viewer.asArray().map((part) => {
      const first = Math.floor(part - reach)
      return Array.from({ length: Math.floor(part + reach) - first + 1 }, (_, i) => first + i)
    })
    for (const index of xs.flatMap((x) => ys.flatMap((y) => zs.map((z): Vec3 => [x, y, z])))) {
      const name = `chunk ${index}`
      if (this.distanceTo(index) <= reach && !this.chunks.get(name)?.isCurrent) this.request(name, index)
    }
    // Chunks are kept a little longer than they are needed, so that pacing to and fro meshes nothing.
    for (const [name, { index, isCurrent }] of this.chunks) {
      if (isCurrent && this.distanceTo(index) <= reach + 0.5) continue
      this.chunks.delete(name)
      this.jobs.clear(name)
    }
  }

  private request(name: string, index: Vec3): void {
    const { density, field, voxelSize } = this.shape
    this.chunks.set(name, { index, isCurrent: true })
    if (!mayHoldSurface(field, index, voxelSize)) this.jobs.clear(name)
    else {
      this.jobs.start(
        name,
        (signal) =>
          this.context.pool.run(
            'meshChunk',
            { density, voxelSize, index },
            { signal, rank: () => this.distanceTo(index) },
          ),
        (surface, life) =>
          surface.indices.length > 0 &&
          this.show(name, new Vector3(...index).scale(CHUNK_CELLS * voxelSize), surface, life),
      )
    }
  }

  private show(name: string, corner: Vector3, { positions, normals, indices }: SurfaceMesh, life: AbortSignal): void {
    const mesh = until(life, new Mesh(name, this.context.scene))
    mesh.setVerticesData('position', positions)
    mesh.setVerticesData('normal', normals)
    mesh.setIndices(indices)
    const { useRightHandedSystem } = this.context.scene
    mesh.sideOrientation = useRightHandedSystem
      ? Constants.MATERIAL_CounterClockWiseSideOrientation
      : Constants.MATERIAL_ClockWiseSideOrientation
    mesh.material = this.material
    mesh.position = corner
    mesh.parent = this.node
    mesh.receiveShadows = true
    this.meshes.add(mesh)
    onAbort(life, () => this.meshes.delete(mesh))
    this.context.surfaces.add(this.jobs.entity, { kind: 'terrain', root: this.node, meshes: [mesh], scale: 1 }, life)
  }
}
