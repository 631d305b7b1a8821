import type { Vec3 } from '../schema.js'
import { forEachPage, NO_BRICK } from './atlas.js'
import { BRICK_STATS } from './bounds/brickStats.js'
import { pagesAt } from './pyramid.js'
import { levelOf } from './sparse/voxelTextures.js'
import { pageTableDims, SPLAT, type SplatModel } from './splatModel.js'
import { gradeOf, ROUGHNESS_GRADES, type Roughness } from './step/roughness.js'

/**
 * The last byte of an entry is this times its code, plus its splat's level. The code of a page that shows is its grade
 * of roughness. The codes above those count the pages to the nearest that shows.
 */
export const CODE_UNIT = 16
const FARTHEST = 256 / CODE_UNIT - ROUGHNESS_GRADES

/** What a transfer function makes of a brick whose values lie between two shares of the range. */
export interface Classifier {
  isVisible(min: number, max: number): boolean
  readonly roughnessOf: Roughness
  /** Set where it is on fire: a page with a temperature above this shows whatever its values. */
  readonly glowsAbove?: number
}

export interface PageTable {
  readonly texels: Uint8Array
  readonly dims: Vec3
  /** The share of the finest pages that show, and the first and last of them along each axis. */
  readonly occupancy: number
  readonly first: Vec3
  readonly last: Vec3
  /** The share of those that has each grade of roughness. */
  readonly gradeShares: readonly number[]
}

export function codeOf({ texels }: PageTable, page: number): number {
  return Math.floor(texels[4 * page + 3] / CODE_UNIT)
}

/**
 * The octree flattened to a grid per level, so that a ray finds its splat in one fetch. A page has its brick's place in
 * the atlas, or its uniform value and then 255; then its code. `stats` are from `brickStatsOf`.
 */
export function createPageTable(model: SplatModel, stats: Float32Array, classifier: Classifier): PageTable {
  const { splats, levels, spacing } = model
  const voxel = Math.min(...spacing) / Math.max(...model.dims.map((count, axis) => count * spacing[axis]))
  const dims = pageTableDims(model.dims, levels)
  const texels = new Uint8Array(dims[0] * dims[1] * dims[2] * 4)
  const words = new Uint32Array(texels.buffer)
  const [first, last]: Vec3[] = [[...dims], [-1, -1, -1]]
  const gradeCounts: number[] = Array(ROUGHNESS_GRADES).fill(0)
  let slice = 0

  for (const level of levels) {
    const pages = pagesAt(model.dims, level)
    const entries = new Uint32Array(pages[0] * pages[1] * pages[2])
    const distances = new Uint8Array(entries.length)
    const grades = new Uint8Array(entries.length)
    for (let at = 0; at < splats.length; at += SPLAT.stride) {
      const own = splats[at + SPLAT.level]
      if (splats[at + SPLAT.isLeaf] ? own < level : own !== level) continue
      const whole = Math.round(splats[at + SPLAT.mean] * 255 * 255)
      const layer = splats[at + SPLAT.brick + 2]
      const x = layer === NO_BRICK ? Math.floor(whole / 255) : splats[at + SPLAT.brick]
      const y = layer === NO_BRICK ? whole % 255 : splats[at + SPLAT.brick + 1]
      const min = splats[at + SPLAT.min]
      const max = splats[at + SPLAT.max]
      const distance = classifier.isVisible(min, max) ? 0 : FARTHEST
      // A coarser brick spreads its bend over more of this level's samples.
      const bend = stats[(at / SPLAT.stride) * BRICK_STATS.stride + BRICK_STATS.bend] / 2 ** (own - level)
      const grade = distance > 0 ? 0 : gradeOf(classifier.roughnessOf(min, max, bend, voxel * 2 ** level))
      forEachPage(pages, [splats[at], splats[at + 1], splats[at + 2]], own - level, (page) => {
        entries[page] = x | (y << 8) | (layer << 16) | ((own - level) << 24)
        distances[page] = distance
        grades[page] = grade
      })
    }
    showFire(model, classifier.glowsAbove, level, distances)
    spreadDistances(distances, pages)
    for (let z = 0, page = 0; z < pages[2]; z++, slice++) {
      for (let y = 0; y < pages[1]; y++) {
        for (let x = 0; x < pages[0]; x++, page++) {
          const code = distances[page] > 0 ? ROUGHNESS_GRADES - 1 + distances[page] : grades[page]
          words[(slice * dims[1] + y) * dims[0] + x] = entries[page] | ((code * CODE_UNIT) << 24)
          if (level !== levels[0] || distances[page] > 0) continue
          gradeCounts[code]++
          for (let axis = 0; axis < 3; axis++) {
            const place = axis === 0 ? x : axis === 1 ? y : z
            first[axis] = Math.min(first[axis], place)
            last[axis] = Math.max(last[axis], place)
          }
        }
      }
    }
  }
  const shown = gradeCounts.reduce((sum, count) => sum + count)
  const occupancy = pagesAt(model.dims, levels[0]).reduce((share, count) => share / count, shown)
  return { texels, dims, occupancy, first, last, gradeShares: gradeCounts.map((count) => count / (shown || 1)) }
}

/** Sets the distance of each page of a level that glows to 0. */
function showFire(
  { dims, heat }: SplatModel,
  glowsAbove: number | undefined,
  level: number,
  distances: Uint8Array,
): void {
  if (!heat || glowsAbove === undefined) return
  const [pages, [across, down]] = [pagesAt(dims, level), pagesAt(heat.dims, 0)]
  const rise = levelOf(heat.dims, dims) - level
  const show = (page: number): void => {
    distances[page] = 0
  }
  heat.pagePeaks.forEach((byte, page) => {
    if (byte * heat.peak <= 255 * glowsAbove) return
    const place = [page % across, Math.floor(page / across) % down, Math.floor(page / (across * down))]
    forEachPage(pages, rise < 0 ? place.map((part) => part >> -rise) : place, Math.max(rise, 0), show)
  })
}

/** Turns zeros into the chessboard distance to the nearest zero, one axis at a time. */
export function spreadDistances(distances: Uint8Array, dims: Vec3): void {
  for (let axis = 0, stride = 1; axis < 3; stride *= dims[axis++]) {
    const size = dims[axis]
    const before = distances.slice()
    for (let at = 0; at < distances.length; at++) {
      const place = Math.floor(at / stride) % size
      let best = before[at]
      for (let reach = 1; reach < best && reach < size; reach++) {
        if (place >= reach) best = Math.min(best, Math.max(reach, before[at - reach * stride]))
        if (place + reach < size) best = Math.min(best, Math.max(reach, before[at + reach * stride]))
      }
      distances[at] = best
    }
  }
}
