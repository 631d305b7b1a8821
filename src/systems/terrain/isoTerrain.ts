import type { Material } from '@babylonjs/core/Materials/material.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import { Observable } from '@babylonjs/core/Misc/observable.js'
import { hideInCameraPass } from '../../babylon/cameraPass.js'
import { camerasOf } from '../../babylon/cameras.js'
import { keepFrozenMeshesQueued } from '../../babylon/drawQueue.js'
import { areMeshesReady } from '../../babylon/meshReadiness.js'
import { currentWorldMatrixOf } from '../../babylon/nodePlacement.js'
import type { IsoTerrainValues, isoTerrainSchema } from '../../components/isoTerrain.js'
import type { Vec3 } from '../../core/schema.js'
import type { CaveMap } from '../../core/terrain/caverns/caveMap.js'
import { requireCaverns } from '../../core/terrain/caverns/code.js'
import { caveMapOf } from '../../core/terrain/caverns/roomQuery.js'
import type { ChunkMesh, ChunkRequest } from '../../core/terrain/chunk.js'
import { reachOfChunk } from '../../core/terrain/chunk.js'
import type { Density } from '../../core/terrain/density/density.js'
import { type Box, boxAround, cornersOf, grown } from '../../core/terrain/density/field.js'
import { compileDensity } from '../../core/terrain/density/operations.js'
import { EditHistory } from '../../core/terrain/edits/editHistory.js'
import type { Edit } from '../../core/terrain/edits/edits.js'
import { reachOfEdit } from '../../core/terrain/edits/edits.js'
import type { ChunkPlace, LayoutLeaf, LayoutRequest } from '../../core/terrain/layout.js'
import { CHUNK_CELLS, chunkBox, distanceToBox } from '../../core/terrain/layout.js'
import type { RockRequest } from '../../core/terrain/rocks/rockField.js'
import type { RockLayout } from '../../core/terrain/rocks/rockLayout.js'
import { type RockSet, rockSetOf } from '../../core/terrain/rocks/rocks.js'
import { boundedDensity } from '../../core/terrain/shape.js'
import type { TerrainSpace } from '../../core/terrain/space.js'
import { add, length } from '../../core/vector.js'
import type { Jobs } from '../../ecs/jobs.js'
import { onAbort, until } from '../../ecs/lifetime.js'
import type { Resource, Usage } from '../../ecs/system.js'
import { System } from '../../ecs/system.js'
import { isHeadless } from '../../gpu/device.js'
import { createStoneMaterial } from '../../materials/stoneMaterial.js'
import type { Context } from '../context.js'
import { createChunkMesh } from './chunkMesh.js'
import { Chunks } from './chunks.js'
import { Colliders } from './colliders.js'
import { ChunkCulling } from './culling.js'
import { EDGE_CODE, lacksCavernsCode, loadCaverns, ROCK_CODE, startWith } from './lazyCode.js'
import type { RockDrawing } from './rockDrawing.js'
import { spaceOf } from './space.js'
import type { TerrainEdge } from './terrainEdge.js'

/** The layout is worked out anew when a viewer has moved this many chunks. */
const SLACK = 0.4

/** An edit that was made, undone or redone, and the box in the world whose densities that has changed. */
export interface TerrainChange {
  readonly edit: Edit
  readonly min: Vector3
  readonly max: Vector3
}

/** What a terrain is before any edit. It is replaced, with a higher `version`, whenever any of it changes. */
export interface BaseShape {
  /** Cut to the bounds. */
  readonly density: Density
  readonly voxelSize: number
  readonly rocks: RockLayout
  readonly version: number
}

export function isoTerrainSystem(context: Context): System<typeof isoTerrainSchema.fields, StreamedTerrain> {
  return new System(
    context,
    context.stores.IsoTerrain,
    (_eid, life, jobs) => new StreamedTerrain(context, life, jobs),
    { after: ['Transform'] },
  )
}

