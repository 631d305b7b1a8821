import type { ColorGrid } from '../colorGrid.js'
import { spreadColors } from '../colorGrid.js'
import type { Image } from '../image.js'
import type { Color, Vec3 } from '../schema.js'
import { onGrid, type Triangles } from './meshField.js'

const RESOLUTION = 128
/** A hypertexture reads its colour on the field's surface, which strays up to about this many cells from the mesh. */
const SPREAD = 5

/** How a run of a mesh's triangles is coloured. */
export interface Paint {
  readonly indices: Uint32Array
  readonly color: Color
  readonly image?: Image
}

export interface PaintedMesh extends Pick<Triangles, 'positions'> {
  readonly half: Vec3
  /** Per vertex: u and v, with v running down the image; then a colour. */
  readonly attributes: Float32Array
  readonly paints: readonly Paint[]
}

/** The colours of a mesh in unit space, in the cells near its surface. */
export function bakeColorField({ positions, half, attributes, paints }: PaintedMesh): ColorGrid {
  const cell = 1 / RESOLUTION
  const { dims, positions: p } = onGrid({ positions, indices: new Uint32Array() }, half, cell)
  const sums = new Float32Array(dims[0] * dims[1] * dims[2] * 4)
  for (const { indices, color, image } of paints) {
    for (let i = 0; i < indices.length; i += 3) {
      const [a, b, c] = indices.subarray(i, i + 3)
      const side = (from: number, to: number): number =>
        Math.hypot(...[0, 1, 2].map((axis) => p[3 * from + axis] - p[3 * to + axis]))
      const subdivisions = Math.ceil(2 * Math.max(side(a, b), side(b, c), side(c, a))) || 1
      for (let row = 0; row < subdivisions; row++) {
        for (let column = 0; row + column < subdivisions; column++) {
          const [s, t] = [(row + 1 / 3) / subdivisions, (column + 1 / 3) / subdivisions]
          const blend = (values: Float32Array, stride: number, k: number): number =>
            (1 - s - t) * values[stride * a + k] + s * values[stride * b + k] + t * values[stride * c + k]
          const at =
            4 *
            ((Math.round(blend(p, 3, 2)) * dims[1] + Math.round(blend(p, 3, 1))) * dims[0] + Math.round(blend(p, 3, 0)))
          const texel = image
            ? 4 *
              (wrap(blend(attributes, 5, 1), image.height) * image.width + wrap(blend(attributes, 5, 0), image.width))
            : 0
          for (let k = 0; k < 3; k++)
            sums[at + k] += color[k] * blend(attributes, 5, 2 + k) * (image ? image.data[texel + k] / 255 : 1)
          sums[at + 3]++
        }
      }
    }
  }
  return { dims, cell, texels: spreadColors(sums, dims, SPREAD) }
}

function wrap(coordinate: number, size: number): number {
  return Math.min(Math.floor((coordinate - Math.floor(coordinate)) * size), size - 1) || 0
}
