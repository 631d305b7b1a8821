import type { Vec3 } from '../../core/schema.js'
import { scaled } from '../../core/vector.js'

export interface Box {
  readonly center: Vec3
  readonly half: Vec3
  /** Half the axes of an ellipsoid about the same centre, which cuts the box's corners off. */
  readonly round?: Vec3
}

/** Boxes, as `outlineOf` gives them, and how far beyond them matter can be seen. */
export interface Outline {
  readonly boxes: Float32Array
  readonly margin: number
}

/** The box with as much of its corners cut off as the outline allows. */
export function rounded({ center, half }: Box, { boxes, margin }: Outline): Box {
  let squared = 0
  for (let at = 0; at < boxes.length; at += 6) {
    let sum = 0
    for (let axis = 0; axis < 3; axis++)
      sum += Math.min((Math.abs(boxes[at + axis] - center[axis]) + boxes[at + axis + 3] + margin) / half[axis], 1) ** 2
    squared = Math.max(squared, sum)
  }
  return { center, half, round: squared > 0 ? scaled(half, Math.sqrt(squared)) : undefined }
}
