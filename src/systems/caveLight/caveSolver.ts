import type { Light } from '@babylonjs/core/Lights/light.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { CaveLightValues } from '../../components/caveLight.js'
import type { IsoTerrainValues } from '../../components/isoTerrain.js'
import type { Lighting } from '../../core/light/lightAt.js'
import type { Vec3 } from '../../core/schema.js'
import { reachOfEdit } from '../../core/terrain/edits/edits.js'
import type { Jobs } from '../../ecs/jobs.js'
import { onAbort, until } from '../../ecs/lifetime.js'
import type { Usage } from '../../ecs/system.js'
import { WorkerPool } from '../../workers/pool.js'
import type { Context } from '../context.js'
import type { SharedLamps } from '../lamps/sharedLamps.js'
import type { StreamedTerrain } from '../terrain/isoTerrain.js'
import { BoundCave } from './caveBinding.js'
import { CaveTextures } from './caveTextures.js'
import { CascadeState } from './probeRequests.js'
import { RockFeed } from './rockFeed.js'
import { RockMapQueue, type TerrainPlacement } from './rockMapQueue.js'

/** The least time from one solving of each cascade to the next, and from one look at the scene's lights to the next. */
const [PAUSES_MS, POLL_MS] = [[50, 1000], 50]
const MAPS_PER_TASK = 48
/** Lights that never rest would keep `whenReady` waiting, so it waits for no more than this many passes. */
const MOST_PASSES = 3

/** The scene as it is in one update, in the terrain's space. */
export interface CaveScene extends TerrainPlacement {
  readonly rock: Readonly<IsoTerrainValues>
  readonly values: Readonly<CaveLightValues>
  readonly viewer: Vec3
  readonly sun?: Light
  lighting(spacings: RockFeed['spacings']): Lighting
}

/** Keeps the rock maps and the probes up to date, one task at a time, in a worker of its own. */
export class CaveSolver {
  readonly terrain: StreamedTerrain
  private readonly lamps: SharedLamps
  private readonly jobs: Jobs
  private readonly context: Context
  private readonly life = new AbortController()
  private readonly pool = until(this.life.signal, new WorkerPool(1))
  private readonly feed = new RockFeed()
  private readonly cascades = [new CascadeState(0), new CascadeState(1)]
  private readonly textures: CaveTextures
  private readonly bound: BoundCave
  private readonly maps: RockMapQueue
  private scene?: CaveScene
  private state: 'idle' | 'busy' | 'failed' = 'idle'
  private wereMapsLast = false
  private polledAt = Number.NEGATIVE_INFINITY
  /** The frame in which each cascade was last solved. */
  private readonly solvedIn = [-1, -1]
  /** The passes that have ended while `whenReady` has waited. */
  private passes?: number

  constructor(context: Context, lamps: SharedLamps, terrain: StreamedTerrain, jobs: Jobs) {
    const { scene, surfaces } = context
    const { signal } = this.life
    this.context = context
    this.lamps = lamps
    this.terrain = terrain
    this.jobs = jobs
    this.textures = until(signal, new CaveTextures(scene))
    const chunks = new WeakSet<AbstractMesh>()
    surfaces.use(jobs.entity, ({ kind, meshes }) => kind === 'terrain' && chunks.add(meshes[0]), signal)
    this.bound = new BoundCave(this.textures, lamps.table, (mesh) => chunks.has(mesh))
    this.maps = new RockMapQueue(lamps.table, this.textures)
    lamps.addCave(this.bound)
    const observer = terrain.onChange.add(({ edit }) => {
      if (edit.mode === 'paint') return
      const box = reachOfEdit(edit, terrain.history.deltas.voxelSize)
      this.feed.edit(box)
      this.maps.edit(box)
      this.invalidate()
    })
    onAbort(signal, () => {
      observer.remove()
      lamps.removeCave(this.bound)
    })
  }

  get spacing(): number {
    return this.feed.spacings[0] / (this.scene?.scale ?? 1)
  }

  update(scene: CaveScene): void {
    this.scene = scene
    const isBack = !this.lamps.shows(this.bound) && this.state !== 'failed'
    if (this.feed.follow(scene.rock, this.terrain.densityVersion, scene.values.spacing) || isBack) this.startAfresh()
    this.bound.set({ ...scene, minAmbient: scene.values.minAmbient, indirect: scene.values.indirect })
    this.advance(false)
  }

