import { TILE_CELLS } from '../../core/props/propTile.js'
import type { Vec3 } from '../../core/schema.js'
import type { Box } from '../../core/terrain/density/field.js'
import { blockKey } from '../../core/terrain/edits/deltas.js'
import { distanceToBox } from '../../core/terrain/layout.js'
import type { Jobs } from '../../ecs/jobs.js'
import { onAbort } from '../../ecs/lifetime.js'
import type { WorkerPool } from '../../workers/pool.js'
import { AFTER_ROCK, type Ground, haveMoved, type Viewer } from '../ground.js'
import type { PropLayer, PropTile } from './propLayer.js'

/** The tiles are chosen anew when a viewer has moved this share of the view distance. */
const SLACK = 0.08
/** The jobs that are under way at once, and the tiles in each. */
const [LANES, TILES_PER_JOB] = [2, 3]

interface Place {
  readonly index: Vec3
  readonly box: Box
  distance: number
  isAsked?: boolean
  /** One for each layer, once they are found. */
  tiles?: PropTile[]
}

/** Keeps the tiles round a terrain's viewers in some layers of one view distance. A worker meshes each tile once for all. */
export class PropStream {
  readonly viewDistance: number
  private readonly pool: WorkerPool
  private readonly jobs: Jobs
  private readonly ground: Ground
  private readonly layers: readonly PropLayer[]
  private readonly slots: string[]
  private places = new Map<number, Place>()
  /** The farthest first. */
  private queue: Place[] = []
  private laidOutFor?: Viewer[]

  constructor(
    parts: { pool: WorkerPool; jobs: Jobs; ground: Ground; life: AbortSignal },
    layers: readonly PropLayer[],
    viewDistance: number,
  ) {
    this.pool = parts.pool
    this.jobs = parts.jobs
    this.ground = parts.ground
    this.layers = layers
    this.viewDistance = viewDistance
    this.slots = Array.from({ length: LANES }, (_, lane) => `props ${viewDistance} ${lane}`)
    onAbort(parts.life, () => {
      for (const slot of this.slots) this.jobs.clear(slot)
    })
  }

  /** Gives the viewers as they are now. */
  update(mayStep: (asker: object) => boolean): Viewer[] {
    const viewers = this.ground.viewers(this.viewDistance)
    const slack = SLACK * Math.min(...viewers.map(({ reach }) => reach))
    if (!haveMoved(this.laidOutFor, viewers, slack) || !mayStep(this)) return viewers
    this.laidOutFor = viewers
    const reaching = viewers.map(({ point, reach }) => ({ point, reach: reach + slack }))
    for (const layer of this.layers) Object.assign(layer, { viewers: reaching, version: layer.version + 1 })
    this.layOut(reaching, 2 * slack)
    for (const slot of this.slots) if (!this.jobs.isRunning(slot)) this.ask(slot)
    return viewers
  }

  /** A tile is kept until it is `margin` out of reach, so that pacing to and fro finds none twice. */
  private layOut(viewers: readonly Viewer[], margin: number): void {
    const side = TILE_CELLS * this.ground.shape.voxelSize
    const [before, places] = [this.places, new Map<number, Place>()]
    for (const { point, reach } of viewers) {
      const [first, last] = [-1, 1].map((sign) => point.map((at) => Math.floor((at + sign * (reach + margin)) / side)))
      for (let x = first[0]; x <= last[0]; x++) {
        for (let y = first[1]; y <= last[1]; y++) {
          for (let z = first[2]; z <= last[2]; z++) {
            const [key, index] = [blockKey(x, y, z), [x, y, z] as Vec3]
            const known = places.get(key) ?? before.get(key)
            const box = known?.box ?? index.map((at) => [at * side, (at + 1) * side] as const)
            const distance = distanceToBox(box, point)
            if (distance > reach + (known ? margin : 0)) continue
            const place = known ?? { index, box, distance }
            place.distance = places.has(key) ? Math.min(place.distance, distance) : distance
            places.set(key, place)
          }
        }
      }
    }
    for (const [key, { tiles = [] }] of before)
      if (!places.has(key)) for (const [i, tile] of tiles.entries()) this.layers[i].delete(tile)
    this.places = places
    this.queue = [...places.values()].filter(({ isAsked }) => !isAsked).sort((a, b) => b.distance - a.distance)
  }

  private ask(slot: string): void {
    const asked = this.queue.splice(-TILES_PER_JOB)
    if (asked.length === 0) return
    for (const place of asked) place.isAsked = true
    const { density, voxelSize, rocks } = this.ground.shape
    const request = {
      ...{ density, voxelSize, rocks },
      tiles: asked.map(({ index }) => index),
      rules: this.layers.map(({ rule }) => rule),
    }
    // The ground is meshed before what stands on it.
    const rank = (): number => AFTER_ROCK + asked[0].distance + TILE_CELLS * voxelSize
    this.jobs.start(
      slot,
      (signal) => this.pool.run('findProps', request, { signal, rank }),
      (found) => {
        for (const [i, place] of asked.entries()) {
          if (this.places.get(blockKey(...place.index)) === place)
            place.tiles = this.layers.map((layer, k) => layer.add(found[i][k], place.box))
        }
        this.ask(slot)
      },
    )
  }
}
