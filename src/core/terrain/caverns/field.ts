import { RecentCache } from '../../collections.js'
import type { Address } from '../../wasm/kernels.js'
import type { Batch, Box, DensityField, Interval } from '../density/field.js'
import { fillLinear } from '../density/sources.js'
import type { CaveSystem } from './caveSystem.js'
import { caveSystemOf } from './caveSystem.js'
import type { CavernsValues } from './options.js'
import type { Primitive } from './primitives.js'
import { DEPTH, densityOf, PRIMITIVE_FLOATS, rangeOf, touches } from './primitives.js'
import { cellsIn, countCells } from './roomGrid.js'

/** The sides of the cubes by which primitives are listed: for single points, and for boxes. */
const [BLOCK, REGION] = [4, 32]
/** A box that spans more regions than this is not worth bounding. */
const MOST_REGIONS = 64
/** In a box of more regions than this, a batch may be a few far-flung points, so only their own regions are built. */
const FEW_REGIONS = 8

const fields = /* @__PURE__ */ new WeakMap<CaveSystem, DensityField>()

export function cavernsField(values: CavernsValues): DensityField {
  const system = caveSystemOf(values)
  const field = fields.get(system) ?? fieldOf(system)
  fields.set(system, field)
  return field
}

const cubeAt = (place: number[], side: number): Box => place.map((part) => [part * side, (part + 1) * side])
const regionsOf = (box: Box): Box => box.map(([min, max]) => [Math.floor(min / REGION), Math.floor(max / REGION)])

function fieldOf(system: CaveSystem): DensityField {
  const { ground } = system.grid
  const regions = new RecentCache<string, Primitive[]>(1024)
  const blocks = new RecentCache<string, Primitive[]>(4096)
  let last = { i: Number.NaN, j: 0, k: 0, primitives: [] as Primitive[] }

  const inRegion = (place: number[]): Primitive[] =>
    regions.get(place.join(), () => system.primitivesIn(cubeAt(place, REGION)))

  function primitivesIn(box: Box, places: Iterable<number[]> = cellsIn(regionsOf(box))): Primitive[] {
    const found = new Set<Primitive>()
    for (const place of places) for (const each of inRegion(place)) if (touches(each, box)) found.add(each)
    return [...found]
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
    const [i, j, k] = [Math.floor(x / BLOCK), Math.floor(y / BLOCK), Math.floor(z / BLOCK)]
    if (i !== last.i || j !== last.j || k !== last.k) {
      const primitives = blocks.get(`${i},${j},${k}`, () => {
        const box = cubeAt([i, j, k], BLOCK)
        return inRegion([x, y, z].map((part) => Math.floor(part / REGION))).filter((each) => touches(each, box))
      })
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
        const primitives = primitivesIn(
          box,
          countCells(regionsOf(box)) > FEW_REGIONS ? regionsOfBatch(batch) : undefined,
        )
        const table = workspace.allocate(4 * PRIMITIVE_FLOATS * primitives.length)
        const near = workspace.allocate(4 * primitives.length)
        const floats = new Float32Array(workspace.buffer, table, PRIMITIVE_FLOATS * primitives.length)
        for (const [i, each] of primitives.entries()) floats.set(each, i * PRIMITIVE_FLOATS)
        fillGround(out, batch, box)
        workspace.kernels.caverns(out, bytes, ...points, table, primitives.length, near, system.noiseSeed)
      }),
  }
}

function boxOfBatch({ workspace, bytes, points }: Batch): Box {
  return points.map((address) => {
    const values = new Float32Array(workspace.buffer, address, bytes / 4)
    let [min, max] = [values[0], values[0]]
    for (let i = 1; i < values.length; i++) {
      if (values[i] < min) min = values[i]
      else if (values[i] > max) max = values[i]
    }
    return [min, max]
  })
}

function regionsOfBatch({ workspace, bytes, points }: Batch): Iterable<number[]> {
  const [xs, ys, zs] = points.map((address) => new Float32Array(workspace.buffer, address, bytes / 4))
  const places = new Map<string, number[]>()
  for (let n = 0, last = [Number.NaN]; n < xs.length; n++) {
    const [i, j, k] = [Math.floor(xs[n] / REGION), Math.floor(ys[n] / REGION), Math.floor(zs[n] / REGION)]
    if (i === last[0] && j === last[1] && k === last[2]) continue
    last = [i, j, k]
    places.set(last.join(), last)
  }
  return places.values()
}
