import { clamp, mix } from '../../scalar.js'
import type { Vec3 } from '../../schema.js'
import { FieldError } from '../../schema.js'
import { add, scaled } from '../../vector.js'
import type { Density } from '../density/density.js'
import type { Box, DensityField, Interval } from '../density/field.js'
import { noiseField } from '../density/sources.js'
import type { OwnRoom, Plan } from './options.js'
import { randomFor } from './random.js'

/** A place for a room: its column along x, its storey, and its column along z. */
export type Cell = Vec3

/** The height of the spawn room's floor, so that a camera at the origin is at eye level. */
const SPAWN_FLOOR = -1.7
/** How far a column strays sideways, in spacings; and up or down, in storeys at full verticality. */
const [JITTER, RISE] = [0.3, 0.25]
/** The share of the sideways shift that a column has in common with its row. */
const STAGGER = 0.62
/** A room of the game's own draws along the cells that are fewer than this many from it. */
export const PULL_CELLS = 3

interface Anchor {
  readonly cell: Cell
  readonly shift: Vec3
  readonly room?: OwnRoom
}

/** The land over the caves, which lies at `height` plus `hills`. */
export interface Ground {
  readonly height: number
  readonly hills: DensityField
  /** The same as a density of its own. */
  readonly land: Density
}

export const isSameCell = (a: Cell, b: Cell): boolean => a[0] === b[0] && a[1] === b[1] && a[2] === b[2]

export function cellsIn([[i0, i1], [j0, j1], [k0, k1]]: Box): Cell[] {
  const cells: Cell[] = []
  for (let i = i0; i <= i1; i++) for (let k = k0; k <= k1; k++) for (let j = j0; j <= j1; j++) cells.push([i, j, k])
  return cells
}

export function countCells(range: Box): number {
  return range.some(([first, last]) => last < first) ? 0 : range.reduce((n, [first, last]) => n * (last - first + 1), 1)
}

/** Where rooms may stand: a jittered grid of columns and storeys, which bends to pass through the game's own rooms. */
export class RoomGrid {
  readonly plan: Plan
  /** The first and the last cell along each axis. The mouths are one storey above. */
  readonly extent: Box
  readonly ground?: Ground
  readonly anchors: Anchor[] = []
  /** How far a floor may be from its cell's regular place, along each axis. */
  private readonly stray: Vec3
  private readonly pitch: Vec3

  constructor(plan: Plan, path: string) {
    const { spacing, storeyHeight, verticality, surface, rooms, seed } = plan
    this.plan = plan
    this.pitch = [spacing, storeyHeight, spacing]
    this.stray = [JITTER * spacing, RISE * verticality * storeyHeight, JITTER * spacing]
    this.extent = this.extentOf(path)
    for (const [i, room] of rooms.entries()) this.anchor(room, `${path}.rooms[${i}].floor`)
    this.stray = this.stray.map((reach, axis) =>
      Math.max(reach, ...this.anchors.map(({ shift }) => Math.abs(shift[axis]))),
    ) as Vec3
    if (!surface) return
    const amplitude = 0.4 * storeyHeight * surface.relief
    const relief = { frequency: [0.4 / spacing, 0, 0.4 / spacing] as Vec3, amplitude, octaves: 4, seed }
    const hills = noiseField(relief)
    const [x, , z] = this.floorOf([this.firstMouth[0], surface.storeysAbove, 0])
    const below = this.floorOf([0, surface.storeysAbove, 0])[1]
    const height = below + 0.9 * storeyHeight - hills.at(x, 0, z)
    const of: Density[] = [
      { type: 'plane', normal: [0, 1, 0], offset: height },
      { type: 'noise', ...relief },
    ]
    this.ground = { hills, height, land: { type: 'sum', of } }
  }

  /** The mouth that is always there. */
  get firstMouth(): Cell {
    return [this.extent[0][1] > 0 ? 1 : -1, this.extent[1][1] + 1, 0]
  }

  has(cell: Cell): boolean {
    return cell.every((place, axis) => place >= this.extent[axis][0] && place <= this.extent[axis][1])
  }

  isOnSurface([i, j, k]: Cell): boolean {
    return this.ground !== undefined && j === this.extent[1][1] + 1 && this.has([i, j - 1, k])
  }

  ownRoomAt(cell: Cell): OwnRoom | undefined {
    return this.anchors.find((anchor) => isSameCell(anchor.cell, cell))?.room
  }

  /** A column's shift, each part within ±1. Beside the origin, columns along x are low and those along z are high. */
  jitterOf(i: number, k: number): Vec3 {
    if (i === 0 && k === 0) return [0, 0, 0]
    const random = randomFor(this.plan.seed, 'column', [i, 0, k])
    const [x, y, z] = [random(-1, 1), random(-1, 1), random(-1, 1)]
    const isBeside = Math.abs(i) + Math.abs(k) === 1
    return [
      mix(isBeside ? 0 : x, this.staggerOf(k, 1), STAGGER),
      isBeside ? ((k === 0 ? -1 : 1) * (1 + Math.abs(y))) / 2 : y,
      mix(isBeside ? 0 : z, this.staggerOf(i, 2), STAGGER),
    ]
  }

