// Where the things that stand in a terrain may show, by the blocks that a view's rays have reached.

import type { Box } from './density/field.js'
import type { Sight } from './visibility.js'

/** Left, bottom, right and top in normalised device coordinates. */
export type ScreenRect = [left: number, bottom: number, right: number, top: number]

/** Whether rock may leave any of a box in sight. */
export function isInSight(sight: Sight, box: Box): boolean {
  return someRays(sight, box, () => true)
}

/** A rectangle round all that shows of some boxes, or undefined if rock hides them all. */
export function rectInSight(sight: Sight, boxes: Iterable<Box>): ScreenRect | undefined {
  const rect: ScreenRect = [2, 2, -2, -2]
  const widen = (rects: ArrayLike<number>, at: number): boolean => {
    for (let i = 0; i < 4; i++) rect[i] = (i < 2 ? Math.min : Math.max)(rect[i], rects[at + i])
    return rect[0] <= -1 && rect[1] <= -1 && rect[2] >= 1 && rect[3] >= 1
  }
  for (const box of boxes) if (someRays(sight, box, widen)) break
  return rect[0] <= rect[2] ? rect : undefined
}

/** Gives `accept` each rectangle of rays that may reach a box, until it returns true. */
function someRays(
  { reaches, blockSize }: Sight,
  box: Box,
  accept: (rects: ArrayLike<number>, at: number) => boolean,
): boolean {
  for (const [{ origin, size, side }, { states, rects, escapes }] of reaches) {
    // Nothing stops the rays that have left for a missing chunk.
    for (let face = 0; face < escapes.length; face++) {
      const [rect, axis] = [escapes[face], face >> 1]
      const beyond = box[axis][face & 1] / blockSize - origin[axis] - (face & 1) * size
      if (rect && (face & 1 ? beyond >= 0 : beyond <= 0) && accept(rect, 0)) return true
    }
    const blockAt = (axis: number, end: number): number =>
      Math.floor(((box[axis][end] / blockSize - origin[axis]) * side) / size)
    const [firstX, lastX] = [Math.max(blockAt(0, 0), 0), Math.min(blockAt(0, 1), side - 1)]
    if (firstX > lastX) continue
    const [firstY, lastY] = [Math.max(blockAt(1, 0), 0), Math.min(blockAt(1, 1), side - 1)]
    for (let z = Math.max(blockAt(2, 0), 0), lastZ = Math.min(blockAt(2, 1), side - 1); z <= lastZ; z++)
      for (let y = firstY; y <= lastY; y++)
        for (let x = firstX, at = (z * side + y) * side + x; x <= lastX; x++, at++)
          if (states[at] && accept(rects, 4 * at)) return true
  }
  return false
}
