import { volumeOf } from './mesh.ts'

/** From left to right: a constant, a gentle slope, and ripples with a ball of missing values in them. */
function scanAt(x, y, z) {
  if (Math.hypot(x - 60, y - 8, z - 4) < 3) return Number.NaN
  const ripples = Math.max(x - 49, 0) * Math.sin(0.7 * x) * Math.cos(0.5 * y + 0.3 * z)
  return -200 + Math.max(x - 17, 0) * (6 + 0.1 * y) + 4 * ripples
}

const bytes = volumeOf([33, 17, 17], (x, y, z) => 128 + 90 * Math.sin(0.1 * x + 0.07 * y) * Math.cos(0.1 * z))

/** The volumes that the packed fixtures were built from, by file name. */
export const PACKED_VOLUMES = {
  'volume-v1-float.bin': {
    ...volumeOf([70, 14, 9], scanAt, [0.5, 1.25, 2]),
    orientation: [
      [0.6, 0.8, 0],
      [-0.8, 0.6, 0],
      [0, 0, -1],
    ],
  },
  'volume-v1-byte.bin': { ...bytes, data: Uint8Array.from(bytes.data) },
}

const BRICK_CELLS = 8
const SPLAT_FLOATS = 11
const NO_BRICK = 255

/** A model's octree nodes, as docs/formats.md lays them out. `valueAt` takes a voxel within the node. */
export function nodesOf({ splats, atlas, atlasDims, bytesPerVoxel, range: [low, high] }) {
  return Array.from({ length: splats.length / SPLAT_FLOATS }, (_, i) => {
    const [pageX, pageY, pageZ, level, column, row, layer, isLeaf, , , mean] = splats.subarray(SPLAT_FLOATS * i)
    const side = BRICK_CELLS * 2 ** level
    const first = [pageX * side, pageY * side, pageZ * side]
    const brickOrigin = [column, row * (BRICK_CELLS + 1), layer * (BRICK_CELLS + 1)]

    function interpolate(voxel) {
      const place = voxel.map((part, axis) => brickOrigin[axis] + (part - first[axis]) / 2 ** level)
      let sum = 0
      for (let corner = 0; corner < 8; corner++) {
        const [x, y, z] = place.map((part, axis) => Math.floor(part) + ((corner >> axis) & 1))
        const weight = (1 - Math.abs(place[0] - x)) * (1 - Math.abs(place[1] - y)) * (1 - Math.abs(place[2] - z))
        const at = ((z * atlasDims[1] + y) * atlasDims[0] + x) * bytesPerVoxel
        if (weight > 0) sum += (weight * (atlas[at] + (bytesPerVoxel === 2 ? atlas[at + 1] / 255 : 0))) / 255
      }
      return sum
    }

    return {
      level,
      isLeaf: isLeaf === 1,
      hasBrick: layer !== NO_BRICK,
      contains: (voxel) => voxel.every((part, axis) => part >= first[axis] && part <= first[axis] + side),
      valueAt: (voxel) => low + (high - low) * (layer === NO_BRICK ? mean : interpolate(voxel)),
    }
  })
}
