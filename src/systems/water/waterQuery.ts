import { type Vec3, vector } from '../../core/schema.js'

/** The water or lava at a point. */
export interface WaterSample {
  /** The entity of the `Water`, or of the `Biomes`. */
  readonly entity: number
  readonly kind: 'water' | 'lava'
  /** How far the point is below the surface. */
  readonly depth: number
  /** The height of the surface in the world. */
  readonly level: number
}

export interface WaterBody {
  sampleAt(point: Vec3): WaterSample | null
}

/** Where pools overlap, the one with the highest surface counts. */
export function waterAt(bodies: Iterable<WaterBody>, place: unknown): WaterSample | null {
  const point = vector().parse(place, 'point')
  let deepest: WaterSample | null = null
  for (const body of bodies) {
    const sample = body.sampleAt(point)
    if (sample && !(deepest && deepest.depth >= sample.depth)) deepest = sample
  }
  return deepest
}
