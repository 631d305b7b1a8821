import type { Vec3 } from '../schema.js'

/** Cells between the body and the grid's border, which leave room for the gradient's central differences. */
export const PADDING = 2.5

/** A body sampled on a grid, in unit space. */
export interface BodyField {
  readonly dims: Vec3
  /** The middle of the grid, and the distance between its samples. */
  readonly middle: Vec3
  readonly cell: number
  /** Four values per sample: the direction to the nearest surface, outward, then the distance inside it. */
  readonly texels: Float32Array
  /** Half the sides of a box about the middle that holds the body. */
  readonly half: Vec3
  /** The Lipschitz bound of the depth, if it exceeds the 1 of a true distance field. */
  readonly slope?: number
}

export function gridFor(half: Vec3, cell: number): Vec3 {
  return half.map((part) => Math.ceil((2 * part) / cell + 2 * PADDING - 1e-6) + 1) as Vec3
}

/**
 * Packs depths into `BodyField.texels`. Directions are the depth's negative gradient, left unnormalised so that they
 * fade out at the medial axis, where two surfaces are equally near.
 */
export function packField(depths: Float32Array, [sizeX, sizeY, sizeZ]: Vec3, cell: number): Float32Array {
  const texels = new Float32Array(depths.length * 4)
  const negativeSlope = (at: number, place: number, size: number, stride: number): number => {
    if (place === 0) return (depths[at] - depths[at + stride]) / cell
    return place === size - 1
      ? (depths[at - stride] - depths[at]) / cell
      : (depths[at - stride] - depths[at + stride]) / (2 * cell)
  }
  for (let z = 0, at = 0; z < sizeZ; z++) {
    for (let y = 0; y < sizeY; y++) {
      for (let x = 0; x < sizeX; x++, at++) {
        texels[at * 4] = negativeSlope(at, x, sizeX, 1)
        texels[at * 4 + 1] = negativeSlope(at, y, sizeY, sizeX)
        texels[at * 4 + 2] = negativeSlope(at, z, sizeZ, sizeX * sizeY)
        texels[at * 4 + 3] = depths[at]
      }
    }
  }
  return texels
}
