import { entryOf, once, RecentCache } from '../../collections.js'
import type { Vec3 } from '../../schema.js'
import { add } from '../../vector.js'
import type { Box } from '../density/field.js'
import { boxAround, grown, overlaps } from '../density/field.js'
import { BiomeMap } from './biomeMap.js'
import type { Site } from './formations.js'
import { FORMATION_REACH, formationsOf } from './formations.js'
import type { Link } from './graph.js'
import { RoomGraph, variantOf } from './graph.js'
import type { CavernsValues, Plan } from './options.js'
import { planOf } from './options.js'
import { passageShapes, shaftPath, shaftShapes } from './passages.js'
import type { Primitive, Shape } from './primitives.js'
import { addTouching, CLEARANCE, DEPTH, densityOf, HOLLOW, primitiveOf, roleOf } from './primitives.js'
import type { Random } from './random.js'
import { randomFor } from './random.js'
import type { Cell } from './roomGrid.js'
import { cellsIn, isSameCell, RoomGrid } from './roomGrid.js'
import type { Pool, RoomPlan } from './rooms.js'
import { planRoom, poolOf, poolShapes, reachOfRelief, roomShapes, UP } from './rooms.js'
import { heading, hullOfRoute, levelDistance, routeOf } from './routes.js'

/** A room or a link. Each stage is worked out when it is first asked for, and from earlier stages alone. */
export interface Part {
  /** A box, known without any carving, outside which it does not matter. */
  readonly box: Box
  /** Its hollows, walkways and pool. */
  carving(): Primitive[]
  /** Adds to `found` those and its formations, as far as they matter in a box. */
  gather(box: Box, found: Primitive[]): void
}

interface RoomPart extends Part {
  readonly plan: RoomPlan
  pool(): Pool | null
}

interface LinkPart extends Part {
  path(): Vec3[]
}

type Outline = Omit<Site, 'densityAt' | 'clearances'>

const systems = /* @__PURE__ */ new RecentCache<string, CaveSystem>(2)
/** A checked density never changes, and its biomes make its text long. */
const keys = /* @__PURE__ */ new WeakMap<CavernsValues, string>()

/** The system for some options. It is shared, since every chunk's task compiles its density anew. */
export function caveSystemOf(values: CavernsValues, path = 'caverns'): CaveSystem {
  const key = entryOf(keys, values, () => JSON.stringify(values))
  return systems.get(key, () => new CaveSystem(planOf(values, path), path))
}

/** The rooms and passages of one seed. Its caches only save time: no answer depends on what was asked before. */
export class CaveSystem {
  readonly plan: Plan
  readonly grid: RoomGrid
  readonly graph: RoomGraph
  readonly biomes: BiomeMap
  readonly noiseSeed: number
  /** How far beyond its smooth hollows a part may matter, through its relief or its formations. */
  private readonly margin: number
  private readonly rooms = new RecentCache<string, RoomPart>(1024)
  private readonly links = new RecentCache<string, LinkPart>(1536)

  constructor(plan: Plan, path: string) {
    this.plan = plan
    this.grid = new RoomGrid(plan, path)
    this.graph = new RoomGraph(this.grid, path)
    this.biomes = new BiomeMap(this.grid)
    this.margin = Math.max(FORMATION_REACH, ...plan.biomes.map(({ shapes }) => reachOfRelief(shapes, plan.minPassage)))
    this.noiseSeed = Math.imul(plan.seed, 16)
  }

  /** The range of the cells whose rooms or links may matter in a box. */
  cellsAbout([xs, ys, zs]: Box): Box {
    const { spacing, storeyHeight, rooms } = this.plan
    const margin = this.margin + 3 * this.plan.minPassage
    const side = margin + (rooms.length > 0 ? 0.85 : 0.57) * spacing
    return this.grid.cellsNear([
      [xs[0] - side, xs[1] + side],
      [ys[0] - 1.35 * storeyHeight - margin, ys[1] + storeyHeight + margin],
      [zs[0] - side, zs[1] + side],
    ])
  }

  /** The rooms and links that matter in a box. */
  partsIn(box: Box): Part[] {
    const parts = new Set<Part>()
    for (const cell of cellsIn(this.cellsAbout(box))) {
      const node = this.graph.node(cell)
      if (!node.isRoom()) continue
      parts.add(this.room(cell))
      for (const link of node.links()) parts.add(this.link(link))
    }
    return [...parts].filter((part) => overlaps(part.box, box))
  }

  /** The density of the land alone. */
  groundAt(x: number, y: number, z: number): number {
    const { ground } = this.grid
    return ground && y > ground.height - this.plan.storeyHeight - DEPTH ? this.grid.groundAt(x, z) - y : DEPTH
  }