  /** After a failure it rests until this is called. */
  retry(): void {
    if (this.state !== 'failed') return
    this.jobs.clear('solve')
    this.startAfresh()
    this.state = 'idle'
  }

  isReady(): boolean {
    this.passes ??= 0
    this.advance(true)
    if (this.state === 'busy' && this.passes < MOST_PASSES) return false
    if (this.state !== 'busy') this.passes = undefined
    return true
  }

  measure(): Usage {
    const note = this.lamps.shows(this.bound)
      ? undefined
      : 'a scene shows one CaveLight, and a newer one has taken its place'
    return { resources: [this.textures, this.lamps.table], note }
  }

  dispose(): void {
    this.life.abort()
  }

  private startAfresh(): void {
    this.feed.rewind()
    this.maps.reset()
    this.invalidate()
  }

  private invalidate(): void {
    for (const cascade of this.cascades) cascade.invalidate()
    this.polledAt = Number.NEGATIVE_INFINITY
    this.passes &&= 0
  }

  /** Rock maps and probes take turns, so that neither waits long for the other. */
  private advance(isUrgent: boolean): void {
    const { scene } = this
    if (!scene || this.state !== 'idle' || !this.lamps.shows(this.bound)) return
    const { wereMapsLast } = this
    if (wereMapsLast && this.solveProbes(scene, isUrgent)) return
    if (!this.castRockMaps(scene) && !wereMapsLast) this.solveProbes(scene, isUrgent)
  }

  private castRockMaps(scene: CaveScene): boolean {
    const stale = this.maps.findStale(scene, scene.viewer)
    const casts = stale.slice(0, MAPS_PER_TASK)
    this.wereMapsLast = casts.length > 0
    if (casts.length === 0) return false
    if (stale.length > casts.length) this.passes &&= 0
    this.maps.begin(casts)
    const input = {
      rock: this.feed.take(this.terrain.history.deltas),
      lights: casts.map(({ position, range }) => ({ position, range })),
    }
    this.await(this.pool.run('castRockMaps', input, this.life), ({ result }) => {
      this.maps.show(casts, result)
    })
    return true
  }

  private solveProbes(scene: CaveScene, isUrgent: boolean): boolean {
    const now = performance.now()
    if (!isUrgent && now - this.polledAt < POLL_MS) return false
    this.polledAt = now
    // While a level loads unseen, each prop that arrives changes the light, and only the last solving would be shown.
    const frame = this.context.scene.getFrameId()
    const isUnseen = (level: number): boolean => this.context.status.pending > 0 && this.solvedIn[level] === frame
    if (isUnseen(0) && isUnseen(1)) return false
    const lighting = scene.lighting(this.feed.spacings)
    // The fine cascade goes first, unless the coarse one has waited through two of its own pauses.
    const [fine, coarse] = this.cascades.map(({ begunAt }) => now - begunAt)
    for (const level of coarse > 2 * PAUSES_MS[1] && fine < PAUSES_MS[1] ? [1, 0] : [0, 1]) {
      const isDue = isUrgent || [fine, coarse][level] >= PAUSES_MS[level]
      const next =
        isDue && !isUnseen(level) && this.cascades[level].nextRequest(lighting, scene.viewer, this.feed.spacings[level])
      if (!next) continue
      next.begin()
      this.solvedIn[level] = frame
      this.wereMapsLast = false
      const input = { rock: this.feed.take(this.terrain.history.deltas), request: next.request }
      this.await(this.pool.run('solveProbes', input, this.life), ({ result, ms }) => {
        this.textures.setCascade(level, result)
        this.bound.set()
        this.jobs.lastMs = ms
        if (level === 1 && this.passes !== undefined) this.passes++
      })
      return true
    }
    return false
  }

  private await<T>(task: Promise<T>, show: (output: T) => void): void {
    this.state = 'busy'
    task
      .then((output) => {
        if (this.life.signal.aborted) return
        show(output)
        this.bound.version++
        this.state = 'idle'
      })
      .catch((cause) => {
        if (this.life.signal.aborted) return
        this.state = 'failed'
        this.jobs.fail('solve', cause)
      })
  }
}
