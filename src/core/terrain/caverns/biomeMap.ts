import { RecentCache } from '../../collections.js'
import { noise } from '../../noise.js'
import { clamp } from '../../scalar.js'
import type { Vec3 } from '../../schema.js'
import { choice } from '../../schema.js'
import { add, dot } from '../../vector.js'
import type { Box, DensityField } from '../density/field.js'
import { grown, plainField } from '../density/field.js'
import type { BiomeValues } from './options.js'
import { pickWeighted, randomFor } from './random.js'
import type { Cell, RoomGrid } from './roomGrid.js'
import { cellsIn, countCells, isSameCell } from './roomGrid.js'

/** How far from a border the field goes on growing, and how far noise moves the border. */
const [BORDER, WOBBLE] = [3, 2.5]
/** A cell's site is this many storeys above its floor, so that a room is wholly in its own biome. */
const SITE_HEIGHT = 0.3

interface Site {
  readonly point: Vec3
  readonly biome: BiomeValues
}

/** Several sites, with three numbers for each point. */
interface Sites {
  readonly biomes: readonly BiomeValues[]
  readonly points: Float64Array
}

const around = (cell: Cell): Cell[] => cellsIn(cell.map((place) => [place - 1, place + 1]))

/** Cells take their biomes from coarse Voronoi regions, and a point takes that of the nearest cell. */
export class BiomeMap {
  private readonly grid: RoomGrid
  private readonly sites = new RecentCache<string, Site>(8192)
  private readonly neighbourhoods = new RecentCache<string, Sites>(256)
  private last?: { readonly cell: Cell; readonly sites: Sites }

  constructor(grid: RoomGrid) {
    this.grid = grid
  }

  ofCell(cell: Cell): BiomeValues {
    return this.siteOf(cell).biome
  }

  at([x, y, z]: Vec3): BiomeValues {
    const { biomes } = this.grid.plan
    return biomes.find((biome) => this.depthIn(biome, x, y, z) >= 0) ?? biomes[0]
  }

  fieldOf(name: string): DensityField {
    const { biomes } = this.grid.plan
    const names = biomes.map((each) => each.name)
    const biome = biomes[names.indexOf(choice(names).parse(name, 'biome'))]
    return plainField(
      (x, y, z) => this.depthIn(biome, x, y, z),
      (box) => {
        const found = this.biomesIn(box)
        return [found.every((each) => each === biome) ? BORDER : -BORDER, found.includes(biome) ? BORDER : -BORDER]
      },
    )
  }

  private biomesIn(box: Box): BiomeValues[] {
    const [first, last] = [0, 1].map((end) => this.cellAt(box[0][end], box[1][end], box[2][end]))
    const range = grown(
      first.map((place, axis) => [place, last[axis]]),
      1,
    )
    return countCells(range) > 512 ? this.grid.plan.biomes : cellsIn(range).map((cell) => this.ofCell(cell))
  }

  private depthIn(biome: BiomeValues, x: number, y: number, z: number): number {
    const { biomes, points } = this.sitesRound(this.cellAt(x, y, z))
    if (biomes.length === 1 || !biomes.includes(biome)) return biomes[0] === biome ? BORDER : -BORDER
    const shift = WOBBLE * noise(0.13 * x, 0.13 * y, 0.13 * z, this.grid.plan.seed)
    const movedX = x + shift
    const movedY = y + 0.4 * shift
    const movedZ = z - shift
    let own = Number.POSITIVE_INFINITY
    let other = Number.POSITIVE_INFINITY
    for (let i = 0; i < biomes.length; i++) {
      const dx = movedX - points[3 * i]
      const dy = movedY - points[3 * i + 1]
      const dz = movedZ - points[3 * i + 2]
      const square = dx * dx + dy * dy + dz * dz
      if (biomes[i] !== biome) other = Math.min(other, square)
      else own = Math.min(own, square)
    }
    return clamp((Math.sqrt(other) - Math.sqrt(own)) / 2, -BORDER, BORDER)
  }

  private cellAt(x: number, y: number, z: number): Cell {
    return this.grid.nearestCell([x, y - SITE_HEIGHT * this.grid.plan.storeyHeight, z])
  }

  /** The 27 nearest sites, or one of them if all are in one biome. */
  private sitesRound(cell: Cell): Sites {
    if (this.last && isSameCell(this.last.cell, cell)) return this.last.sites
    const sites = this.neighbourhoods.get(cell.join(), () => {
      const all = around(cell).map((each) => this.siteOf(each))
      const kept = all.every(({ biome }) => biome === all[0].biome) ? [all[0]] : all
      return { biomes: kept.map(({ biome }) => biome), points: Float64Array.from(kept.flatMap(({ point }) => point)) }
    })
    this.last = { cell, sites }
    return sites
  }

  private siteOf(cell: Cell): Site {
    const { grid } = this
    return this.sites.get(cell.join(), () => {
      const [floor, own] = [grid.floorOf(cell), grid.ownRoomAt(cell)?.biome]
      const biome = grid.plan.biomes.find(({ name }) => name === own) ?? this.biomeOfRegion(cell, -floor[1])
      return { point: add(floor, [0, SITE_HEIGHT * grid.plan.storeyHeight, 0]), biome }
    })
  }

  private biomeOfRegion(cell: Cell, depth: number): BiomeValues {
    const { seed, biomes, biomeSize } = this.grid.plan
    if (biomes.length === 1 || (this.grid.ground && cell[1] > this.grid.extent[1][1])) return biomes[0]
    const place = cell.map((part) => part / biomeSize) as Vec3
    let nearest = { region: cell, square: Number.POSITIVE_INFINITY }
    for (const region of around(place.map((part) => Math.round(part) + 0) as Cell)) {
      const random = randomFor(seed, 'biome', region)
      const stray = isSameCell(region, [0, 0, 0]) ? 0 : 0.45
      const offset = add(add(region, place, -1), [random(-1, 1), random(-1, 1), random(-1, 1)], stray)
      if (dot(offset, offset) < nearest.square) nearest = { region, square: dot(offset, offset) }
    }
    const weightOf = (biome: BiomeValues): number =>
      !biome.depth || (depth >= biome.depth[0] && depth <= biome.depth[1]) ? biome.weight : 0
    return isSameCell(nearest.region, [0, 0, 0])
      ? biomes[0]
      : pickWeighted(biomes, weightOf, randomFor(seed, 'biome', nearest.region, 1))
  }
}
