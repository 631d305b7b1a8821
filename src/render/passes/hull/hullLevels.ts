import type { TriangleBuffers } from '../../../gpu/triangleBuffers.js'
import type { Medium } from '../../media/medium.js'

/** Setting a triangle up takes about as long as a tighter hull saves this many rays. */
const RAYS_PER_TRIANGLE = 4

export interface HullLevel {
  readonly buffers: TriangleBuffers
  readonly triangleCount: number
}

/** A hull that only bounds its medium, so that a looser one gives the same picture. `buffers` are the loosest. */
export interface BoundingHull extends NonNullable<Medium['hull']> {
  /** From the tightest to the loosest. */
  readonly levels: readonly HullLevel[]
}

/** The triangles to draw for a tile of this many rays. */
export function trianglesOf(hull: Medium['hull'] | BoundingHull, rays: number): TriangleBuffers | undefined {
  const levels = hull && 'levels' in hull ? hull.levels : []
  return (levels.find(({ triangleCount }) => triangleCount * RAYS_PER_TRIANGLE <= rays) ?? hull)?.buffers
}
