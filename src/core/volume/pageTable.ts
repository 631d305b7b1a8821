import type { Vec3 } from '../schema.js'
import { forEachPage, NO_BRICK } from './atlas.js'
import { pagesAt } from './pyramid.js'
import { pageTableDims, SPLAT, type SplatModel } from './splatModel.js'

/** The last byte of an entry is this times its distance to a page that shows, plus its splat's level. */
export const DISTANCE_UNIT = 16
const FARTHEST = 256 / DISTANCE_UNIT - 1

export interface PageTable {
  readonly texels: Uint8Array
  readonly dims: Vec3
  /** The share of the finest pages that show, and the first and last of them along each axis. */
  readonly occupancy: number
  readonly first: Vec3
  readonly last: Vec3
}

/**
 * The octree flattened to a grid per level, so that a ray finds its splat in one fetch. A page has its brick's place in
 * the atlas, or its uniform value and then 255; then the distance in pages to the nearest page that shows.
 */
export function createPageTable(model: SplatModel, isVisible: (min: number, max: number) => boolean): PageTable {
  const { splats, levels } = model
  const dims = pageTableDims(model.dims, levels)
  const texels = new Uint8Array(dims[0] * dims[1] * dims[2] * 4)
  const words = new Uint32Array(texels.buffer)
  const [first, last]: Vec3[] = [[...dims], [-1, -1, -1]]
  let [slice, occupancy] = [0, 0]

  for (const level of levels) {
    const pages = pagesAt(model.dims, level)
    const entries = new Uint32Array(pages[0] * pages[1] * pages[2])
    const distances = new Uint8Array(entries.length)
    for (let at = 0; at < splats.length; at += SPLAT.stride) {
      const own = splats[at + SPLAT.level]
      if (splats[at + SPLAT.isLeaf] ? own < level : own !== level) continue
      const whole = Math.round(splats[at + SPLAT.mean] * 255 * 255)
      const brick = splats.subarray(at + SPLAT.brick, at + SPLAT.brick + 3)
      const [x, y, z] = brick[2] === NO_BRICK ? [Math.floor(whole / 255), whole % 255, NO_BRICK] : brick
      const distance = isVisible(splats[at + SPLAT.min], splats[at + SPLAT.max]) ? 0 : FARTHEST
      forEachPage(pages, splats.subarray(at, at + 3), own - level, (page) => {
        entries[page] = x | (y << 8) | (z << 16) | ((own - level) << 24)
        distances[page] = distance
      })
    }
    spreadDistances(distances, pages)
    for (let z = 0, page = 0; z < pages[2]; z++, slice++) {
      for (let y = 0; y < pages[1]; y++) {
        for (let x = 0; x < pages[0]; x++, page++) {
          words[(slice * dims[1] + y) * dims[0] + x] = entries[page] | ((distances[page] * DISTANCE_UNIT) << 24)
          if (level !== levels[0] || distances[page] > 0) continue
          occupancy += 1 / entries.length
          ;[x, y, z].forEach((place, axis) => {
            first[axis] = Math.min(first[axis], place)
            last[axis] = Math.max(last[axis], place)
          })
        }
      }
    }
  }
  return { texels, dims, occupancy, first, last }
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
