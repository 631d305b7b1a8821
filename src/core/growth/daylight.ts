import { entryOf } from '../collections.js'
import type { Vec3 } from '../schema.js'
import { withoutCaverns } from '../terrain/caverns/distant.js'
import type { Density } from '../terrain/density/density.js'
import { compileDensity } from '../terrain/density/operations.js'
import { blockKey } from '../terrain/edits/deltas.js'

const RAYS = 24
/** In cells: from one probe to the next, how far a ray must be clear to see the sky, and its shortest step. */
const [SPACING, REACH, LEAST_STEP] = [4, 128, 1.5]

const KEPT_PROBES = 50_000

/** By density and cell. Blocks and chunks overlap, and a worker keeps its density from task to task. */
const known = new WeakMap<Density, Map<number, Map<number, number>>>()

/** A Fibonacci spiral over the upper half of the sky, denser overhead by the cosine, so that all rays count alike. */
const DIRECTIONS = Array.from({ length: RAYS }, (_, i): Vec3 => {
  const [across, turn] = [Math.sqrt((i + 0.5) / RAYS), 2.399963 * i]
  return [across * Math.cos(turn), Math.sqrt(1 - across ** 2), across * Math.sin(turn)]
})

/** The share of the sky that points in the air see, blended from those probes of a lattice that are in the air too. */
export function daylightOf(density: Density, cell: number): (x: number, y: number, z: number) => number {
  const spacing = SPACING * cell
  const probes = entryOf(
    entryOf(known, density, () => new Map<number, Map<number, number>>()),
    cell,
    () => new Map(),
  )
  if (probes.size > KEPT_PROBES) probes.clear()
  const filled = withoutCaverns(density)
  const [whole, land] = [density, filled].map(compileDensity)
  const densityAt = (x: number, y: number, z: number): number => {
    const ofLand = land.at(x, y, z)
    return ofLand > 0 && filled !== density ? whole.at(x, y, z) : ofLand
  }

  function isClear(x: number, y: number, z: number, [dx, dy, dz]: Vec3): boolean {
    for (let far = cell; far < REACH * cell; ) {
      const depth = densityAt(x + far * dx, y + far * dy, z + far * dz)
      if (depth > 0) return false
      far += Math.max(Math.min(-depth, 2 * far), LEAST_STEP * cell)
    }
    return true
  }

  function probeAt(i: number, j: number, k: number): number {
    const [x, y, z] = [i * spacing, j * spacing, k * spacing]
    return densityAt(x, y, z) > 0 ? -1 : DIRECTIONS.filter((direction) => isClear(x, y, z, direction)).length / RAYS
  }

  return (x, y, z) => {
    const [u, v, w] = [x / spacing, y / spacing, z / spacing]
    let [sum, weights] = [0, 1e-6]
    for (let corner = 0; corner < 8; corner++) {
      const i = Math.floor(u) + (corner & 1)
      const j = Math.floor(v) + ((corner >> 1) & 1)
      const k = Math.floor(w) + (corner >> 2)
      const share = entryOf(probes, blockKey(i, j, k), () => probeAt(i, j, k))
      const weight = share < 0 ? 0 : (1 - Math.abs(u - i)) * (1 - Math.abs(v - j)) * (1 - Math.abs(w - k))
      sum += weight * share
      weights += weight
    }
    return sum / weights
  }
}
