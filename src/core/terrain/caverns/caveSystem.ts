import { once, RecentCache } from '../../collections.js'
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
import { boxOf, DEPTH, densityOf, isClearance, primitiveOf, touches } from './primitives.js'
import type { Random } from './random.js'
import { randomFor } from './random.js'
import type { Cell } from './roomGrid.js'
import { cellsIn, isSameCell, RoomGrid } from './roomGrid.js'
import type { Pool, RoomPlan } from './rooms.js'
import { planRoom, poolOf, poolShapes, roomShapes, UP } from './rooms.js'
import { heading, levelDistance, routeOf } from './routes.js'

/** A room or a link. Each stage is worked out when it is first asked for, and from earlier stages alone. */
interface Part {
  /** Its hollows and walkways, and a box in which they and its formations matter. */
  carving(): { readonly primitives: Primitive[]; readonly box: Box }
  formations(): Primitive[]
}

interface RoomPart extends Part {
  readonly plan: RoomPlan
  pool(): Pool | null
}

interface LinkPart extends Part {
  readonly path: Vec3[]
}

const systems = /* @__PURE__ */ new RecentCache<string, CaveSystem>(2)

/** The system for some options. It is shared, since every chunk's task compiles its density anew. */
export function caveSystemOf(values: CavernsValues, path = 'caverns'): CaveSystem {
  return systems.get(JSON.stringify(values), () => new CaveSystem(planOf(values, path), path))
}

/** The rooms and passages of one seed. Its caches only save time: no answer depends on what was asked before. */
export class CaveSystem {
  readonly plan: Plan
  readonly grid: RoomGrid
  readonly graph: RoomGraph
  readonly biomes: BiomeMap
  readonly noiseSeed: number
  private readonly rooms = new RecentCache<string, RoomPart>(1024)
  private readonly links = new RecentCache<string, LinkPart>(1536)

  constructor(plan: Plan, path: string) {
    this.plan = plan
    this.grid = new RoomGrid(plan, path)
    this.graph = new RoomGraph(this.grid, path)
    this.biomes = new BiomeMap(this.grid)
    this.noiseSeed = Math.imul(plan.seed, 16)
  }

  /** The range of the cells whose rooms or links may matter in a box. */
  cellsAbout([xs, ys, zs]: Box): Box {
    const { spacing, storeyHeight, rooms } = this.plan
    // The widest relief, a formation, and the depth to which the density goes on changing.
    const margin = 16 + 2 * DEPTH
    const side = margin + (rooms.length > 0 ? 0.85 : 0.6) * spacing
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
    return [...parts].filter((part) => overlaps(part.carving().box, box))
  }

  primitivesIn(box: Box): Primitive[] {
    return this.partsIn(box)
      .flatMap((part) => [...part.carving().primitives, ...part.formations()])
      .filter((each) => touches(each, box))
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
      const [wide, deep] = [1.4 * radius, shape === 'chasm' ? footroom : 0]
      const air = boxAround([add(floor, [-wide, -deep - 3, -wide]), add(floor, [wide, headroom + 3, wide])])
      const site = {
        shapes: plan.biome.shapes,
        area: Math.PI * radius ** 2,
        spot: () =>
          add(add(floor, heading(random(0, 7)), 1.1 * radius * Math.sqrt(random(0.05, 1))), UP, random(1.2, 3)),
      }
      return { plan, pool, ...this.partOf(carve, air, site, random) }
    })
  }

  link(link: Link): LinkPart {
    return this.links.get(`${link.from} ${variantOf(link)}`, () => {
      const { seed, minPassage } = this.plan
      const ends = [this.room(link.from).plan, this.room(link.to).plan] as const
      const [shaping, random] = (['lobes', 'formations'] as const).map((purpose) =>
        randomFor(seed, purpose, link.from, 10 + variantOf(link)),
      )
      const others = (): Link[] =>
        ends.flatMap(({ cell }) => this.graph.node(cell).links()).filter(({ kind }) => kind !== 'shaft')
      const path =
        link.kind === 'shaft'
          ? shaftPath(ends, this.pathsFrom(others()), minPassage, shaping)
          : routeOf(this.graph, link)
      const carve = (): Shape[] =>
        link.kind === 'shaft'
          ? shaftShapes(path, ends, minPassage)
          : passageShapes(path, ends, link.kind === 'crawlway', minPassage, shaping)
      const site = {
        shapes: ends[Number(random() < 0.5)].biome.shapes,
        area: link.kind === 'passage' ? 1.3 * minPassage * levelDistance(ends[0].floor, ends[1].floor) : 0,
        spot: () =>
          add(add(path[Math.floor(random(0, path.length))], heading(random(0, 7)), 0.9 * minPassage), UP, 1.3),
      }
      return { path, ...this.partOf(carve, grown(boxAround(path), 2.5 * minPassage), site, random) }
    })
  }

  /** A link's path, starting in one of its two cells. */
  pathOf(link: Link, start: Cell): Vec3[] {
    const { path } = this.link(link)
    return isSameCell(link.from, start) ? path : path.toReversed()
  }

  private pathsFrom(links: readonly Link[]): Vec3[][] {
    return links.map((link) => this.link(link).path)
  }

  /** Formations are rooted within `air`. */
  private partOf(carve: () => Shape[], air: Box, site: Pick<Site, 'shapes' | 'area' | 'spot'>, random: Random): Part {
    const carving = once(() => {
      const primitives = carve().map(primitiveOf)
      const boxes = [boxOf(primitives), grown(air, FORMATION_REACH + DEPTH + 2)]
      const box: Box = air.map((_, axis) => [
        Math.min(boxes[0][axis][0], boxes[1][axis][0]),
        Math.max(boxes[0][axis][1], boxes[1][axis][1]),
      ])
      return { primitives, box }
    })
    const formations = once(() => {
      if (site.area === 0) return []
      const near = this.partsIn(air)
        .flatMap((part) => part.carving().primitives)
        .filter((each) => touches(each, air))
      const densityAt = ([x, y, z]: Vec3): number => densityOf(near, this.noiseSeed, this.groundAt(x, y, z), x, y, z)
      return formationsOf({ ...site, air, densityAt, clearances: near.filter(isClearance) }, random).map(primitiveOf)
    })
    return { carving, formations }
  }
}
