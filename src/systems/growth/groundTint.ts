import { VertexBuffer } from '@babylonjs/core/Buffers/buffer.js'
import { PBRMaterial } from '@babylonjs/core/Materials/PBR/pbrMaterial.js'
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import { MAX_GROWTHS } from '../../core/growth/layout.js'
import type { Vec3 } from '../../core/schema.js'
import { type Box, grown, overlaps } from '../../core/terrain/density/field.js'
import { type ChunkPlace, chunkBox } from '../../core/terrain/layout.js'
import type { SurfaceMesh } from '../../core/terrain/surface.js'
import { onAbort } from '../../ecs/lifetime.js'
import { addTintPlugin, hasTintCode, tintSourcesOf } from '../../materials/growth/tintPlugin.js'
import { COVER_ATTRIBUTE, tintUniforms } from '../../materials/growth/uniforms.js'
import type { JobOptions } from '../../workers/pool.js'
import type { Context } from '../context.js'
import { NO_TINT, type Soil } from './plant.js'

/** The chunks on show whose cover is being found at once. */
const LANES = 2

/** Colours a terrain's chunks with the mean colours of what grows on them, by a cover at each vertex. */
export class GroundTint {
  private readonly context: Context
  private readonly soil: Soil
  private readonly life: AbortSignal
  /** The covers that were found along with a chunk's triangles, by its positions. */
  private early = new WeakMap<object, Uint8Array>()
  private readonly stale = new Set<Mesh>()
  private readonly loading = new Set<Mesh>()
  private readonly packed = new Float32Array(4 * tintUniforms.vectorCount)
  private viewer: Vec3 = [0, 0, 0]

  constructor(context: Context, soil: Soil, life: AbortSignal) {
    const { terrain, entity, node } = soil.ground
    this.context = context
    this.soil = soil
    this.life = life
    // A chunk that showed before its cover had come would flash bare.
    terrain.chunks.prepare = async (place, surface, options) => {
      const { early } = this
      early.set(surface.positions, await this.find(place, surface, options))
    }
    context.surfaces.use(
      entity,
      ({ kind, meshes }, own) => kind === 'terrain' && this.add(meshes[0] as Mesh, own),
      life,
    )
    const sources = tintSourcesOf(context.scene).set(node, ({ position }) => {
      const [x, y, z] = this.viewer
      this.packed.set([x - position.x, y - position.y, z - position.z])
      return this.packed
    })
    onAbort(life, () => {
      sources.delete(node)
      terrain.chunks.prepare = undefined
    })
  }

  get isSettled(): boolean {
    return this.stale.size + this.loading.size === 0 && hasTintCode(this.context.scene)
  }

  update(viewer: Vec3): void {
    const { plants, ground } = this.soil
    const all = Array.from({ length: MAX_GROWTHS }, (_, i) => ({
      ...(plants[i]?.tint ?? NO_TINT),
      range: plants[i]?.range ?? 1,
    }))
    this.viewer = viewer
    this.packed.set(tintUniforms.pack({ viewer, all }))
    const [layered] = this.context.overrides.meshesOf(ground.entity)
    const materials = [ground.terrain.material, layered?.parent === ground.node && layered.material]
    if (hasTintCode(this.context.scene))
      for (const each of materials) if (each instanceof PBRMaterial) addTintPlugin(each)
    this.startStale()
  }

  /** Has the cover of the chunks in a box found anew, or else that of all. */
  invalidate(box?: Box): void {
    const { terrain, shape } = this.soil.ground
    this.early = new WeakMap()
    for (const mesh of terrain.meshes)
      if (!box || overlaps(chunkBox(terrain.chunks.placeOf(mesh), shape.voxelSize), box)) this.stale.add(mesh)
  }

  private add(mesh: Mesh, life: AbortSignal): void {
    const bytes = this.early.get(mesh.getVerticesData('position') as Float32Array)
    if (bytes) setCover(mesh, bytes)
    else this.stale.add(mesh)
    onAbort(life, () => {
      this.stale.delete(mesh)
      if (!mesh.isDisposed()) mesh.removeVerticesData(COVER_ATTRIBUTE)
    })
  }

  private startStale(): void {
    for (const mesh of this.stale) {
      if (this.loading.size >= LANES) return
      if (!this.loading.has(mesh)) void this.load(mesh)
    }
  }

  private async load(mesh: Mesh): Promise<void> {
    const { life, soil } = this
    const [positions, normals] = ['position', 'normal'].map((kind) => mesh.getVerticesData(kind) as Float32Array)
    this.stale.delete(mesh)
    this.loading.add(mesh)
    try {
      const place = soil.ground.terrain.chunks.placeOf(mesh)
      const bytes = await this.find(place, { positions, normals }, { signal: life, rank: () => 0 })
      if (!mesh.isDisposed() && !life.aborted) setCover(mesh, bytes)
    } catch (cause) {
      if (!life.aborted) soil.fail(cause)
    }
    this.loading.delete(mesh)
    this.startStale()
  }

  private find(
    place: ChunkPlace,
    { positions, normals }: Pick<SurfaceMesh, 'positions' | 'normals'>,
    options: JobOptions,
  ): Promise<Uint8Array> {
    const { voxelSize } = this.soil.ground.shape
    const [box, cell] = [chunkBox(place, voxelSize), 2 ** place.level * voxelSize]
    const request = {
      ...this.soil.requestFor(grown(box, cell)),
      corner: box.map(([min]) => min),
      positions,
      normals,
      cell,
    }
    return this.soil.pool.run('coverVertices', request, options)
  }
}

function setCover(mesh: Mesh, bytes: Uint8Array): void {
  const format = { size: 4, type: VertexBuffer.UNSIGNED_BYTE, normalized: true }
  mesh.setVerticesBuffer(new VertexBuffer(mesh.getEngine(), bytes, COVER_ATTRIBUTE, format))
}