/** An entity's rock, and the chunks of it that are near a viewer. */
export class StreamedTerrain implements Resource<IsoTerrainValues> {
  readonly history = new EditHistory()
  readonly onChange = new Observable<TerrainChange>()
  /** The plain stone, which the materials of components are copies of. */
  readonly material: Material
  readonly chunks: Chunks
  readonly culling: ChunkCulling
  caves?: CaveMap
  shape?: BaseShape
  rocks?: RockSet
  /** Increases whenever the densities change other than by an edit. */
  densityVersion = 0
  private readonly context: Context
  private readonly jobs: Jobs
  private readonly node: TransformNode
  private readonly colliders: Colliders
  /** Values that wait for the code of caverns, also after its download has failed. */
  private waiting?: Readonly<IsoTerrainValues>
  private values!: Readonly<IsoTerrainValues>
  /** What the densities, the rocks and the layout were last made from, as JSON. */
  private readonly keys = { density: '', rocks: '', layout: '' }
  /** The shape that the chunks are laid out for. It lags while a layout is being worked out. */
  private meshedShape!: BaseShape
  private layoutViewers?: LayoutRequest['viewers']
  private pinnedRegions: LayoutRequest['viewers'] = []
  private edge?: TerrainEdge
  private drawing?: RockDrawing
  private readonly rockCounts = new WeakMap<Mesh, readonly number[]>()

  constructor(context: Context, life: AbortSignal, jobs: Jobs) {
    this.context = context
    this.jobs = jobs
    this.node = context.nodes.hold(jobs.entity, life)
    this.colliders = new Colliders(this.node, this.history)
    this.chunks = until(
      life,
      new Chunks(context.pool, context.status, {
        requestFor: (place) => this.requestFor(place),
        show: (place, surface, signal) => this.show(place, surface, signal),
        reachOf: (place) => reachOfChunk(place, this.meshedShape.voxelSize),
        distanceTo: (place) =>
          Math.min(
            ...(this.layoutViewers ?? []).map(({ point }) =>
              distanceToBox(chunkBox(place, this.meshedShape.voxelSize), point),
            ),
          ),
        fail: (cause) => jobs.fail('layout', cause),
      }),
    )
    this.culling = new ChunkCulling(this.node, () => ({
      chunks: this.chunks.shown,
      voxelSize: this.meshedShape.voxelSize,
    }))
    this.material = until(life, createStoneMaterial(context.scene))
    onAbort(life, () => {
      this.colliders.invalidate()
      this.onChange.clear()
    })
  }

  get space(): TerrainSpace<Vector3> {
    return spaceOf(currentWorldMatrixOf(this.node))
  }

  get meshes(): Mesh[] {
    return this.chunks.meshes
  }

  get isWaiting(): boolean {
    return this.waiting !== undefined
  }

  apply(values: Readonly<IsoTerrainValues>): void {
    this.waiting = values
    this.jobs.clear('caverns')
    if (lacksCavernsCode(values)) this.jobs.start('caverns', loadCaverns, () => this.applyNow(values))
    else this.applyNow(values)
  }

  /** Throws rather than let a query be answered from the shape before. */
  requireApplied(): void {
    if (this.waiting && requireCaverns()) this.apply(this.waiting)
  }

  private applyNow(values: Readonly<IsoTerrainValues>): void {
    this.waiting = undefined
    const { density, bounds, voxelSize, rocks, viewDistance, detailDistance, viewers, colliders } = values
    const last: Partial<IsoTerrainValues> = this.values ?? {}
    const isSameDensity = density === last.density && bounds === last.bounds && voxelSize === last.voxelSize
    if (!isSameDensity || rocks !== last.rocks) this.reshape(values, isSameDensity)
    if (colliders !== last.colliders) this.colliders.invalidate()
    this.values = { ...values }
    const layout = JSON.stringify([this.shape?.version, viewDistance, detailDistance, viewers])
    if (layout !== this.keys.layout) this.layoutViewers = undefined
    this.keys.layout = layout
    const isDrawn = !isHeadless(this.context.scene.getEngine())
    if (!isDrawn || !this.rocks?.kinds.some(({ material, maps }) => material ?? maps)) this.jobs.clear('rocks')
    else if (!this.drawing) this.loadDrawing()
    if (values.edgeFade === 0 || values.bounds || !isDrawn) this.jobs.clear('edge')
    else if (!this.edge) this.loadEdge()
  }

