import { clamp } from '../../scalar.js'
import type { Vec3 } from '../../schema.js'
import { withWorkspace } from '../../wasm/kernels.js'
import type { CaveMap } from '../caverns/caveMap.js'
import { caveMapOf } from '../caverns/roomQuery.js'
import type { Density } from '../density/density.js'
import type { Box, DensityField } from '../density/field.js'
import { compileDensity } from '../density/operations.js'
import type { PackedPaint } from './paint.js'
import { PAINT_MARGIN, Paint } from './paint.js'
import type { RockLayout } from './rockLayout.js'

/** Points as one array for each axis. */
export type PointList = readonly [xs: Float32Array, ys: Float32Array, zs: Float32Array]

/** Points are evaluated this many at a time, so that the intermediate arrays stay in the processor's cache. */
const BATCH = 1024
/** The step of a gradient's forward differences, in voxels. It is short, so that it seldom crosses a vein's crest. */
const GRADIENT_STEP = 1 / 8

/** What a worker needs to tell the rocks apart. */
export interface RockRequest {
  readonly density: Density
  readonly voxelSize: number
  readonly rocks: RockLayout
  /** The painted blocks that affect the region in question. */
  readonly paint?: PackedPaint
}

export function rockFieldOf({ density, voxelSize, rocks, paint }: RockRequest): RockField {
  const caves = rocks.places.some(({ biome }) => biome !== null) ? caveMapOf(density) : undefined
  return new RockField(rocks, caves, new Paint(voxelSize, paint))
}

/** Which rock is where. It answers for air too, with the rock that would be there. It is a live view of the paint. */
export class RockField {
  readonly names: readonly string[]
  private readonly paint: Paint
  private readonly places: readonly { rock: number; where: DensityField | null; biome?: DensityField }[]

  constructor({ names, places }: RockLayout, caves: CaveMap | undefined, paint: Paint) {
    const biomes = new Map(places.map(({ biome }) => [biome, biome === null ? undefined : caves?.biomeField(biome)]))
    this.names = names
    this.paint = paint
    this.places = places.map(({ rock, where, biome }) => ({
      rock,
      where: where && compileDensity(where),
      biome: biomes.get(biome),
    }))
  }

  nameAt(x: number, y: number, z: number): string {
    const { layers, voxelSize } = this.paint
    const isPainted = (name: string): boolean =>
      (layers.get(name)?.interpolate(x, y, z) ?? 0) > PAINT_MARGIN * voxelSize
    return (
      this.names.findLast(isPainted) ??
      this.names[
        this.places.findLast(({ biome, where }) => [biome, where].every((field) => !field || field.at(x, y, z) > 0))
          ?.rock ?? 0
      ]
    )
  }

  /** The index of the rock at each point. */
  indicesAt(points: PointList): Uint8Array {
    const indices = new Uint8Array(points[0].length)
    this.forEachRegion(points, 0, (rock, depths) => {
      for (let i = 0; i < depths.length; i++) if (depths[i] > 0) indices[i] = rock
    })
    return indices
  }

  /**
   * For each group of rocks, about how far each point is inside it, within ±`limit`. A group that is `limit` or more
   * from every point may be left out. `groups` has each rock's group; by default each rock is its own.
   */
  depthsAt(points: PointList, limit: number, groups = this.names.map((_, rock) => rock)): Map<number, Float32Array> {
    const { length } = points[0]
    const found = new Map([[groups[0], new Float32Array(length).fill(limit)]])
    this.forEachRegion(points, limit, (rock, depths) => {
      if (!found.has(groups[rock])) found.set(groups[rock], new Float32Array(length).fill(-limit))
      for (const [group, own] of found) {
        if (group === groups[rock]) for (let i = 0; i < length; i++) own[i] = Math.max(own[i], depths[i])
        else for (let i = 0; i < length; i++) own[i] = Math.min(own[i], -depths[i])
      }
    })
    return found
  }

