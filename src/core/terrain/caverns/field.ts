import { entryOf, RecentCache } from '../../collections.js'
import type { Address } from '../../wasm/kernels.js'
import type { Batch, Box, DensityField, Interval } from '../density/field.js'
import { fillLinear } from '../density/sources.js'
import type { CaveSystem, Part } from './caveSystem.js'
import { caveSystemOf } from './caveSystem.js'
import type { CavernsValues } from './options.js'
import type { Primitive } from './primitives.js'
import { DEPTH, densityOf, PRIMITIVE_FLOATS, rangeOf } from './primitives.js'
import { cellsIn, countCells } from './roomGrid.js'

/** The side of the cubes by which rooms and links are listed. */
const REGION = 32
/** Primitives are listed for cubes of this side, for single points; and for boxes rounded out to it, for batches. */
const BLOCK = 4
/** A box that spans more regions than this is not worth bounding. */
const MOST_REGIONS = 64
/** In a box of more regions than this, a batch may be a few far-flung points, so only their own regions are built. */
const FEW_REGIONS = 27

const fields = /* @__PURE__ */ new WeakMap<CaveSystem, DensityField>()

export function cavernsField(values: CavernsValues): DensityField {
  const system = caveSystemOf(values)
  const field = fields.get(system) ?? fieldOf(system)
  fields.set(system, field)
  return field
}

const cubeAt = (place: number[], side: number): Box => place.map((part) => [part * side, (part + 1) * side - 1e-9])
const regionsOf = (box: Box): Box => box.map(([min, max]) => [Math.floor(min / REGION), Math.floor(max / REGION)])

function fieldOf(system: CaveSystem): DensityField {
  const { ground } = system.grid
  const regions = new RecentCache<string, Part[]>(512)
  const blocks = new RecentCache<string, Primitive[]>(4096)
  const tables = new RecentCache<string, Float32Array>(16)
  let last = { i: Number.NaN, j: 0, k: 0, primitives: [] as Primitive[] }

  /** The primitives that matter anywhere in a box. */
  function primitivesIn(box: Box): Primitive[] {
    const parts = new Set<Part>()
    for (const place of cellsIn(regionsOf(box)))
      for (const part of regions.get(place.join(), () => system.partsIn(cubeAt(place, REGION)))) parts.add(part)
    const found: Primitive[] = []
    for (const part of parts) part.gather(box, found)
    return found
  }

  function tableFor(batch: Batch, box: Box): Float32Array {
    if (countCells(regionsOf(box)) > FEW_REGIONS)
      return tableOf([...new Set(regionsOfBatch(batch).flatMap(primitivesIn))])
    const rounded: Box = box.map(([min, max]) => [Math.floor(min / BLOCK) * BLOCK, Math.floor(max / BLOCK + 1) * BLOCK])
    return tables.get(rounded.join(), () => tableOf(primitivesIn(rounded)))
  }

  function groundIn(box: Box): Interval {
    if (!ground) return [DEPTH, DEPTH]
    const [low, high] = ground.hills.range(box)
    return [ground.height + low - box[1][1], ground.height + high - box[1][0]]
  }

  function fillGround(out: Address, batch: Batch, box: Box): void {
    const { workspace, bytes } = batch
    if (!ground || groundIn(box)[0] >= DEPTH) {
      workspace.kernels.fill(out, bytes, DEPTH)
      return
    }
    const hills = workspace.allocate(bytes)
    ground.hills.fill(hills, batch)
    fillLinear(out, [0, -1, 0], ground.height, batch)
    workspace.kernels.addScaled(out, bytes, hills, 1)
  }

  function at(x: number, y: number, z: number): number {
    const i = Math.floor(x / BLOCK)
    const j = Math.floor(y / BLOCK)
    const k = Math.floor(z / BLOCK)
    if (i !== last.i || j !== last.j || k !== last.k) {
      const primitives = blocks.get(`${i},${j},${k}`, () => primitivesIn(cubeAt([i, j, k], BLOCK)))
      last = { i, j, k, primitives }
    }
    return densityOf(last.primitives, system.noiseSeed, system.groundAt(x, y, z), x, y, z)
  }

  return {
    at,
    range(box) {
      if (countCells(system.cellsAbout(box)) === 0) return rangeOf([], groundIn(box), box)
      return countCells(regionsOf(box)) > MOST_REGIONS
        ? [Math.min(groundIn(box)[0], -DEPTH), DEPTH]
        : rangeOf(primitivesIn(box), groundIn(box), box)
    },
    fill: (out, batch) =>
      batch.workspace.scoped(() => {
        const { workspace, bytes, points } = batch
        const box = boxOfBatch(batch)
        const floats = tableFor(batch, box)
        const count = floats.length / PRIMITIVE_FLOATS
        const [table, lists] = [workspace.allocate(floats.byteLength), workspace.allocate(12 * count)]
        new Float32Array(workspace.buffer, table, floats.length).set(floats)
        fillGround(out, batch, box)
        workspace.kernels.caverns(out, bytes, ...points, table, count, lists, system.noiseSeed)
      }),
  }
}

function tableOf(primitives: readonly Primitive[]): Float32Array {
  const table = new Float32Array(PRIMITIVE_FLOATS * primitives.length)
  for (let i = 0; i < primitives.length; i++) table.set(primitives[i], i * PRIMITIVE_FLOATS)
  return table
}

function boxOfBatch({ workspace, bytes, points }: Batch): Box {
  const address = workspace.allocate(32)
  workspace.kernels.boxAround(address, bytes, ...points)
  const corners = new Float32Array(workspace.buffer, address, 8)
  return [0, 1, 2].map((axis) => [corners[axis], corners[4 + axis]])
}

/** For each region that has some of a batch's points, the box round those. */
function regionsOfBatch({ workspace, bytes, points }: Batch): Box[] {
  const parts = points.map((address) => new Float32Array(workspace.buffer, address, bytes / 4))
  const boxes = new Map<string, [number, number][]>()
  for (let n = 0; n < bytes / 4; n++) {
    const point = parts.map((values) => values[n])
    const key = point.map((part) => Math.floor(part / REGION)).join()
    const box = entryOf(boxes, key, () => point.map((part): [number, number] => [part, part]))
    for (const [axis, ends] of box.entries()) {
      ends[0] = Math.min(ends[0], point[axis])
      ends[1] = Math.max(ends[1], point[axis])
    }
  }
  return [...boxes.values()]
}
