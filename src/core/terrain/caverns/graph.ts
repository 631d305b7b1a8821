import { once, RecentCache } from '../../collections.js'
import type { Vec3 } from '../../schema.js'
import { add, length } from '../../vector.js'
import { grown } from '../density/field.js'
import { randomFor } from './random.js'
import type { Cell, RoomGrid } from './roomGrid.js'
import { cellsIn, isSameCell, PULL_CELLS, tooNear } from './roomGrid.js'

export type LinkKind = 'passage' | 'crawlway' | 'shaft'

/** `to` is the next column along x or z, or for a shaft the storey above. */
export interface Link {
  readonly from: Cell
  readonly to: Cell
  readonly kind: LinkKind
}

interface GraphNode {
  readonly floor: Vec3
  /** The next room on the way to the origin. */
  parent(): Cell | undefined
  isRoom(): boolean
  links(): Link[]
}

const SIDES: Cell[] = [
  [1, 0, 0],
  [0, 0, 1],
  [-1, 0, 0],
  [0, 0, -1],
]
/** Passages are level for this many `minPassage` from a room's middle, where they run too close to differ in height. */
export const LEVEL_REACH = 2.5
/** The steepest mean slope of a ramp, and how much longer than a straight line it can always wind. */
const [MAX_SLOPE, WINDING] = [0.56, 1.15]
/** The share of dead ends that are left as solid rock. */
const VOIDS = 0.45

/**
 * Which cells are rooms, and which are joined. Each room has a parent that is nearer the origin, so the parents form a
 * spanning tree of which any part is known from a few hashes. Further links make loops.
 */
export class RoomGraph {
  readonly grid: RoomGrid
  private readonly nodes = new RecentCache<string, GraphNode>(8192)

  constructor(grid: RoomGrid, path: string) {
    this.grid = grid
    this.checkAnchors(path)
  }

  node(cell: Cell): GraphNode {
    return this.nodes.get(`${cell[0]},${cell[1]},${cell[2]}`, () => ({
      floor: this.grid.floorOf(cell),
      parent: once(() => this.findParent(cell)),
      isRoom: once(() => this.findIsRoom(cell)),
      links: once(() => this.findLinks(cell)),
    }))
  }

  /** The cell that a ramp leads to on one side. All ramps between two columns rise the same way, so none cross. */
  rampEnd([i, j, k]: Cell, [di, , dk]: Cell): Cell {
    const rise = this.grid.jitterOf(i, k)[1] - this.grid.jitterOf(i + di, k + dk)[1] || di + dk
    return [i + di, j + Math.sign(rise), k + dk]
  }

  private neighboursOf(cell: Cell): Cell[] {
    return SIDES.flatMap((side) => [add(cell, side), this.rampEnd(cell, side)])
  }

  private isGentle(a: Cell, b: Cell, slack = 1): boolean {
    const [x, y, z] = add(this.node(a).floor, this.node(b).floor, -1)
    const run = WINDING * Math.sqrt(x * x + z * z) - 2 * LEVEL_REACH * this.grid.plan.minPassage
    return Math.abs(y) <= slack * MAX_SLOPE * run
  }

  private isParent(parent: Cell, child: Cell): boolean {
    const found = this.node(child).parent()
    return found !== undefined && isSameCell(found, parent)
  }

  private findParent(cell: Cell): Cell | undefined {
    const { grid } = this
    const [i, j, k] = cell
    const isMouth = grid.isOnSurface(cell)
    if (!isMouth && !grid.has(cell)) return undefined
    if (isMouth && isSameCell(cell, grid.firstMouth)) return [0, j - 1, 0]
    const random = randomFor(grid.plan.seed, 'parent', cell)
    const pick = (cells: Cell[]): Cell | undefined => cells[Math.floor(random() * cells.length)]
    const inward = SIDES.filter((side) => side[0] * i + side[2] * k < 0)
    const ramps = (inward.length > 0 ? inward : SIDES)
      .map((side) => this.rampEnd(cell, side))
      .filter((end) => Math.abs(end[1]) < Math.abs(j) && grid.has(end))
    const gentle = ramps.filter((end) => this.isGentle(cell, end))
    if (isMouth) return random() < (grid.plan.surface?.mouths ?? 0) ? pick(gentle) : undefined
    if (inward.length === 0) return pick(gentle.length > 0 ? gentle : ramps)
    if (gentle.length > 0 && random() < 0.8 * grid.plan.verticality) return pick(gentle)
    const level = inward.map((side) => add(cell, side))
    return pick(level.filter((end) => this.isGentle(cell, end))) ?? pick(level)
  }

