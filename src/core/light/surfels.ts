// Merges the places that the probes' rays hit into surface elements, so that each is lit once.

import { cellKey, scramble } from '../noise.js'
import type { Vec3 } from '../schema.js'
import type { AirProbes } from './airProbes.js'
import { PROBES } from './layout.js'
import type { Probes } from './probes.js'
import { SKY } from './probes.js'
import { DIRECTIONS, RAYS } from './rayPattern.js'

export interface Surfels {
  readonly count: number
  /** The surfel that each ray of each casting probe hits, or `SKY`. */
  readonly ofRays: Uint16Array
  /** Three floats each. */
  readonly points: Float32Array
  readonly normals: Float32Array
  /** The nearest probe that sees each, from which it takes its sky and indirect light. */
  readonly owners: Int32Array
  /** How far that probe is, which tells in which field of rock the surfel lies. */
  readonly distances: Float32Array
}

const MOST_SURFELS = SKY
const TABLE_SIZE = 2 ** 17
/** Surfels that are outside the grid or far along a ray are this many times as wide. */
const FAR_CELLS = 3

export function surfelsOf(grid: Probes, air: AirProbes): Surfels {
  const ofRays = new Uint16Array(RAYS * air.casters)
  let nearestRays: Int32Array | undefined
  for (let size = grid.spacing; !nearestRays; size *= 2) nearestRays = merge(grid, air, size, ofRays)
  const count = nearestRays.length
  const [points, normals] = [new Float32Array(3 * count), new Float32Array(3 * count)]
  const distances = new Float32Array(count)
  const owners = nearestRays.map((ray) => ray / RAYS)
  const point: Vec3 = [0, 0, 0]
  const normal: Vec3 = [0, 0, 0]
  for (let surfel = 0; surfel < count; surfel++) {
    const ray = nearestRays[surfel] % RAYS
    const probe = air.probes[owners[surfel]]
    const distance = grid.distanceOf(grid.hits[RAYS * probe + ray])
    const at = 3 * (RAYS * air.patterns[owners[surfel]] + ray)
    const rock = grid.rock.levelAt(distance)
    distances[surfel] = distance
    grid.originOf(probe, point)
    for (let axis = 0; axis < 3; axis++) point[axis] += distance * DIRECTIONS[at + axis]
    rock.normalAt(point[0], point[1], point[2], normal)
    for (let axis = 0; axis < 3; axis++) {
      points[3 * surfel + axis] = point[axis]
      normals[3 * surfel + axis] = normal[axis]
    }
  }
  return { count, ofRays, points, normals, owners, distances }
}

/**
 * Hits are one surfel if they lie in one cell, face the same way and are seen from connected air, so that a sealed room
 * shares none with its outside. Returns each surfel's shortest ray, or nothing if cells of this size give too many.
 */
function merge(grid: Probes, air: AirProbes, size: number, ofRays: Uint16Array): Int32Array | undefined {
  const { hits, rock } = grid
  const { components } = air
  const table = new Uint16Array(TABLE_SIZE).fill(SKY)
  const keys = new Int32Array(4 * MOST_SURFELS)
  const nearestRays = new Int32Array(MOST_SURFELS)
  const nearestHits = new Uint16Array(MOST_SURFELS).fill(SKY)
  const [middleX, middleY, middleZ] = grid.first.map((first) => (first + (PROBES - 1) / 2) * grid.spacing)
  const halfSide = (PROBES / 2 + 1) * grid.spacing
  const origin: Vec3 = [0, 0, 0]
  let count = 0
  for (let i = 0; i < air.casters; i++) {
    const probe = air.probes[i]
    grid.originOf(probe, origin)
    for (let ray = 0, at = 3 * RAYS * air.patterns[i]; ray < RAYS; ray++, at += 3) {
      const hit = hits[RAYS * probe + ray]
      ofRays[RAYS * i + ray] = SKY
      if (hit === SKY) continue
      const distance = grid.distanceOf(hit)
      const u = origin[0] + distance * DIRECTIONS[at]
      const v = origin[1] + distance * DIRECTIONS[at + 1]
      const w = origin[2] + distance * DIRECTIONS[at + 2]
      const isFar =
        distance > rock.ownReach ||
        Math.max(Math.abs(u - middleX), Math.abs(v - middleY), Math.abs(w - middleZ)) > halfSide
      const perCell = 1 / (isFar ? FAR_CELLS * size : size)
      // Cells are centred on the probes, so that a floor at a round height does not lie between two.
      const x = Math.floor(u * perCell + 0.45) | 0
      const y = Math.floor(v * perCell + 0.45) | 0
      const z = Math.floor(w * perCell + 0.45) | 0
      const kind = (components[i] << 4) | (isFar ? 8 : 0) | (hit & 7)
      let slot = scramble(cellKey(x, y, z, kind)) & (TABLE_SIZE - 1)
      let surfel = table[slot]
      while (surfel !== SKY) {
        const key = 4 * surfel
        if (keys[key] === x && keys[key + 1] === y && keys[key + 2] === z && keys[key + 3] === kind) break
        slot = (slot + 1) & (TABLE_SIZE - 1)
        surfel = table[slot]
      }
      if (surfel === SKY) {
        if (count === MOST_SURFELS) return undefined
        surfel = table[slot] = count++
        keys[4 * surfel] = x
        keys[4 * surfel + 1] = y
        keys[4 * surfel + 2] = z
        keys[4 * surfel + 3] = kind
      }
      ofRays[RAYS * i + ray] = surfel
      if (hit >= nearestHits[surfel]) continue
      nearestHits[surfel] = hit
      nearestRays[surfel] = RAYS * i + ray
    }
  }
  return nearestRays.subarray(0, count)
}
