// Writes a cascade's light as texels, and reads it back as the shaders do.

import type { Vec3 } from '../schema.js'
import { add, dot, scaled } from '../vector.js'
import type { AirProbes } from './airProbes.js'
import { CHANNELS, GREEN, RED, totalOf } from './ambientCube.js'
import type { ProbeGrid } from './layout.js'
import { LEAST_AIR, PROBE_LAYERS, PROBE_LIFT, PROBES } from './layout.js'
import type { Probes } from './probes.js'
import { PROBE_COUNT } from './probes.js'
import { FACES } from './rayPattern.js'

const LAYER_BYTES = 4 * PROBE_COUNT
/** Cube roots as bytes, indexed by the fourth root, which is far quicker to take. */
const ROOT_STEPS = 4096
const CUBE_ROOTS = Uint8Array.from({ length: ROOT_STEPS + 1 }, (_, i) => 255 * (i / ROOT_STEPS) ** (4 / 3) + 0.5)

function cubeRootByte(share: number): number {
  return CUBE_ROOTS[(ROOT_STEPS * Math.sqrt(Math.sqrt(share)) + 0.5) | 0]
}

export function encodeGrid(
  { first, spacing }: Probes,
  air: AirProbes,
  { sky, indirect, sun }: Record<'sky' | 'indirect' | 'sun', Float32Array>,
): ProbeGrid {
  let brightest = 0
  for (let at = 0; at < indirect.length; at += CHANNELS)
    for (let face = at; face < at + FACES; face++) if (indirect[face] > brightest) brightest = indirect[face]
  const scale = brightest || 1
  const texels = new Uint8Array(PROBE_LAYERS * LAYER_BYTES)
  for (let i = 0; i < air.count; i++) {
    const texel = 4 * air.probes[i]
    for (let face = 0; face < FACES; face++) {
      const at = (face >> 1) * LAYER_BYTES + texel + (face & 1)
      texels[at] = 255 * Math.sqrt(Math.min(sky[FACES * i + face], 1)) + 0.5
      texels[at + 2] = cubeRootByte(indirect[CHANNELS * i + face] / scale)
    }
    const total = totalOf(indirect, CHANNELS * i)
    const at = 3 * LAYER_BYTES + texel
    texels[at] = 255 * (total > 0 ? indirect[CHANNELS * i + RED] / total : 1 / 3) + 0.5
    texels[at + 1] = 255 * (total > 0 ? indirect[CHANNELS * i + GREEN] / total : 1 / 3) + 0.5
    texels[at + 2] = 255 * sun[i] + 0.5
    texels[at + 3] = 255
  }
  return { first: [...first], spacing, scale, texels }
}

export interface ProbeLight {
  /** The shares of the ambient light and of the sun that arrive. */
  readonly sky: number
  readonly sun: number
  readonly indirect: Vec3
}

/** The light on a surface. With a normal of 0, the point is in the air and all six faces count alike. */
export function probeLightAt(grid: ProbeGrid, point: Vec3, normal: Vec3): ProbeLight {
  const place = add(add(scaled(point, 1 / grid.spacing), normal, PROBE_LIFT), grid.first, -1)
  const filtered = filter(grid.texels, place)
  const values = filtered.map((value) => value / Math.max(filtered[15], LEAST_AIR))
  const isInAir = dot(normal, normal) === 0
  let [sky, sum] = [0, 0]
  for (let face = 0; face < FACES; face++) {
    const weight = isInAir ? 1 / FACES : Math.max(normal[face >> 1] * (face & 1 ? -1 : 1), 0) ** 2
    const at = 4 * (face >> 1) + (face & 1)
    sky += weight * values[at] ** 2
    sum += weight * values[at + 2] ** 3
  }
  const [red, green, sun] = values.slice(12)
  return { sky, sun, indirect: scaled([red, green, Math.max(1 - red - green, 0)], sum * grid.scale) }
}

/** The channels of all layers from 0 to 1, filtered trilinearly and clamped to the grid's border. */
function filter(texels: Uint8Array, place: Vec3): number[] {
  const values = new Array<number>(4 * PROBE_LAYERS).fill(0)
  for (let corner = 0; corner < 8; corner++) {
    let [probe, weight] = [0, 1 / 255]
    for (const [axis, part] of place.entries()) {
      const index = Math.floor(part) + ((corner >> axis) & 1)
      weight *= 1 - Math.abs(part - index)
      probe += Math.min(Math.max(index, 0), PROBES - 1) * PROBES ** axis
    }
    for (let i = 0; i < values.length; i++) values[i] += weight * texels[(i >> 2) * LAYER_BYTES + 4 * probe + (i & 3)]
  }
  return values
}
