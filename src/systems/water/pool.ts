import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import type { WaterLook } from '../../components/water.js'
import { toLinear } from '../../core/gamma.js'
import type { Color, Vec3 } from '../../core/schema.js'
import { type Box, grown, overlaps } from '../../core/terrain/density/field.js'
import { cellFor, type Flood, floodFill, isFlooded, type Pouring } from '../../core/water/flood.js'
import { type Sheet, sheetOf } from '../../core/water/sheet.js'
import type { Jobs } from '../../ecs/jobs.js'
import { onAbort } from '../../ecs/lifetime.js'
import type { Context } from '../context.js'
import type { Ground } from '../ground.js'
import { spaceOf } from '../terrain/space.js'
import type { WaterBody, WaterSample } from './waterQuery.js'

const COLORS: Record<WaterLook['kind'], Color> = { water: [0.4, 0.75, 0.88], lava: [1, 0.42, 0.1] }
/** The sine of the largest tilt that counts as level. */
const LEVEL_ENOUGH = 1e-3

/** Where a pool is, in its terrain's space, or with no terrain in that of `node`. */
export interface PoolPlace extends Omit<Pouring, 'cell'> {
  readonly node: TransformNode
  readonly ground?: Ground
}

/** One body of water or lava, which is filled again whenever its place or its rock changes. */
export class Pool implements WaterBody {
  look!: Readonly<WaterLook>
  place!: PoolPlace
  /** The last fill that has finished. */
  filled?: { readonly flood: Flood; readonly sheet: Sheet }
  /** Increases whenever it would be drawn otherwise. */
  version = 0
  isEnabled = true
  private readonly context: Context
  private readonly jobs: Jobs
  private readonly slot: string
  private groundLife?: AbortController
  private groundVersion?: number
  private isStale = true

  /** Its fills are jobs of `jobs`, in the given slot. */
  constructor(context: Context, jobs: Jobs, slot: string, life: AbortSignal) {
    this.context = context
    this.jobs = jobs
    this.slot = slot
    context.waters.add(this)
    onAbort(life, () => {
      context.waters.delete(this)
      this.groundLife?.abort()
      jobs.clear(slot)
    })
  }

  get entity(): number {
    return this.jobs.entity
  }

  /** In linear light. */
  get color(): Color {
    return toLinear(this.look.color ?? COLORS[this.look.kind])
  }

  get note(): string | undefined {
    const [ground, flood] = [this.place?.ground, this.filled?.flood]
    if (!ground || !flood) return undefined
    if (flood.isDry) return 'it is dry, since its position is in rock: move it to a point on the surface of the water'
    if (flood.cell > ground.shape.voxelSize)
      return `its size is so large that it is filled in steps of ${flood.cell}, and may leak through a thinner wall`
    return flood.isCut ? 'the rock does not hold it, so it ends at its size: lower it, or raise size' : undefined
  }

  /** Call it in every update. */
  follow(look: Readonly<WaterLook>, place: PoolPlace): void {
    const { m } = place.node.computeWorldMatrix()
    if (!(m[5] > 0) || Math.hypot(m[4], m[6]) > LEVEL_ENOUGH * m[5])
      throw new Error(`water lies level, so ${place.ground ? 'its terrain' : 'it'} may be turned only about y`)
    if (!this.place || place.ground !== this.place.ground) this.moveTo(place.ground)
    const hasMoved = !this.place || !isSameBox(place.box, this.place.box)
    if (hasMoved || look !== this.look) this.version++
    this.isStale ||= hasMoved || place.ground?.terrain.densityVersion !== this.groundVersion
    Object.assign(this, { look, place, groundVersion: place.ground?.terrain.densityVersion })
    // A fill is finished before the next begins. Otherwise a level that rises would restart it for ever.
    if (this.isStale && !this.jobs.isRunning(this.slot)) this.fill()
  }

  sampleAt(point: Vec3): WaterSample | null {
    const sample = this.sampleAirAt(point)
    if (!sample || !this.place.ground) return sample
    const place = spaceOf(this.place.node.getWorldMatrix()).toTerrain(point)
    return this.place.ground.terrain.history.field.at(...place) > 0 ? null : sample
  }

  /** For a point that is known to be out of the rock, such as an eye. It never has the main thread work out a room. */
  sampleAirAt(point: Vec3): WaterSample | null {
    if (!this.filled || !this.isEnabled || !this.place.node.isEnabled()) return null
    const { node, source } = this.place
    const { toTerrain, toWorld } = spaceOf(node.getWorldMatrix())
    const [x, y, z] = toTerrain(point)
    // While it is filled anew, the last fill stands in at the new level.
    if (!(y <= source[1]) || !isFlooded(this.filled.flood, [x, Math.min(y, this.filled.flood.source[1]), z]))
      return null
    const level = toWorld(source)[1]
    return { entity: this.jobs.entity, kind: this.look.kind, depth: level - point[1], level }
  }

  private moveTo(ground: Ground | undefined): void {
    this.jobs.clear(this.slot)
    this.groundLife?.abort()
    this.groundLife = new AbortController()
    Object.assign(this, { filled: undefined, isStale: true, version: this.version + 1 })
    ground?.onEdit(this.groundLife.signal, (box) => {
      this.isStale ||= overlaps(box, this.place.box)
    })
  }

  private fill(): void {
    const { ground, source, box } = this.place
    this.isStale = false
    this.jobs.start(
      this.slot,
      (signal) => {
        if (!ground) return fillBox(source, box)
        const { density, voxelSize } = ground.shape
        const cell = cellFor(box, voxelSize)
        const deltas = ground.terrain.history.deltas.pack(grown(box, cell))
        return this.context.pool.run(
          'floodTerrain',
          { density, voxelSize, deltas, source, box, cell },
          { signal, rank: () => 0 },
        )
      },
      (filled) => Object.assign(this, { filled, version: this.version + 1 }),
    )
  }
}

function fillBox(source: Vec3, box: Box): NonNullable<Pool['filled']> {
  const flood = floodFill(() => -1, { source, box, cell: Math.max(...box.map(([min, max]) => max - min)) })
  return { flood, sheet: sheetOf(flood) }
}

/** Rounding differs as a terrain and its water move together, and must not count as a move. */
function isSameBox(a: Box, b: Box): boolean {
  return a.every(([min, max], axis) => Math.abs(min - b[axis][0]) + Math.abs(max - b[axis][1]) < 1e-5 * (max - min))
}
