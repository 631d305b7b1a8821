import { clamp } from '../scalar.js'
import type { Vec3 } from '../schema.js'
import type { SurfaceMesh } from '../terrain/surface.js'
import type { Flood } from './flood.js'

/** The faces of a body of water, with positions measured from its source. */
export interface Sheet extends SurfaceMesh {
  /** The depth of the water under each vertex, which is negative on the shore. */
  readonly depths: Float32Array
}

/** The surface, which runs on into the rock by up to a cell, and a wall wherever the box cuts the water. */
export function sheetOf({ source, box, cell, first, dims: [width, , length], wet, depths }: Flood): Sheet {
  const [positions, normals, indices, under]: number[][] = [[], [], [], []]
  const vertices = new Map<number, number>()
  const along = (axis: number, index: number): number =>
    clamp((first[axis] + index) * cell, ...box[axis]) - source[axis]

  function addVertex(column: number, y: number, normal: Vec3): number {
    positions.push(along(0, column % width), y, along(2, Math.floor(column / width)))
    normals.push(...normal)
    return under.push(depths[column]) - 1
  }

  function onTop(column: number): number {
    if (!vertices.has(column)) vertices.set(column, addVertex(column, 0, [0, 1, 0]))
    return vertices.get(column) as number
  }

  const addQuad = ([a, b, c, d]: number[]): void => void indices.push(a, b, c, a, c, d)

  function addWall(from: number, to: number, normal: Vec3): void {
    if (!wet[from] && !wet[to]) return
    const bed = (column: number): number => addVertex(column, -Math.max(depths[column], 0), normal)
    addQuad([addVertex(to, 0, normal), addVertex(from, 0, normal), bed(from), bed(to)])
  }

  for (let z = 0; z < length - 1; z++) {
    for (let x = 0; x < width - 1; x++) {
      const at = z * width + x
      const corners = [at, at + width, at + width + 1, at + 1]
      if (!corners.some((corner) => wet[corner])) continue
      addQuad(corners.map(onTop))
      if (x === 0) addWall(corners[0], corners[1], [-1, 0, 0])
      if (z === length - 2) addWall(corners[1], corners[2], [0, 0, 1])
      if (x === width - 2) addWall(corners[2], corners[3], [1, 0, 0])
      if (z === 0) addWall(corners[3], corners[0], [0, 0, -1])
    }
  }
  return {
    positions: Float32Array.from(positions),
    normals: Float32Array.from(normals),
    indices: Uint32Array.from(indices),
    depths: Float32Array.from(under),
  }
}