  floorOf(cell: Cell): Vec3 {
    if (this.ground && this.isOnSurface(cell)) {
      const [x, , z] = this.floorOf(add(cell, [0, -1, 0]))
      return [x, this.groundAt(x, z), z]
    }
    const { spacing, storeyHeight, verticality } = this.plan
    const [x, y, z] = this.jitterOf(cell[0], cell[2])
    // Inverse distance weighting (Shepard, 1968) between the column's own shift and those of the anchors.
    let shift: Vec3 = [JITTER * spacing * x, RISE * verticality * storeyHeight * y, JITTER * spacing * z]
    let total = 1
    for (const anchor of this.anchors) {
      const distance = Math.max(...add(cell, anchor.cell, -1).map(Math.abs))
      if (distance === 0) return anchor.room?.floor ?? this.regular(cell)
      const weight = Math.max(PULL_CELLS / distance - 1, 0)
      shift = add(shift, anchor.shift, weight)
      total += weight
    }
    return add(this.regular(cell), scaled(shift, 1 / total))
  }

  groundAt(x: number, z: number): number {
    return this.ground ? this.ground.height + this.ground.hills.at(x, 0, z) : Number.POSITIVE_INFINITY
  }

  nearestCell(point: Vec3): Cell {
    const { pitch } = this
    return [
      Math.round(point[0] / pitch[0]) + 0,
      Math.round((point[1] - SPAWN_FLOOR) / pitch[1]) + 0,
      Math.round(point[2] / pitch[2]) + 0,
    ]
  }

  /** The range of cells, mouths included, whose floors may lie in a box. */
  cellsNear(box: Box): Box {
    return box.map(([min, max], axis): Interval => {
      const isLand = axis === 1 && this.ground !== undefined
      const [start, reach] = [axis === 1 ? SPAWN_FLOOR : 0, this.stray[axis] + (isLand ? this.pitch[1] : 0)]
      return [
        Math.max(Math.ceil((min - start - reach) / this.pitch[axis]), this.extent[axis][0]) + 0,
        Math.min(Math.floor((max - start + reach) / this.pitch[axis]), this.extent[axis][1] + Number(isLand)) + 0,
      ]
    })
  }

  /** Whole rows slide along themselves, which hides the grid and brings no two columns closer. */
  private staggerOf(row: number, variant: number): number {
    const random = randomFor(this.plan.seed, 'column', [row, 0, 0], variant)
    return row === 0 ? 0 : random(0.6, 1) * (random() < 0.5 ? -1 : 1)
  }

  private regular([i, j, k]: Cell): Vec3 {
    return [i * this.pitch[0], j * this.pitch[1] + SPAWN_FLOOR, k * this.pitch[2]]
  }

  private extentOf(path: string): Box {
    const { bounds, depth, surface, verticality, spacing, storeyHeight, minPassage } = this.plan
    const endless = Number.POSITIVE_INFINITY
    const side = this.stray[0] + 0.4 * spacing
    const margins = [
      [side, side],
      [this.stray[1] + minPassage - SPAWN_FLOOR, this.stray[1] + 2 * minPassage + SPAWN_FLOOR],
      [side, side],
    ]
    const [xs, ys, zs] = margins.map(([below, above], axis): Interval => {
      if (!bounds) return [-endless, endless]
      if (bounds.min[axis] > -below || bounds.max[axis] < above)
        throw new FieldError(
          `${path}.bounds`,
          `must hold the spawn room, from ${-Math.ceil(below)} to ${Math.ceil(above)} along ${'xyz'[axis]}`,
        )
      return [
        Math.ceil((bounds.min[axis] + below) / this.pitch[axis]) + 0,
        Math.floor((bounds.max[axis] - above) / this.pitch[axis]),
      ]
    })
    // Storeys are joined by ramps to the next column: up along x, and down along z.
    const hasRamps = xs[0] < xs[1] && zs[0] < zs[1]
    if (xs[0] === xs[1] && zs[0] === zs[1])
      throw new FieldError(
        `${path}.bounds`,
        `holds only the spawn room: reach ${Math.ceil(side + spacing)} to a side, or lower spacing`,
      )
    if (surface && !(hasRamps && surface.storeysAbove <= ys[1]))
      throw new FieldError(`${path}.bounds`, 'is too small for the ramps and storeys that lead up to the surface')
    const reach = hasRamps && verticality > 0 ? endless : 0
    const deepest = Math.ceil((-(depth ?? endless) - SPAWN_FLOOR + this.stray[1]) / storeyHeight)
    return [xs, [clamp(Math.max(ys[0], deepest), -reach, 0) + 0, surface?.storeysAbove ?? Math.min(ys[1], reach)], zs]
  }

  private anchor(room: OwnRoom, path: string): void {
    if (this.anchors.length === 0) this.anchors.push({ cell: [0, 0, 0], shift: [0, 0, 0] })
    const cell = this.nearestCell(room.floor)
    if (!this.has(cell))
      throw new FieldError(path, 'is beyond the rooms that bounds, depth, surface and verticality allow')
    const other = this.anchors.find((anchor) => isSameCell(anchor.cell, cell))
    if (other) throw tooNear(path, other.room)
    this.anchors.push({ cell, room, shift: add(room.floor, this.regular(cell), -1) })
  }
}

export function tooNear(path: string, other: OwnRoom | undefined): FieldError {
  return new FieldError(
    path,
    `is too near ${other ? `"${other.id}"` : 'the spawn room'} to be joined by walkable passages: move it about two spacings away`,
  )
}
