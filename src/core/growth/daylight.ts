import { entryOf } from '../collections.js'
import type { Vec3 } from '../schema.js'
import type { DensityField } from '../terrain/density/field.js'
import { blockKey } from '../terrain/edits/deltas.js'

const RAYS = 24
/** In cells: from one probe to the next, how far a ray must be clear to see the sky, and its shortest step. */
const [SPACING, REACH, LEAST_STEP] = [4, 128, 1.5]

/** A Fibonacci spiral over the upper half of the sky, denser overhead by the cosine, so that all rays count alike. */
const DIRECTIONS = Array.from({ length: RAYS }, (_, i): Vec3 => {
  const [across, turn] = [Math.sqrt((i + 0.5) / RAYS), 2.399963 * i]
  return [across * Math.cos(turn), Math.sqrt(1 - across ** 2), across * Math.sin(turn)]
})

/** The share of the sky that points in the air see, blended from those probes of a lattice that are in the air too. */
export function daylightOf(field: DensityField, cell: number): (x: number, y: number, z: number) => number {
  const spacing = SPACING * cell
  const probes = new Map<number, number>()

  function isClear(x: number, y: number, z: number, [dx, dy, dz]: Vec3): boolean {
    for (let far = cell; far < REACH * cell; ) {
      const density = field.at(x + far * dx, y + far * dy, z + far * dz)
      if (density > 0) return false
      far += Math.max(Math.min(-0.7 * density, far), LEAST_STEP * cell)
    }
    return true
  }

  function probeAt(i: number, j: number, k: number): number {
    const [x, y, z] = [i * spacing, j * spacing, k * spacing]
    return field.at(x, y, z) > 0 ? -1 : DIRECTIONS.filter((direction) => isClear(x, y, z, direction)).length / RAYS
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
