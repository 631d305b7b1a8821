import { cachedRock } from '../light/cachedRock.js'
import type { LightAtOptions, Lighting, LightSample } from '../light/lightAt.js'
import { lightAt } from '../light/lightAt.js'
import type { ValuesOf, Vec3 } from '../schema.js'
import { automatic, direction, isObject, number, parseNumber, record, vector } from '../schema.js'
import { add, normalized, scaled } from '../vector.js'
import type { CaveMap, Room } from './caverns/caveMap.js'
import { roomsIn } from './caverns/roomQuery.js'
import type { Density } from './density/density.js'
import { densityField } from './density/density.js'
import type { Box, DensityField, Interval } from './density/field.js'
import { boxAround, cornersOf, plainField } from './density/field.js'
import type { Brush } from './edits/brushes.js'
import { boundsField, cutTo, scalesOf } from './edits/brushes.js'
import type { EditHistory } from './edits/editHistory.js'
import type { Mined } from './edits/editing.js'
import { applyEdits, mine, stroke } from './edits/editing.js'
import type { Edit } from './edits/edits.js'
import { firstRock, outwardAt } from './raycast.js'
import { meshRegion } from './region.js'
import { rocksField } from './rocks/rocks.js'
import type { ScatterOptions, Spot } from './scatter.js'
import { scatterOn } from './scatter.js'
import { moveAndSlide } from './slide.js'
import type { TerrainSpace } from './space.js'
import type { SurfaceMesh } from './surface.js'

/** What decides where a terrain's rock is. */
export const shapeFields = {
  /** Where the rock is. Build one with `densities`. */
  density: densityField(),
  /** The side of a marching cube. Halving it gives finer rock and four times the triangles. */
  voxelSize: number(0.5, { min: 0.001, max: 1e4 }),
  /** A box, `{ min, max }`, to cut the terrain to. The whole box is meshed, at any distance. `null` is endless. */
  bounds: automatic({ ...boundsField, initial: boundsField.parse({}, 'bounds') }),
  /** Up to 16 kinds of rock: `{ name, where, biome, hardness, material, maps }`. `null` is the biomes' rocks, or else one. */
  rocks: automatic(rocksField),
}

export type ShapeValues = ValuesOf<typeof shapeFields>

export function boundedDensity({ density, bounds }: Pick<ShapeValues, 'density' | 'bounds'>): Density {
  return bounds ? cutTo(density, bounds) : density
}

export interface Hit<P = Vec3> {
  readonly point: P
  /** Out of the rock, of length 1. */
  readonly normal: P
  readonly distance: number
}

/** An upright capsule. `position` is its centre. */
export interface Character<P = Vec3> {
  readonly position: P
  readonly radius: number
  /** The total height, including both caps. */
  readonly height: number
  /** The steepest ground that it stands on, in radians. */
  readonly maxSlope?: number
  /** How far it is pulled down to stay on a floor that falls away. A move that rises is never pulled down. */
  readonly snap?: number
}

export interface Move<P = Vec3> {
  readonly position: P
  readonly isOnFloor: boolean
  readonly isOnWall: boolean
  readonly isOnCeiling: boolean
}

/** Queries and edits of a terrain's rock. Methods take points of type `P`, and return points of type `Q`. */
export interface TerrainShape<P = Vec3, Q = P> {
  /** Positive in rock. Near the surface it is roughly the distance inside it. */
  densityAt(point: P): number
  /** The unit normal, pointing out of the rock. */
  normalAt(point: P): Q
  /** The first rock along a ray. A ray that starts in rock hits at distance 0. */
  raycast(origin: P, direction: P, maxDistance?: number): Hit<Q> | null
  /** Where a character gets to if it tries to move by `displacement`, sliding along the rock. */
  moveAndSlide(character: Character<P>, displacement: P): Move<Q>
  /** The light that reaches a point, with shadows and bounces. The same rock and lights always give the same answer. */
  lightAt(point: P, options?: LightAtOptions<P>): LightSample
  /** Seeded points on the surface within a box, to place props at. */
  scatter(options: ScatterOptions<P>): Spot<Q>[]
  /** The rooms of `densities.caverns` whose `floor` is in a box. Other densities have none. */
  rooms(region: { min: P; max: P }): Room<Q>[]
  /** The name of the biome of `densities.caverns` at a point. Other densities give `null`. */
  biomeAt(point: P): string | null
  /** The surface in a box as one mesh at full detail, such as for `exportGlb` or a navigation mesh. */
  extract(region: { min: P; max: P }): SurfaceMesh
  dig(brush: Brush<P>): Edit
  /** With a `player`, the edit has a clock, and every terrain that applies it puts it in the same place among the others. */
  dig(brush: Brush<P> & { player?: string }): Edit
  fill(brush: Brush<P>): Edit
  /** What it adds is `rock`, or without one the rock that lies there by nature. */
  fill(brush: Brush<P> & { rock?: string; player?: string }): Edit
  smooth(brush: Brush<P>): Edit
  smooth(brush: Brush<P> & { player?: string }): Edit
  /** Digs the rock whose `hardness` is at most `strength`, by default all, and says how much of each has gone. */
  mine(brush: Brush<P> & { strength?: number; player?: string }): Mined
  /** Turns the rock in a brush into another. */
  paint(brush: Brush<P> & { rock: string; player?: string }): Edit
  /** The name of the rock at a point, or `null` in air. */
  rockAt(point: P): string | null
  readonly rockNames: string[]
  /** Applies saved or received edits. If any edit is invalid, none is applied. */
  apply(edits: Edit | readonly Edit[]): void
  /** `undo` and `redo` return false if there was nothing to undo or redo. */
  undo(): boolean
  redo(): boolean
  /** All the edits in force, oldest first. */
  readonly edits: Edit[]
}