  private findIsRoom(cell: Cell): boolean {
    const { grid } = this
    if (!grid.has(cell)) return this.node(cell).parent() !== undefined
    return (
      randomFor(grid.plan.seed, 'void', cell)() > VOIDS ||
      isSameCell(cell, [0, 0, 0]) ||
      grid.ownRoomAt(cell) !== undefined ||
      this.neighboursOf(cell).some((other) => this.isParent(cell, other))
    )
  }

  private findLinks(cell: Cell): Link[] {
    if (!this.node(cell).isRoom()) return []
    return [...this.neighboursOf(cell), add(cell, [0, 1, 0]), add(cell, [0, -1, 0])].flatMap((other) => {
      const isForward = (other[0] - cell[0] || other[2] - cell[2] || other[1] - cell[1]) > 0
      const [from, to] = isForward ? [cell, other] : [other, cell]
      const kind = this.node(other).isRoom() && this.kindOf(from, to)
      return kind ? [{ from, to, kind }] : []
    })
  }

  private kindOf(from: Cell, to: Cell): LinkKind | undefined {
    if (this.isParent(from, to) || this.isParent(to, from)) return 'passage'
    if (!this.grid.has(from) || !this.grid.has(to)) return undefined
    const { seed, loops, verticality, crawlways } = this.grid.plan
    const random = randomFor(seed, 'link', from, variantOf({ from, to }))
    if (from[0] === to[0] && from[2] === to[2]) return random() < 0.5 * loops * verticality ? 'shaft' : undefined
    if (random() >= loops * (from[1] === to[1] ? 0.8 : 0.5 * verticality) || !this.isGentle(from, to)) return undefined
    return random() < crawlways ? 'crawlway' : 'passage'
  }

  /** Two of the game's rooms may squeeze the cells between them too much for a walkable passage. */
  private checkAnchors(path: string): void {
    const { anchors, plan } = this.grid
    const gap = (a: Cell, b: Cell): Vec3 => add(this.node(a).floor, this.node(b).floor, -1)
    const isSqueezed = (cell: Cell): boolean => {
      const parent = this.node(cell).parent()
      return (
        (parent !== undefined && !this.isGentle(cell, parent, 1.25)) ||
        gap(add(cell, [0, 1, 0]), cell)[1] < 0.55 * plan.storeyHeight ||
        [0, 1].some((i) => gap(add(cell, SIDES[i]), cell)[2 * i] < 0.45 * plan.spacing)
      )
    }
    for (const [i, { cell }] of anchors.entries()) {
      const distanceTo = (other: { cell: Cell }): number => length(add(other.cell, cell, -1))
      const near = cellsIn(
        grown(
          cell.map((place) => [place, place]),
          PULL_CELLS,
        ),
      ).filter((each) => this.grid.has(each))
      if (i === 0 || !near.some(isSqueezed)) continue
      const [, nearest] = anchors.toSorted((a, b) => distanceTo(a) - distanceTo(b))
      throw tooNear(`${path}.rooms[${i - 1}].floor`, nearest.room)
    }
  }
}

/** Tells apart the links that start in one cell, from 0 to 8. */
export function variantOf({ from, to }: Pick<Link, 'from' | 'to'>): number {
  return 3 * (to[0] - from[0] + 2 * (to[2] - from[2])) + to[1] - from[1] + 1
}
