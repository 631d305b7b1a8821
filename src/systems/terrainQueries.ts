import { type Matrix, Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { direction as directionField, parseNumber, vector } from '../core/schema.js'
import type { DensityField } from '../core/terrain/field.js'
import { firstRock, outwardAt } from '../core/terrain/raycast.js'

import { moveAndSlide } from '../core/terrain/slide.js'

export interface Point {
  readonly x: number
  readonly y: number
  readonly z: number
}

export interface TerrainHit {
  readonly point: Vector3
  /** Out of the rock, of length 1. */
  readonly normal: Vector3
  readonly distance: number
}

/** An upright capsule. `position` is its centre. */
export interface Character {
  readonly position: Point
  readonly radius: number
  /** From end to end. */
  readonly height: number
  /** The steepest ground that it stands on, in radians. */
  readonly maxSlope?: number
}

export interface Move {
  readonly position: Vector3
  readonly isOnFloor: boolean
  readonly isOnWall: boolean
  readonly isOnCeiling: boolean
}

/** Questions to an entity's terrain, in world space. The answers come from its density, not from what is meshed. */
export interface Terrain {
  /** Positive in rock. Near the surface it is roughly the distance inside it. */
  densityAt(point: Point): number
  /** The first rock along a ray. One that starts in rock hits at distance 0. */
  raycast(origin: Point, direction: Point, maxDistance?: number): TerrainHit | null
  /** Where a character gets to if it tries to move by `displacement`, sliding along the rock. */
  moveAndSlide(character: Character, displacement: Point): Move
}

export interface TerrainState {
  readonly field: DensityField
  readonly voxelSize: number
  readonly worldFromTerrain: Matrix
}

/** An endless ray is followed for this many voxels. */
const LONGEST_RAY = 100_000

export function createTerrainQueries(current: () => TerrainState): Terrain {
  const pointOf = (point: Point, name: string): Vector3 => new Vector3(...vector().parse(point, name))
  return {
    densityAt(point) {
      const { field, worldFromTerrain } = current()
      return field.at(
        ...Vector3.TransformCoordinates(pointOf(point, 'point'), worldFromTerrain.clone().invert()).asArray(),
      )
    },
    moveAndSlide({ position, radius, height, maxSlope = 0.9 }, displacement) {
      const { field, worldFromTerrain } = current()
      const terrainFromWorld = worldFromTerrain.clone().invert()
      const local = new Vector3()
      const at = (x: number, y: number, z: number): number =>
        field.at(...Vector3.TransformCoordinatesFromFloatsToRef(x, y, z, terrainFromWorld, local).asArray())
      const capsule = { center: vector().parse(position, 'position'), radius, height, maxSlope }
      const { center, ...contacts } = moveAndSlide(at, capsule, vector().parse(displacement, 'displacement'))
      return { position: new Vector3(...center), ...contacts }
    },
    raycast(origin, direction, maxDistance = Number.POSITIVE_INFINITY) {
      const { field, voxelSize, worldFromTerrain } = current()
      if (maxDistance !== Number.POSITIVE_INFINITY) parseNumber(maxDistance, 'maxDistance', { min: 0 })
      const terrainFromWorld = worldFromTerrain.clone().invert()
      const from = pointOf(origin, 'origin')
      const heading = new Vector3(...directionField().parse(direction, 'direction')).normalize()
      const start = Vector3.TransformCoordinates(from, terrainFromWorld)
      const along = Vector3.TransformNormal(heading, terrainFromWorld)
      const voxel = voxelSize / along.length()
      const distance = firstRock(
        field,
        start.asArray(),
        along.asArray(),
        Math.min(maxDistance, LONGEST_RAY * voxel),
        voxel / 2,
      )
      if (distance === null) return null
      const outward = new Vector3(...outwardAt(field, start.add(along.scale(distance)).asArray(), voxelSize / 8))
      const normal = Vector3.TransformNormal(outward, terrainFromWorld.transpose())
      return {
        point: from.add(heading.scale(distance)),
        normal: normal.length() > 0 ? normal.normalize() : heading.negate(),
        distance,
      }
    },
  }
}