const characterField = record({
  position: vector(),
  radius: number(undefined, { above: 0 }),
  height: number(undefined, { min: 0 }),
  maxSlope: number(0.9, { min: 0, max: 1.55 }),
  snap: number(0, { min: 0 }),
})

/** Every method calls `current` afresh, since the entity may have moved or changed. */
export function shapeOf<P, Q>(
  current: () => {
    history: EditHistory
    caves: CaveMap | undefined
    space: TerrainSpace<Q>
    changed(edit: Edit): void
    lighting?(): Partial<Lighting>
  },
): TerrainShape<P, Q> {
  const point = vector()

  function inWorld(): { field: DensityField; voxel: number; toPoint(point: Vec3): Q } {
    const {
      history: { field, deltas },
      space,
    } = current()
    const range = (box: Box): Interval => field.range(boxAround(cornersOf(box).map(space.toTerrain)))
    return {
      field: plainField((x, y, z) => field.at(...space.toTerrain([x, y, z])), range),
      voxel: deltas.voxelSize / Math.max(...scalesOf(space)),
      toPoint: space.toPoint,
    }
  }

  const historyMethod = (action: 'undo' | 'redo') => (): boolean => {
    const { history, changed } = current()
    const edit = history[action]()
    if (edit) changed(edit)
    return edit !== undefined
  }

  // No spread before a getter: V8 would keep the getter, and so its world, in a hidden class that outlives the object.
  return {
    apply: (edits) => applyEdits(current(), edits),
    dig: (brush) => stroke(current(), 'dig', brush),
    fill: (brush) => stroke(current(), 'fill', brush),
    smooth: (brush) => stroke(current(), 'smooth', brush),
    paint: (brush) => stroke(current(), 'paint', brush),
    mine: (brush) => mine(current(), brush),
    undo: historyMethod('undo'),
    redo: historyMethod('redo'),
    get edits() {
      return structuredClone(current().history.edits)
    },
    get rockNames() {
      return [...current().history.rockField.names]
    },
    rockAt(place) {
      const { history, space } = current()
      const at = space.toTerrain(point.parse(place, 'point'))
      return history.field.at(...at) > 0 ? history.rockField.nameAt(...at) : null
    },
    densityAt: (place) => inWorld().field.at(...point.parse(place, 'point')),
    normalAt(place) {
      const { field, voxel, toPoint } = inWorld()
      return toPoint(normalized(outwardAt(field, point.parse(place, 'point'), voxel / 8), [0, 1, 0]))
    },
    raycast(origin, rayDirection, maxDistance = Number.POSITIVE_INFINITY) {
      const { field, voxel, toPoint } = inWorld()
      if (maxDistance !== Number.POSITIVE_INFINITY) parseNumber(maxDistance, 'maxDistance', { min: 0 })
      const [start, heading] = [point.parse(origin, 'origin'), normalized(direction().parse(rayDirection, 'direction'))]
      const distance = firstRock(field, start, heading, maxDistance, voxel / 2)
      if (distance === null) return null
      const end = add(start, heading, distance)
      return {
        point: toPoint(end),
        normal: toPoint(normalized(outwardAt(field, end, voxel / 8), scaled(heading, -1))),
        distance,
      }
    },
    moveAndSlide(character, displacement) {
      const { field, voxel, toPoint } = inWorld()
      const { position, radius, height, maxSlope, snap } = isObject(character) ? character : ({} as Character<P>)
      const capsule = characterField.parse({ position, radius, height, maxSlope, snap }, 'character')
      const { center, ...contacts } = moveAndSlide(
        field,
        voxel,
        { ...capsule, center: capsule.position },
        point.parse(displacement, 'displacement'),
      )
      return { position: toPoint(center), ...contacts }
    },
    lightAt(place, options = {}) {
      const terrain = current()
      const { voxel } = inWorld()
      const rock = cachedRock(terrain.history, terrain.space, voxel)
      return lightAt(rock, voxel, point.parse(place, 'point'), options, terrain.lighting?.())
    },
    rooms(region) {
      const { caves, space } = current()
      return roomsIn(caves, region, space)
    },
    biomeAt(place) {
      const { caves, space } = current()
      const at = space.toTerrain(point.parse(place, 'point'))
      return caves?.biomeAt(at) ?? null
    },
    extract(region) {
      const { history, space } = current()
      return meshRegion(history.field, history.deltas.voxelSize, region, space)
    },
    scatter(options) {
      const { field, voxel, toPoint } = inWorld()
      return scatterOn(field, options as ScatterOptions, voxel).map((spot) => ({
        ...spot,
        point: toPoint(spot.point),
        normal: toPoint(spot.normal),
      }))
    },
  }
}