  /** Visits the places and the paints that come within `limit` of a point, lowest first. At 0 only signs are right. */
  private forEachRegion(points: PointList, limit: number, visit: (rock: number, depths: Float32Array) => void): void {
    const { layers, voxelSize } = this.paint
    const [xs, ys, zs] = points
    if (xs.length === 0) return
    const box = boundsOf(points)
    const biomes = biomeDepthsAt(new Set(this.places.flatMap(({ biome }) => biome ?? [])), points, box, limit || 1)
    const isNear = (depths?: Float32Array): depths is Float32Array => depths?.some((depth) => depth > -limit) ?? false
    for (const { rock, where, biome } of this.places) {
      const within = biome ? biomes.get(biome) : new Float32Array(xs.length).fill(limit || 1)
      if (!isNear(within)) continue
      let depths = within
      if (where) {
        depths = limit > 0 ? distancesAt(where, points, GRADIENT_STEP * voxelSize, limit) : samplePoints(where, points)
        for (let i = 0; i < depths.length; i++) depths[i] = Math.min(depths[i], within[i])
      }
      if (isNear(depths)) visit(rock, depths)
    }
    for (const [rock, name] of this.names.entries()) {
      const layer = layers.get(name)
      if (!layer?.keysIn(box).length) continue
      const depths = xs.map((x, i) => {
        const stored = layer.interpolate(x, ys[i], zs[i])
        const depth = stored > 0 ? stored - PAINT_MARGIN * voxelSize : Number.NEGATIVE_INFINITY
        return limit > 0 ? clamp(depth, -limit, limit) : depth
      })
      visit(rock, depths)
    }
  }
}

/**
 * How far each point is inside each of the biomes that are in a box. Their fields are slow, but are distances already, up
 * to the end of their range; and a point that is that deep in one biome is far from all the others.
 */
export function biomeDepthsAt(
  biomes: Iterable<DensityField>,
  [xs, ys, zs]: PointList,
  box: Box,
  limit: number,
): Map<DensityField, Float32Array> {
  const found = new Map<DensityField, Float32Array>()
  const isSettled = new Uint8Array(xs.length)
  for (const biome of biomes) {
    const [lowest, highest] = biome.range(box)
    if (highest <= 0) continue
    const depths = new Float32Array(xs.length).fill(-limit)
    for (let i = 0; i < depths.length; i++) {
      if (isSettled[i]) continue
      const depth = lowest === highest ? highest : biome.at(xs[i], ys[i], zs[i])
      isSettled[i] = Number(depth >= highest)
      if (depth > lowest || depth > 0) depths[i] = isSettled[i] ? limit : clamp(depth, -limit, limit)
    }
    found.set(biome, depths)
  }
  return found
}

export function boundsOf(points: PointList): Box {
  return points.map((parts) => {
    let [min, max] = [parts[0], parts[0]]
    for (const part of parts) {
      if (part < min) min = part
      if (part > max) max = part
    }
    return [min, max]
  })
}

/** A field over the length of its gradient, which near its zeros is the distance from them (Gabriel Taubin, 1991). */
export function distancesAt(field: DensityField, points: PointList, step: number, limit: number): Float32Array {
  const values = samplePoints(field, points)
  const [dx, dy, dz] = [0, 1, 2].map((axis) => samplePoints(field, points, [0, 0, 0].with(axis, step) as Vec3))
  for (let i = 0; i < values.length; i++) {
    const value = values[i]
    const slope = Math.sqrt((dx[i] - value) ** 2 + (dy[i] - value) ** 2 + (dz[i] - value) ** 2) / step
    values[i] = slope > 0 ? clamp(value / slope, -limit, limit) : value > 0 ? limit : -limit
  }
  return values
}

export function samplePoints(field: DensityField, points: PointList, shift: Vec3 = [0, 0, 0]): Float32Array {
  const values = new Float32Array(points[0].length)
  withWorkspace((workspace) => {
    const [out, ...addresses] = [0, 1, 2, 3].map(() => workspace.allocate(4 * BATCH))
    for (let first = 0; first < values.length; first += BATCH) {
      const count = Math.min(BATCH, values.length - first)
      for (const [axis, address] of addresses.entries()) {
        const parts = new Float32Array(workspace.buffer, address, count)
        const [source, by] = [points[axis], shift[axis]]
        for (let i = 0; i < count; i++) parts[i] = source[first + i] + by
      }
      field.fill(out, { workspace, bytes: 4 * count, points: addresses as Vec3 })
      values.set(new Float32Array(workspace.buffer, out, count), first)
    }
  })
  return values
}
