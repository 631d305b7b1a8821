import type { Vec3 } from './schema.js'

/** Cells of a given size, of which the first is centred on `origin`. */
export interface CellGrid {
  readonly dims: Vec3
  readonly origin: Vec3
  readonly size: Vec3
}

/**
 * Boxes that together hold the cells that `isHeld`: for each, its centre and then half its sides. The grid is cut into
 * `blocks` along its longest side.
 */
export function outlineOf(
  { dims, origin, size }: CellGrid,
  isHeld: (cell: number) => boolean,
  blocks = 16,
): Float32Array {
  const side = Math.ceil(Math.max(...dims) / blocks)
  const ends = new Map<number, number[]>()
  for (let z = 0, cell = 0; z < dims[2]; z++) {
    for (let y = 0; y < dims[1]; y++) {
      for (let x = 0; x < dims[0]; x++) {
        if (!isHeld(cell++)) continue
        const block = (Math.floor(z / side) * blocks + Math.floor(y / side)) * blocks + Math.floor(x / side)
        if (!ends.has(block)) ends.set(block, [x, y, z, x, y, z])
        const box = ends.get(block) as number[]
        box[0] = Math.min(box[0], x)
        box[1] = Math.min(box[1], y)
        box[3] = Math.max(box[3], x)
        box[4] = Math.max(box[4], y)
        box[5] = z
      }
    }
  }
  const boxOf = (box: number[]): number[] => [
    ...origin.map((start, axis) => start + ((box[axis] + box[axis + 3]) * size[axis]) / 2),
    ...size.map((width, axis) => ((box[axis + 3] - box[axis] + 1) * width) / 2),
  ]
  return Float32Array.from([...ends.values()].flatMap(boxOf))
}
