import type { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import type { ChunkMesh, ChunkReach, ChunkRequest } from '../../core/terrain/chunk.js'
import type { Box } from '../../core/terrain/density/field.js'
import { overlaps } from '../../core/terrain/density/field.js'
import type { ChunkPlace, LayoutLeaf } from '../../core/terrain/layout.js'
import type { ChunkInterior } from '../../core/terrain/portals.js'
import type { Status } from '../../ecs/status.js'
import type { JobOptions, WorkerPool } from '../../workers/pool.js'
import type { ChunkOnShow } from './culling.js'

/** Main-thread time per update for turning finished chunks into meshes. */
const UPLOAD_MS = 1
/**
 * The most chunks being meshed, and meshed but not yet uploaded. They are enough to keep every worker busy, and few
 * enough that an edit or a nearer chunk never waits long.
 */
const [MOST_LOADING, MOST_WAITING] = [6, 48]

/** What the chunks need of their terrain. */
export interface ChunkSource {
  /** What to mesh, or undefined if the chunk is certainly empty. */
  requestFor(place: LayoutLeaf): ChunkRequest | undefined
  /** Makes a mesh that lasts until `life` aborts. */
  show(place: ChunkPlace, surface: ChunkMesh, life: AbortSignal): Mesh
  reachOf(place: ChunkPlace): ChunkReach
  distanceTo(place: ChunkPlace): number
  fail(cause: unknown): void
}

interface Chunk {
  readonly place: LayoutLeaf
  readonly shape: number
  readonly reach: ChunkReach
  isShown?: boolean
  /** Set from when the chunk's meshing is requested until its mesh is built. */
  loading?: AbortController
  /** A chunk whose meshing has failed has no `interior`. */
  built?: { readonly life: AbortController; readonly mesh?: Mesh; readonly interior?: ChunkInterior }
}

/**
 * A terrain's meshes. A new layout is built out of sight and takes over in one frame, as do the chunks of an edit, so
 * what shows never has a crack.
 */
export class Chunks {
  /** More work on each chunk's triangles, which is done before they show. */
  prepare?: (place: ChunkPlace, surface: ChunkMesh, options: JobOptions) => Promise<void>
  private readonly places = new WeakMap<Mesh, ChunkPlace>()
  private readonly pool: WorkerPool
  private readonly status: Status
  private readonly source: ChunkSource
  private wanted = new Map<string, Chunk>()
  /** Chunks of the previous layout, which stay visible until every wanted chunk is built. */
  private readonly outgoing = new Set<Chunk>()
  private readonly unbuilt = new Set<Chunk>()
  /** Chunks waiting to be meshed, farthest first, so that `pop` takes the nearest. */
  private queue: Chunk[] = []
  private finished: [Chunk, AbortController, ChunkMesh][] = []
  /** The meshes of an old layout, which are hidden at once and freed a few each frame. */
  private readonly retired: AbortController[] = []
  private loadingCount = 0
  private readonly staleShape = new Set<Chunk>()
  /** Chunks near an edit whose ambient occlusion alone has changed. They are remeshed after `staleShape`, one at a time, so that the next edit waits for no more. */
  private readonly staleOcclusion = new Set<Chunk>()
  private remeshing?: AbortController
  private shape = 0
  /** Set while a chunk that has streamed in may show an edit that its neighbours do not show yet. */
  private mayHaveCracks = false
  private shownChunks?: readonly ChunkOnShow[]

  constructor(pool: WorkerPool, status: Status, source: ChunkSource) {
    this.pool = pool
    this.status = status
    this.source = source
  }

  get isStreaming(): boolean {
    return this.unbuilt.size > 0
  }

  get isSettled(): boolean {
    return !this.remeshing && this.staleShape.size + this.staleOcclusion.size + this.retired.length === 0
  }

  get meshes(): Mesh[] {
    return [...this.wanted.values(), ...this.outgoing].flatMap(({ built }) => built?.mesh ?? [])
  }

  /** The chunks on show, unless they may not join. It is the same list until one of them changes. */
  get shown(): readonly ChunkOnShow[] | undefined {
    this.mayHaveCracks &&= this.isEditing
    if (this.mayHaveCracks || [...this.outgoing].some(({ shape }) => shape !== this.shape)) return undefined
    this.shownChunks ??= [...this.wanted.values(), ...this.outgoing].flatMap(({ place, isShown, built }) =>
      isShown && built?.interior ? { place, interior: built.interior, mesh: built.mesh } : [],
    )
    return this.shownChunks
  }

  private get isEditing(): boolean {
    return this.remeshing !== undefined || this.staleShape.size > 0
  }

  placeOf(mesh: Mesh): ChunkPlace {
    return this.places.get(mesh) as ChunkPlace
  }

  /** Starts building a layout. `shape` is the density's version: chunks are reused only within one version. */
  setLayout(leaves: readonly LayoutLeaf[], shape: number): void {
    const before = this.wanted
    this.wanted = new Map()
    this.shape = shape
    for (const place of leaves) {
      const key = `${shape} ${place.level} ${place.index} ${place.finer}`
      const known = before.get(key)
      const chunk = known ?? { place, shape, reach: this.source.reachOf(place) }
      before.delete(key)
      this.wanted.set(key, chunk)
      if (known) continue
      this.unbuilt.add(chunk)
      this.status.begun++
    }
    for (const chunk of before.values()) {
      if (chunk.isShown) this.outgoing.add(chunk)
      else this.drop(chunk)
    }
    const distances = new Map(
      [...this.unbuilt].filter(({ loading }) => !loading).map((chunk) => [chunk, this.source.distanceTo(chunk.place)]),
    )
    this.queue = [...distances].sort((a, b) => b[1] - a[1]).map(([chunk]) => chunk)
    this.startQueued()
  }

  /**
   * Hides the previous layout and shows the new chunks, including those built later. It runs when the new layout is
   * complete, or early after a teleport.
   */
  swapLayout(): void {
    for (const chunk of this.outgoing) {
      if (chunk.built?.mesh) this.retired.push(chunk.built.life)
      chunk.built?.mesh?.setEnabled(false)
      chunk.built = undefined
      this.drop(chunk)
    }
    for (const chunk of this.wanted.values()) {
      if (!chunk.built || chunk.isShown) continue
      chunk.isShown = true
      chunk.built.mesh?.setEnabled(true)
    }
    this.shownChunks = undefined
  }

  update(): void {
    const start = performance.now()
    while (this.finished.length > 0 && performance.now() - start < UPLOAD_MS) {
      const [[chunk, loading, surface]] = this.finished.splice(0, 1)
      if (chunk.loading !== loading) continue
      this.mayHaveCracks ||= this.isEditing
      this.build(chunk, surface)
    }
    do this.retired.pop()?.abort()
    while (this.retired.length > 0 && performance.now() - start < UPLOAD_MS)
    this.startQueued()
    if (this.unbuilt.size === 0 && this.outgoing.size > 0) this.swapLayout()
  }

  /** Meshes anew, ahead of all other work, the chunks that depend on a box. */
  invalidate(box: Box, changesOcclusion: boolean): void {
    for (const chunk of [...this.wanted.values(), ...this.outgoing]) {
      if (!(chunk.built || chunk.loading) || !overlaps(chunk.reach[changesOcclusion ? 'occlusion' : 'shape'], box))
        continue
      this[overlaps(chunk.reach.shape, box) ? 'staleShape' : 'staleOcclusion'].add(chunk)
    }
    queueMicrotask(() => this.remesh())
  }

  dispose(): void {
    this.remeshing?.abort()
    for (const chunk of [...this.wanted.values(), ...this.outgoing]) this.drop(chunk)
    for (const life of this.retired.splice(0)) life.abort()
    this.wanted.clear()
    this.queue = []
  }

  private startQueued(): void {
    const start = performance.now()
    while (
      this.queue.length > 0 &&
      this.loadingCount < MOST_LOADING &&
      this.finished.length < MOST_WAITING &&
      performance.now() - start < UPLOAD_MS / 2
    ) {
      const chunk = this.queue.pop() as Chunk
      const request = this.source.requestFor(chunk.place)
      if (request) void this.load(chunk, request)
      else this.build(chunk)
    }
  }

  private async mesh(request: ChunkRequest, options: JobOptions): Promise<ChunkMesh> {
    const surface = await this.pool.run('meshChunk', request, options)
    if (this.prepare && surface.indices.length > 0) await this.prepare(request, surface, options)
    return surface
  }

  private async load(chunk: Chunk, request: ChunkRequest): Promise<void> {
    const loading = new AbortController()
    const distance = this.source.distanceTo(chunk.place)
    chunk.loading = loading
    this.loadingCount++
    try {
      const surface = await this.mesh(request, { signal: loading.signal, rank: () => distance })
      this.finished.push([chunk, loading, surface])
    } catch (cause) {
      if (!loading.signal.aborted) this.failChunks([chunk], cause)
    }
    this.loadingCount--
    this.startQueued()
  }

  /** One batch is under way at a time, so however fast edits come, no queue grows. */
  private async remesh(): Promise<void> {
    const batch = this.staleShape.size > 0 ? [...this.staleShape] : [...this.staleOcclusion].slice(0, 1)
    if (this.remeshing || batch.length === 0) return
    const remeshing = new AbortController()
    for (const chunk of batch) this.clearStale(chunk)
    this.remeshing = remeshing
    this.status.begun++
    try {
      const surfaces = await Promise.all(
        batch.map((chunk) => {
          chunk.loading?.abort()
          chunk.loading = new AbortController()
          const request = this.source.requestFor(chunk.place)
          return request && this.mesh(request, { signal: remeshing.signal })
        }),
      )
      for (const [i, chunk] of batch.entries()) if (chunk.loading) this.build(chunk, surfaces[i])
    } catch (cause) {
      if (!remeshing.signal.aborted) this.failChunks(batch, cause)
    }
    this.status.ended++
    this.remeshing = undefined
    void this.remesh()
  }

  private failChunks(chunks: readonly Chunk[], cause: unknown): void {
    for (const chunk of chunks) {
      if (chunk.loading && !chunk.built) this.build(chunk)
      chunk.built &&= { ...chunk.built, interior: undefined }
    }
    this.shownChunks = undefined
    this.source.fail(cause)
  }

  private build(chunk: Chunk, surface?: ChunkMesh): void {
    chunk.isShown ??= this.outgoing.size === 0
    const life = new AbortController()
    const mesh = surface?.indices.length ? this.source.show(chunk.place, surface, life.signal) : undefined
    if (mesh) this.places.set(mesh, chunk.place)
    if (chunk.isShown) this.shownChunks = undefined
    else mesh?.setEnabled(false)
    chunk.built?.life.abort()
    chunk.built = { life, mesh, interior: surface?.interior ?? chunk.place.filling }
    chunk.loading = undefined
    if (this.unbuilt.delete(chunk)) this.status.ended++
  }

  private drop(chunk: Chunk): void {
    chunk.loading?.abort()
    chunk.built?.life.abort()
    chunk.loading = chunk.built = this.shownChunks = undefined
    this.outgoing.delete(chunk)
    this.clearStale(chunk)
    if (this.unbuilt.delete(chunk)) this.status.ended++
  }

  private clearStale(chunk: Chunk): void {
    this.staleShape.delete(chunk)
    this.staleOcclusion.delete(chunk)
  }
}
