// Casts, keeps and reads rock maps: the shadow maps of the rock round a light.

import { clamp, mix } from '../scalar.js'
import type { Vec3 } from '../schema.js'
import type { Box } from '../terrain/density/field.js'
import { distanceToBox } from '../terrain/layout.js'
import { add, normalized } from '../vector.js'
import type { RockMap } from './layout.js'
import { ROCK_FADE_END, ROCK_FADE_START, ROCK_LIFT, ROCK_LIFT_SLOPE, ROCK_MAP } from './layout.js'
import type { RockField } from './rockField.js'

const CORNERS = ROCK_MAP + 1
/** A light is moved out of rock that is up to this many voxels deep. In deeper rock it lights nothing. */
const DEEPEST_LIGHT = 1.5
/** A map is cast from at least this many voxels off the rock, or every bump of the wall would throw a long shadow. */
const CLEARANCE = 0.5
const KEPT_MAPS = 384

const DIRECTIONS = Float32Array.from(
  Array.from({ length: CORNERS ** 2 }, (_, corner) => {
    const [u, v] = [corner % CORNERS, Math.floor(corner / CORNERS)].map((index) => (2 * index) / ROCK_MAP - 1)
    const y = 1 - Math.abs(u) - Math.abs(v)
    return normalized(y >= 0 ? [u, y, v] : [fold(v, u), y, fold(u, v)])
  }).flat(),
)

/** One coordinate of the octahedron's lower half, folded out to the map's corners or back. */
function fold(other: number, own: number): number {
  return (1 - Math.abs(other)) * (own < 0 ? -1 : 1)
}

interface CastMap {
  readonly origin: Vec3
  readonly range: number
  /** Each corner once, which is a quarter of the size of the texels. */
  readonly corners: Uint8Array
}

/** The maps of the lights that were last asked for. */
export class RockMaps {
  private readonly maps = new Map<string, CastMap>()

  constructor(private readonly rock: RockField) {}

  get bytes(): number {
    return this.maps.size * CORNERS ** 2
  }

  edit(boxes: readonly Box[]): void {
    for (const [key, { origin, range }] of this.maps) {
      const reach = range + 2 * (DEEPEST_LIGHT + CLEARANCE) * this.rock.step
      if (boxes.some((box) => distanceToBox(this.rock.levelAt(range).changedBy(box), origin) < reach))
        this.maps.delete(key)
    }
  }

  /** A light's map, written to `texels`. */
  of(position: Vec3, range: number, texels = new Uint8Array(4 * ROCK_MAP ** 2)): RockMap {
    const key = `${position} ${range}`
    const map = this.maps.get(key) ?? cast(this.rock, position, range)
    this.maps.delete(key)
    this.maps.set(key, map)
    if (this.maps.size > KEPT_MAPS) this.maps.delete(this.maps.keys().next().value as string)
    const { corners } = map
    for (let j = 0, to = 0; j < ROCK_MAP; j++) {
      for (let i = 0, from = j * CORNERS; i < ROCK_MAP; i++, from++, to += 4) {
        texels[to] = corners[from]
        texels[to + 1] = corners[from + 1]
        texels[to + 2] = corners[from + CORNERS]
        texels[to + 3] = corners[from + CORNERS + 1]
      }
    }
    return { origin: [...map.origin], range, texels }
  }
}

function cast(rock: RockField, position: Vec3, range: number): CastMap {
  const corners = new Uint8Array(CORNERS ** 2)
  const origin = airBeside(rock, position)
  if (!origin) return { origin: [...position], range, corners }
  const [x, y, z] = origin
  for (let i = 0; i < corners.length; i++) {
    const distance = rock.cast(x, y, z, DIRECTIONS[3 * i], DIRECTIONS[3 * i + 1], DIRECTIONS[3 * i + 2], range)
    corners[i] = Math.min(Math.ceil((255 * distance) / range), 255)
  }
  return { origin, range, corners }
}

/** The nearest place to `position` that is clear of the rock, along the density's gradient. */
function airBeside(rock: RockField, position: Vec3): Vec3 | undefined {
  const normal: Vec3 = [0, 0, 0]
  rock.normalAt(...position, normal)
  const along = (voxels: number): Vec3 => add(position, normal, voxels * rock.step)
  for (let out = -CLEARANCE; out <= DEEPEST_LIGHT; out += 1 / 16) {
    if (rock.isRock(...along(out))) continue
    // A crack may be too narrow for the clearance.
    return [along(out + CLEARANCE), along(Math.max(out, 0))].find((place) => !rock.isRock(...place))
  }
  return undefined
}

/** The share of a light that the rock lets through to a surface. With a normal of 0, the point is in the air. */
export function rockVisibility(map: RockMap, point: Vec3, normal: Vec3, voxelSize: number): number {
  const { origin, range, texels } = map
  let x = point[0] - origin[0]
  let y = point[1] - origin[1]
  let z = point[2] - origin[2]
  const lift = ROCK_LIFT * voxelSize + ROCK_LIFT_SLOPE * Math.sqrt(x * x + y * y + z * z)
  x += lift * normal[0]
  y += lift * normal[1]
  z += lift * normal[2]
  const sum = Math.abs(x) + Math.abs(y) + Math.abs(z) || 1
  const u = (((y >= 0 ? x / sum : fold(z / sum, x)) + 1) * ROCK_MAP) / 2
  const v = (((y >= 0 ? z / sum : fold(x / sum, z)) + 1) * ROCK_MAP) / 2
  const i = Math.min(Math.floor(u), ROCK_MAP - 1)
  const j = Math.min(Math.floor(v), ROCK_MAP - 1)
  const at = 4 * (j * ROCK_MAP + i)
  const fade = (ROCK_FADE_END - ROCK_FADE_START) * voxelSize
  const depth = (Math.sqrt(x * x + y * y + z * z) - ROCK_FADE_START * voxelSize) / fade
  const unit = range / 255 / fade
  const low = mix(clamp(depth - texels[at] * unit, 0, 1), clamp(depth - texels[at + 1] * unit, 0, 1), u - i)
  const high = mix(clamp(depth - texels[at + 2] * unit, 0, 1), clamp(depth - texels[at + 3] * unit, 0, 1), u - i)
  return 1 - mix(low, high, v - j)
}
