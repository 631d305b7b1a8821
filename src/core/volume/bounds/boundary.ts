import type { Occupancy } from './occupancy.js'

export interface Boundary {
  readonly positions: Float32Array
  readonly indices: Uint32Array
}

/**
 * The closed surface round the occupied cells, with neighbouring faces merged into rectangles (greedy meshing). The
 * cross product of a triangle's first two edges points out. `placeOf` gives the coordinate of a plane between cells.
 */
export function boundaryOf(occupancy: Occupancy, placeOf: (plane: number, axis: number) => number): Boundary {
  const { dims } = occupancy
  const [positions, indices]: number[][] = [[], []]
  const vertices = new Int32Array((dims[0] + 1) * (dims[1] + 1) * (dims[2] + 1)).fill(-1)
  const corner = [0, 0, 0]
  for (let axis = 0; axis < 3; axis++) {
    const [across, up] = [(axis + 1) % 3, (axis + 2) % 3]
    const vertexAt = (u: number, v: number): number => {
      corner[across] = u
      corner[up] = v
      const key = (corner[2] * (dims[1] + 1) + corner[1]) * (dims[0] + 1) + corner[0]
      if (vertices[key] < 0)
        vertices[key] = positions.push(placeOf(corner[0], 0), placeOf(corner[1], 1), placeOf(corner[2], 2)) / 3 - 1
      return vertices[key]
    }
    for (let plane = 0; plane <= dims[axis]; plane++) {
      corner[axis] = plane
      mergeFaces(facesIn(occupancy, axis, plane), dims[across], (facing, left, bottom, right, top) => {
        const [a, b, c, d] = [
          vertexAt(left, bottom),
          vertexAt(right, bottom),
          vertexAt(right, top),
          vertexAt(left, top),
        ]
        if (facing > 0) indices.push(a, b, c, a, c, d)
        else indices.push(a, c, b, a, d, c)
      })
    }
  }
  return { positions: Float32Array.from(positions), indices: Uint32Array.from(indices) }
}

/** For each square of a plane: 1 where the surface faces along the axis, -1 where it faces against it, or 0. */
function facesIn({ dims, cells }: Occupancy, axis: number, plane: number): Int8Array {
  const strides = [1, dims[0], dims[0] * dims[1]]
  const [across, up] = [(axis + 1) % 3, (axis + 2) % 3]
  const faces = new Int8Array(dims[across] * dims[up])
  for (let v = 0, face = 0; v < dims[up]; v++) {
    for (let u = 0; u < dims[across]; u++) {
      const cell = plane * strides[axis] + u * strides[across] + v * strides[up]
      faces[face++] = (plane > 0 ? cells[cell - strides[axis]] : 0) - (plane < dims[axis] ? cells[cell] : 0)
    }
  }
  return faces
}

/** Covers the squares of each facing with rectangles, and clears them. */
function mergeFaces(
  faces: Int8Array,
  width: number,
  add: (facing: number, left: number, bottom: number, right: number, top: number) => void,
): void {
  const runFrom = (start: number, most: number, facing: number): number => {
    let run = 0
    while (run < most && start + run < faces.length && faces[start + run] === facing) run++
    return run
  }
  for (let first = 0; first < faces.length; first++) {
    const facing = faces[first]
    if (facing === 0) continue
    const [left, bottom] = [first % width, Math.floor(first / width)]
    const run = runFrom(first, width - left, facing)
    let top = bottom
    for (let start = first; runFrom(start, run, facing) === run; start += width, top++)
      faces.fill(0, start, start + run)
    add(facing, left, bottom, left + run, top)
  }
}