  room(cell: Cell): RoomPart {
    return this.rooms.get(cell.join(), () => {
      const { seed, minPassage } = this.plan
      const plan = planRoom(this.graph, cell, this.biomes.ofCell(cell))
      const { floor, radius, headroom, footroom, shape } = plan
      const pool = once(() => poolOf(plan, this.pathsFrom(this.graph.node(cell).links()), minPassage, seed))
      const carve = (basin = pool()): Shape[] => [
        ...roomShapes(plan, minPassage, seed),
        ...(basin ? poolShapes(basin, plan) : []),
      ]
      const random = randomFor(seed, 'formations', cell, 9)
      const [wide, deep] = [Math.max(1.4 * radius, 0.55 * radius + 2.6 * minPassage), shape === 'chasm' ? footroom : 0]
      const air = boxAround([add(floor, [-wide, -deep - minPassage, -wide]), add(floor, [wide, headroom + 1, wide])])
      const outline = (): Outline => ({
        air,
        shapes: plan.biome.shapes,
        area: Math.PI * radius ** 2,
        spot: () =>
          add(add(floor, heading(random(0, 7)), 1.1 * radius * Math.sqrt(random(0.05, 1))), UP, random(1.2, 3)),
      })
      return { plan, pool, ...this.partOf(air, carve, outline, random) }
    })
  }

  link(link: Link): LinkPart {
    return this.links.get(`${link.from} ${variantOf(link)}`, () => {
      const { seed, minPassage } = this.plan
      const { kind, from, to } = link
      const ends = [this.room(from).plan, this.room(to).plan] as const
      const shaping = randomFor(seed, 'lobes', from, 10 + variantOf(link))
      const random = randomFor(seed, 'formations', from, 10 + variantOf(link))
      const others = (): Link[] =>
        ends.flatMap(({ cell }) => this.graph.node(cell).links()).filter((each) => each.kind !== 'shaft')
      const path = once(() =>
        kind === 'shaft' ? shaftPath(ends, this.pathsFrom(others()), minPassage, shaping) : routeOf(this.graph, link),
      )
      const carve = (): Shape[] =>
        kind === 'shaft'
          ? shaftShapes(path(), ends, minPassage)
          : passageShapes(path(), ends, kind === 'crawlway', minPassage, shaping)
      const airAbout = (points: Vec3[], wide: number): Box =>
        boxAround(points).map(([min, max], axis) =>
          axis === 1 ? [min - 1.5 * minPassage, max + 3 * minPassage] : [min - wide, max + wide],
        )
      const outline = (): Outline => ({
        air: airAbout(path(), 2 * minPassage),
        shapes: ends[Number(random() < 0.5)].biome.shapes,
        area: kind === 'passage' ? 1.3 * minPassage * levelDistance(ends[0].floor, ends[1].floor) : 0,
        spot: () =>
          add(add(path()[Math.floor(random(0, path().length))], heading(random(0, 7)), 0.9 * minPassage), UP, 1.3),
      })
      const air =
        kind === 'shaft'
          ? airAbout([ends[0].floor, ends[1].floor], 0.6 * Math.min(ends[0].radius, ends[1].radius) + 4 * minPassage)
          : airAbout(hullOfRoute(this.graph, link), 2 * minPassage)
      return { path, ...this.partOf(air, carve, outline, random) }
    })
  }

  /** A link's path, starting in one of its two cells. */
  pathOf(link: Link, start: Cell): Vec3[] {
    const path = this.link(link).path()
    return isSameCell(link.from, start) ? path : path.toReversed()
  }

  private pathsFrom(links: readonly Link[]): Vec3[][] {
    return links.map((link) => this.link(link).path())
  }

  /** `air` is a box round its smooth hollows. */
  private partOf(air: Box, carve: () => Shape[], outline: () => Outline, random: Random): Part {
    const box = grown(air, this.margin)
    const carving = once(() => carve().map(primitiveOf))
    const site = once(outline)
    const formations = once(() => {
      const { air: within, area } = site()
      if (area === 0) return []
      const near: Primitive[] = []
      for (const part of this.partsIn(grown(within, -this.margin / 2))) addTouching(part.carving(), within, near)
      const [hollows, clearances] = [HOLLOW, CLEARANCE].map((role) => near.filter((each) => roleOf(each) === role))
      const densityAt = ([x, y, z]: Vec3): number => densityOf(hollows, this.noiseSeed, this.groundAt(x, y, z), x, y, z)
      return formationsOf({ ...site(), densityAt, clearances }, random).map(primitiveOf)
    })
    const formationBox = once(() => grown(site().air, FORMATION_REACH))
    return {
      box,
      carving,
      gather(wanted, found) {
        if (!overlaps(box, wanted)) return
        addTouching(carving(), wanted, found)
        if (overlaps(formationBox(), wanted)) addTouching(formations(), wanted, found)
      },
    }
  }
}
