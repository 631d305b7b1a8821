import { number, perAxis, record, type Vec3, vector } from '../schema.js'
import type { Box } from '../terrain/density/field.js'
import { cellFor, floodFill, isFlooded } from './flood.js'

/** A hollow that has been filled. It does not follow later edits. */
export interface FilledPool {
  /** How far a point is below the surface, or `null` if it is not in the water. */
  depthAt(point: Vec3): number | null
}

const optionsField = record({
  position: vector(),
  size: perAxis([32, 16, 32], { above: 0, max: 1e6 }),
  voxelSize: number(0.5, { min: 0.001, max: 1e4 }),
})

/** The water that a `Water` of this `size` at this `position` holds, without a renderer. Give the shape's `voxelSize`. */
export function fillPool(
  shape: { densityAt(point: Vec3): number },
  options: { position: Vec3; size?: Vec3 | number; voxelSize?: number },
): FilledPool {
  const { position: source, size, voxelSize } = optionsField.parse(options, 'options')
  const box: Box = source.map((part, axis) =>
    axis === 1 ? [part - size[1], part] : [part - size[axis] / 2, part + size[axis] / 2],
  )
  const cell = cellFor(box, voxelSize)
  const flood = floodFill((x, y, z) => shape.densityAt([x * cell, y * cell, z * cell]), { source, box, cell })
  return {
    depthAt(place) {
      const point = vector().parse(place, 'point')
      return isFlooded(flood, point) && shape.densityAt(point) <= 0 ? source[1] - point[1] : null
    },
  }
}
