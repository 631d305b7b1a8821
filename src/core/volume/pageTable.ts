import { toHalf } from '../scalar.js'
import type { Vec3 } from '../schema.js'
import type { Splat, SplatModel } from './splatModel.js'

const FARTHEST = 255

/**
 * The octree flattened to a grid, so that a ray finds its splat in one fetch. Each page has four half floats: its
 * brick's place in the atlas, or −1 and its uniform value; then the distance in pages to the nearest visible one.
 */
export function createPageTable({ pages, splats }: SplatModel, isVisible: (splat: Splat) => boolean): Uint16Array {
  const texels = new Uint16Array(pages[0] * pages[1] * pages[2] * 4)
  const distances = new Uint8Array(texels.length / 4)
  for (const splat of splats) {
    const entry = (splat.brick ?? [-1, splat.mean, 0]).map(toHalf)
    const distance = isVisible(splat) ? 0 : FARTHEST
    const [x1, y1, z1] = splat.corner.map((place, axis) => Math.min(place + splat.side, pages[axis]))
    for (let z = splat.corner[2]; z < z1; z++) {
      for (let y = splat.corner[1]; y < y1; y++) {
        for (let x = splat.corner[0]; x < x1; x++) {
          const page = (z * pages[1] + y) * pages[0] + x
          texels.set(entry, page * 4)
          distances[page] = distance
        }
      }
    }
  }
  spreadDistances(distances, pages)
  for (let page = 0; page < distances.length; page++) texels[page * 4 + 3] = toHalf(distances[page])
  return texels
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
