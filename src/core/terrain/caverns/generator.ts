import { FieldError, type Vec3 } from '../../schema.js'
import { add } from '../../vector.js'
import type { CavernsDensity, Density } from '../density/density.js'
import { isInBox } from '../density/field.js'
import type { CaveMap, Room } from './caveMap.js'
import { caveSystemOf } from './caveSystem.js'
import { cavernsCode } from './code.js'
import { cavernsField } from './field.js'
import { DEPTH } from './primitives.js'
import { type Cell, cellsIn, countCells, isSameCell } from './roomGrid.js'

/** The most places for a room that one query may visit. */
const MOST_CELLS = 30_000
/** Points to stand on are this far above the floor, so that they are in the air. */
const LIFT: Vec3 = [0, 0.05, 0]

/** From now on any density may have caverns in it. */
export function installCaverns(): void {
  cavernsCode.installed ??= { fieldOf: cavernsField, mapOf, landOf }
}

function landOf(density: CavernsDensity): Density {
  return caveSystemOf(density).grid.ground?.land ?? { type: 'constant', value: DEPTH }
}

function mapOf(density: CavernsDensity): CaveMap {
  const system = caveSystemOf(density)

  function roomAt(cell: Cell): Room {
    const { plan, pool } = system.room(cell)
    const exits = system.graph
      .node(cell)
      .links()
      .map((link) => ({
        to: system.room(isSameCell(link.from, cell) ? link.to : link.from).plan.id,
        kind: link.kind,
        path: system.pathOf(link, cell).map((point) => add(point, LIFT)),
        isWalkable: link.kind === 'passage',
      }))
    const { id, shape, floor, radius, biome } = plan
    return { id, shape, floor: add(floor, LIFT), radius, biome: biome.name, pool: pool(), exits }
  }

  return {
    biomes: density.biomes,
    spacing: system.plan.spacing,
    biomeAt: (point) => system.biomes.at(point).name,
    biomeField: (name) => system.biomes.fieldOf(name),
    rooms(box) {
      const range = system.grid.cellsNear(box)
      if (countCells(range) > MOST_CELLS)
        throw new FieldError(
          'region',
          `is too large to list: it has places for ${countCells(range)} rooms, and the most is ${MOST_CELLS}. Take it in parts`,
        )
      return (countCells(range) > 0 ? cellsIn(range) : [])
        .filter((cell) => isInBox(add(system.graph.node(cell).floor, LIFT), box) && system.graph.node(cell).isRoom())
        .map(roomAt)
    },
  }
}
