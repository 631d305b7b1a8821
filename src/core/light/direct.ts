// The light that reaches surfels and probes straight from lamps and suns.

import type { Vec3 } from '../schema.js'
import type { Box } from '../terrain/density/field.js'
import { distanceToBox } from '../terrain/layout.js'
import { scaled } from '../vector.js'
import type { AirProbes } from './airProbes.js'
import { attenuation } from './lamps.js'
import type { LightSource, RockMap } from './layout.js'
import { ROCK_MAP } from './layout.js'
import type { Probes } from './probes.js'
import { FACES, fibonacciDirection } from './rayPattern.js'
import type { RockField } from './rockField.js'
import type { RockMaps } from './rockMap.js'
import { rockVisibility } from './rockMap.js'
import type { Surfels } from './surfels.js'

/** A probe at the edge of a sunbeam tests the sun from these places round it, in spacings. */
const PENUMBRA = Array.from({ length: 7 }, (_, i) => scaled(fibonacciDirection(i, 7), 0.5))

/** Shadows are tested this many samples off the rock, since its sampled face is not quite its real one. */
const LIFT = 0.25

export interface Sun {
  /** The strongest directional light. */
  readonly source?: LightSource
  /** How much of it reaches each probe in the air. */
  readonly shares: Float32Array
}

/** The red, green and blue that a white surface would show at each surfel. */
export function directLight(
  surfels: Surfels,
  lights: readonly LightSource[],
  sun: Sun,
  grid: Probes,
  maps: RockMaps,
  voxelSize: number,
): Float32Array {
  const light = new Float32Array(3 * surfels.count)
  const box = boundsOf(surfels.points)
  const texels = new Uint8Array(4 * ROCK_MAP ** 2)
  for (const source of lights) {
    const { type, color, position, range } = source
    if (type === 'ambient' || color.every((part) => part === 0)) continue
    if (type === 'directional')
      addSun(light, surfels, source, grid.rock, source === sun.source ? sun.shares : undefined)
    else if (distanceToBox(box, position) < range)
      addLamp(light, surfels, source, () => maps.of(position, range, texels), grid, voxelSize)
  }
  return light
}

function boundsOf(points: Float32Array): Box {
  return [0, 1, 2].map((axis) => {
    let [min, max] = [Infinity, -Infinity]
    for (let at = axis; at < points.length; at += 3) {
      min = Math.min(min, points[at])
      max = Math.max(max, points[at])
    }
    return [min, max]
  })
}

/** Writes the place from which a surfel's shadow is tested. `at` is 3 × its number. */
function lift({ points, normals }: Surfels, at: number, level: RockField, out: Vec3): void {
  for (let axis = 0; axis < 3; axis++) out[axis] = points[at + axis] + LIFT * level.step * normals[at + axis]
}

function addSun(light: Float32Array, surfels: Surfels, sun: LightSource, rock: RockField, shares?: Float32Array): void {
  const { points, normals, owners, distances } = surfels
  const [dx, dy, dz] = scaled(sun.direction, -1)
  const from: Vec3 = [0, 0, 0]
  for (let at = 0; at < points.length; at += 3) {
    const cosine = dx * normals[at] + dy * normals[at + 1] + dz * normals[at + 2]
    if (cosine <= 0) continue
    const distance = distances[at / 3]
    // No ray is needed right under a probe that is in full sun with all its neighbours.
    const isSunlit = distance < 2 * rock.step && shares?.[owners[at / 3]] === 1
    if (!isSunlit) {
      const level = rock.levelAt(distance)
      lift(surfels, at, level, from)
      if (level.isRock(from[0], from[1], from[2]) || level.cast(from[0], from[1], from[2], dx, dy, dz) < Infinity)
        continue
    }
    for (let part = 0; part < 3; part++) light[at + part] += (sun.color[part] * cosine) / Math.PI
  }
}

function addLamp(
  light: Float32Array,
  surfels: Surfels,
  lamp: LightSource,
  castMap: () => RockMap,
  { rock, spacing }: Probes,
  voxelSize: number,
): void {
  const { points, normals, distances } = surfels
  const [x, y, z] = lamp.position
  const rangeSquared = lamp.range ** 2
  const [point, normal, toLight] = [0, 1, 2].map((): Vec3 => [0, 0, 0])
  let map: RockMap | undefined
  for (let at = 0; at < points.length; at += 3) {
    const dx = x - points[at]
    const dy = y - points[at + 1]
    const dz = z - points[at + 2]
    const squared = dx * dx + dy * dy + dz * dz
    if (squared >= rangeSquared) continue
    const facing = dx * normals[at] + dy * normals[at + 1] + dz * normals[at + 2]
    if (facing <= 0) continue
    const distance = Math.sqrt(squared)
    toLight[0] = dx / distance
    toLight[1] = dy / distance
    toLight[2] = dz / distance
    for (let axis = 0; axis < 3; axis++) normal[axis] = normals[at + axis]
    lift(surfels, at, rock.levelAt(distances[at / 3]), point)
    map ??= castMap()
    // One point stands for the whole surfel, so it must not catch the peak of an inverse square.
    const arriving = attenuation(lamp, toLight, Math.max(distance, 0.4 * spacing))
    const share = (arriving * rockVisibility(map, point, normal, voxelSize) * facing) / (distance * Math.PI)
    for (let part = 0; part < 3; part++) light[at + part] += lamp.color[part] * share
  }
}

export function sunOf(grid: Probes, air: AirProbes, lights: readonly LightSource[]): Sun {
  const shares = new Float32Array(air.count).fill(1)
  const strength = ({ color }: LightSource): number => color[0] + color[1] + color[2]
  const [sun] = lights.filter(({ type }) => type === 'directional').sort((a, b) => strength(b) - strength(a))
  if (!sun) return { shares }
  const [dx, dy, dz] = scaled(sun.direction, -1)
  const { rock, spacing, sunlit } = grid
  const place: Vec3 = [0, 0, 0]
  grid.traceSun([dx, dy, dz])
  for (let i = 0; i < air.count; i++) {
    const own = sunlit[air.probes[i]]
    shares[i] = own
    let isAtEdge = false
    for (let face = 0; face < FACES; face++) {
      const next = air.neighbour(i, face)
      isAtEdge ||= next >= 0 && sunlit[air.probes[next]] !== own
    }
    if (!isAtEdge) continue
    grid.placeOf(air.probes[i], place)
    let tests = 1
    for (const offset of PENUMBRA) {
      const x = place[0] + spacing * offset[0]
      const y = place[1] + spacing * offset[1]
      const z = place[2] + spacing * offset[2]
      if (rock.isRock(x, y, z)) continue
      tests++
      if (rock.cast(x, y, z, dx, dy, dz) === Infinity) shares[i]++
    }
    shares[i] /= tests
  }
  return { source: sun, shares }
}