  tick(seconds: number): void {
    this.chunks.update()
    keepFrozenMeshesQueued(this.context.scene)
    const { shape, layoutViewers } = this
    if (!shape) return
    this.drawing?.update(this.rocks?.kinds ?? [], shape.voxelSize)
    const viewers = this.viewers()
    if (!viewers.every(({ point }) => Number.isFinite(length(point)))) return
    this.edge?.update(seconds, { ...shape, viewers, edgeFade: this.values.edgeFade })
    const moves = viewers.map(({ point }, i) =>
      layoutViewers?.length === viewers.length
        ? length(add(point, layoutViewers[i].point, -1))
        : Number.POSITIVE_INFINITY,
    )
    const slack = SLACK * CHUNK_CELLS * shape.voxelSize
    const hasTeleported =
      layoutViewers !== undefined && moves[0] > Math.max(viewers[0].reach, 4 * slack) && Number.isFinite(moves[0])
    // A layout is finished before the next begins. Otherwise a moving viewer would restart it for ever, and none would
    // show.
    const isBusy = this.jobs.isRunning('layout') || this.chunks.isStreaming
    if (!layoutViewers || hasTeleported || (Math.max(...moves) > slack && !isBusy))
      this.layOut(shape, viewers, slack, hasTeleported)
  }

  beforePhysics(): void {
    if (this.values?.colliders) this.jobs.attempt('colliders', () => this.colliders.update())
  }

  /** Keeps a world-space sphere meshed wherever the viewers are, in place of any earlier such sphere. */
  keep(center: Vec3, radius: number): void {
    const { space } = this
    const point = space.toTerrain(center)
    this.pinnedRegions = [{ point, reach: length(add(space.toTerrain(add(center, [radius, 0, 0])), point, -1)) }]
    this.layoutViewers = undefined
  }

  changed(edit: Edit): void {
    const { space } = this
    const box = reachOfEdit(edit, this.history.deltas.voxelSize)
    if (edit.mode !== 'paint') this.edge?.invalidate(box)
    const changed = this.history.boxChangedBy(edit)
    if (changed) this.chunks.invalidate(changed, edit.mode !== 'paint')
    if (edit.mode !== 'paint') this.colliders.invalidate(box)
    const inWorld = boxAround(cornersOf(box).map(space.toWorld))
    const [min, max] = [0, 1].map((end) => new Vector3(...inWorld.map((ends) => ends[end])))
    this.onChange.notifyObservers({ edit: structuredClone(edit), min, max })
  }

  /** What `rockFieldOf` needs, in a worker, to tell the rocks in a box of the terrain's space. */
  rockRequest(box: Box, shape = this.shape as BaseShape): RockRequest {
    const { density, voxelSize, rocks } = shape
    const { paint } = this.history
    const packed = paint.voxelSize === voxelSize ? paint.pack(box) : []
    return { density, voxelSize, rocks, paint: packed.filter(([rock]) => rocks.names.includes(rock)) }
  }

  isReady(): boolean {
    const areRocksReady = this.drawing?.isReady() ?? true
    return areRocksReady && this.chunks.isSettled && (this.edge?.isReady() ?? true) && areMeshesReady(this.meshes)
  }

  measure(): Usage {
    const { meshes } = this
    return {
      resources: [
        this.drawing?.looks,
        ...meshes.map((mesh) => ({
          bytes: (this.rockCounts.has(mesh) ? 64 : 40) * mesh.getTotalVertices() + 4 * mesh.getTotalIndices(),
        })),
      ],
      chunks: meshes.length,
    }
  }

