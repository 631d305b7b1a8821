// Finds the rays that an edit of the rock may have changed.

import type { Vec3 } from '../schema.js'
import type { Box } from '../terrain/density/field.js'
import type { RockField } from './rockField.js'

/** Every ray is tested against every edited box, so more boxes than this are merged. */
const MOST_BOXES = 4

/** A few boxes that cover `boxes` and `added`. */
export function withBox(boxes: readonly Box[], added: Box): Box[] {
  const growths = boxes.map((box) => volumeOf(union(box, added)) - volumeOf(box) - volumeOf(added) || 0)
  const least = Math.min(...growths)
  if (least > 0 && boxes.length < MOST_BOXES) return [...boxes, added]
  return boxes.map((box, i) => (i === growths.indexOf(least) ? union(box, added) : box))
}

function union(a: Box, b: Box): Box {
  return a.map(([min, max], axis) => [Math.min(min, b[axis][0]), Math.max(max, b[axis][1])])
}

function volumeOf(box: Box): number {
  return box.reduce((volume, [min, max]) => volume * (max - min), 1)
}

/** An edited box, as it is seen from one place after another. */
export class Change {
  /** Where the rock's own samples and its coarsest samples change, as min and max for each axis. */
  private readonly near: Float64Array
  private readonly far: Float64Array
  private readonly from = new Float64Array(3)
  /** The cone round the box's bounding sphere: a ray may meet it only if its dot with x, y and z is at least w. */
  private readonly cone = new Float64Array(4)

  constructor(
    private readonly rock: RockField,
    box: Box,
  ) {
    this.near = Float64Array.from(rock.changedBy(box).flat())
    this.far = Float64Array.from(rock.levelAt(rock.reach).changedBy(box).flat())
  }

  isWithin(point: Vec3, margin: number): boolean {
    for (let axis = 0; axis < 3; axis++)
      if (point[axis] < this.near[2 * axis] - margin || point[axis] > this.near[2 * axis + 1] + margin) return false
    return true
  }

  viewFrom(point: Vec3): void {
    const { far, cone } = this
    let tangentSquared = 0
    for (let axis = 0; axis < 3; axis++) {
      this.from[axis] = point[axis]
      cone[axis] = (far[2 * axis] + far[2 * axis + 1]) / 2 - point[axis]
      tangentSquared += cone[axis] ** 2 - ((far[2 * axis + 1] - far[2 * axis]) / 2) ** 2
    }
    cone[3] = tangentSquared > 0 ? Math.sqrt(tangentSquared) : -Infinity
  }

  /** A quick test, which is true for all rays that `touches` is true for. */
  isAhead(dx: number, dy: number, dz: number): boolean {
    const { cone } = this
    return !(dx * cone[0] + dy * cone[1] + dz * cone[2] < cone[3])
  }

  /** Whether a ray that went this far has read changed samples. */
  touches(dx: number, dy: number, dz: number, distance: number): boolean {
    const { rock } = this
    // A march reads the density up to a step beyond its hit.
    const end = distance + 1.1 * rock.levelAt(distance + rock.step).step
    return (
      this.crosses(this.near, dx, dy, dz, 0, end) ||
      (end > rock.ownReach && this.crosses(this.far, dx, dy, dz, rock.ownReach, end))
    )
  }

  /** By slabs (Kay and Kajiya, 1986). */
  private crosses(box: Float64Array, dx: number, dy: number, dz: number, start: number, end: number): boolean {
    let enter = start
    let leave = end
    for (let axis = 0; axis < 3; axis++) {
      const inverse = 1 / (axis === 0 ? dx : axis === 1 ? dy : dz)
      const a = (box[2 * axis] - this.from[axis]) * inverse
      const b = (box[2 * axis + 1] - this.from[axis]) * inverse
      enter = Math.max(enter, Math.min(a, b))
      leave = Math.min(leave, Math.max(a, b))
    }
    return !(enter > leave)
  }
}