  /** Changes nothing if it throws. */
  private reshape(values: Readonly<IsoTerrainValues>, isSameDensity: boolean): void {
    const { keys, history } = this
    const [density, { voxelSize }] = [boundedDensity(values), values]
    const densityKey = isSameDensity ? keys.density : JSON.stringify([density, voxelSize])
    const isRebased = densityKey !== keys.density
    const caves = isRebased ? caveMapOf(density) : this.caves
    const rocks = rockSetOf(values.rocks, caves)
    const rocksKey = JSON.stringify([rocks.layout, rocks.hardnesses])
    if (isRebased) history.rebase(compileDensity(density), voxelSize, rocks)
    const hasMoved = isRebased || (rocksKey !== keys.rocks && history.setRocks(rocks))
    if (hasMoved || JSON.stringify(rocks.layout) !== JSON.stringify(this.shape?.rocks))
      this.shape = { density, voxelSize, rocks: rocks.layout, version: (this.shape?.version ?? 0) + 1 }
    Object.assign(this, { caves, rocks })
    Object.assign(keys, { density: densityKey, rocks: rocksKey })
    if (!hasMoved) return
    this.densityVersion++
    this.colliders.invalidate()
  }

  private loadDrawing(): void {
    const { context, node, jobs, rockCounts } = this
    startWith(jobs, 'rocks', ROCK_CODE, ({ RockDrawing }, life) => {
      this.drawing = new RockDrawing(context, { node, jobs, rockCounts, meshes: () => this.meshes }, life)
      this.drawing.update(this.rocks?.kinds ?? [], this.values.voxelSize)
      onAbort(life, () => Object.assign(this, { drawing: undefined }))
    })
  }

  private loadEdge(): void {
    const { context, node, material, history, jobs } = this
    startWith(jobs, 'edge', EDGE_CODE, ({ TerrainEdge }, life) => {
      this.edge = new TerrainEdge(context, { node, material, history, jobs }, life)
      onAbort(life, () => Object.assign(this, { edge: undefined }))
    })
  }

  /** The points that it is meshed round, in its own space. */
  viewers(): LayoutRequest['viewers'] {
    const { scene, nodes } = this.context
    const chosen = this.values.viewers.flatMap((eid) => nodes.find(eid) ?? [])
    const followed = [chosen, camerasOf(scene)].find((each) => each.length > 0) ?? [this.node]
    const { toTerrain } = spaceOf(this.node.computeWorldMatrix())
    const own = followed.map((node) => ({
      point: toTerrain(node.computeWorldMatrix().getTranslation().asArray()),
      reach: this.values.viewDistance,
    }))
    return [...own, ...this.pinnedRegions]
  }

  private layOut(shape: BaseShape, viewers: LayoutRequest['viewers'], slack: number, hasTeleported: boolean): void {
    const { bounds, detailDistance } = this.values
    const { density, voxelSize } = shape
    const request = {
      ...{ density, voxelSize, detailDistance: detailDistance ?? 0 },
      viewers: viewers.map(({ point, reach }) => ({ point, reach: reach + slack })),
      region: bounds ? grown(boxAround([bounds.min, bounds.max]), voxelSize) : undefined,
    }
    this.layoutViewers = viewers
    this.jobs.start(
      'layout',
      (signal) => this.context.pool.run('layOutChunks', request, { signal }),
      (leaves) => {
        this.meshedShape = shape
        this.chunks.setLayout(leaves, shape.version)
        if (hasTeleported) this.chunks.swapLayout()
      },
    )
  }

  private requestFor(place: LayoutLeaf): ChunkRequest | undefined {
    const { voxelSize } = this.meshedShape
    const { deltas } = this.history
    if (place.filling && deltas.keysIn(chunkBox(place, voxelSize)).length === 0) return undefined
    return {
      ...place,
      ...this.rockRequest(reachOfChunk(place, voxelSize).shape, this.meshedShape),
      deltas: deltas.voxelSize === voxelSize ? deltas.pack(reachOfChunk(place, voxelSize).occlusion) : undefined,
    }
  }

  private show(place: ChunkPlace, surface: ChunkMesh, life: AbortSignal): Mesh {
    const { scene, surfaces } = this.context
    const mesh = until(life, createChunkMesh(scene, place, this.meshedShape.voxelSize, surface))
    if (surface.rocks) this.rockCounts.set(mesh, surface.rocks.counts)
    Object.assign(mesh, { material: this.material, parent: this.node, receiveShadows: true })
    hideInCameraPass(mesh, (pass) => this.culling.isCulled(mesh, pass))
    surfaces.add(this.jobs.entity, { kind: 'terrain', root: this.node, meshes: [mesh], scale: 1 }, life)
    return mesh
  }
}
