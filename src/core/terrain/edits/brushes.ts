import type { Fields, Vec3 } from '../../schema.js'
import { automatic, checked, FieldError, list, number, perAxis, record, vector } from '../../schema.js'
import { add, cross, dot, length, scaled } from '../../vector.js'
import type { Density } from '../density/density.js'
import { densityField } from '../density/density.js'
import type { Box, DensityField } from '../density/field.js'
import { boxAround, cornersOf, grown, plainField } from '../density/field.js'
import { compileDensity } from '../density/operations.js'
import { placedField } from '../density/placements.js'
import { boxField, capsuleField } from '../density/sources.js'
import type { TerrainSpace } from '../space.js'

/**
 * A ball, a box along the terrain's axes, a capsule, or the rock of a density. A density's origin goes to `center`, and
 * `bounds`, in the density's own space, cuts it.
 */
export type Brush<P = Vec3> =
  | { center: P; radius: number }
  | { center: P; size: number | P }
  | { density: Density; center?: P; bounds?: { min: P; max: P } }
  | { from: P; to: P; radius: number }

/** A density as a brush, once checked. `axes` are the density's own in the terrain's space, if they differ from that's. */
interface Stamp {
  density: Density
  center: Vec3
  bounds: { min: Vec3; max: Vec3 }
  axes?: Vec3[]
}

type Checked = Exclude<Brush, { density: Density }> | Stamp

export const boundsField = checked(
  record({ min: vector([-32, -16, -32]), max: vector([32, 16, 32]) }),
  ({ min, max }, path) => {
    if (min.some((part, axis) => part >= max[axis]))
      throw new FieldError(`${path}.max`, 'must be above min on every axis')
  },
)

const radius = number(undefined, { above: 0 })
const axes = checked(list(vector(), { min: 3, max: 3 }), ([x, y, z], path) => {
  if (dot(x, cross(y, z)) === 0) throw new FieldError(path, 'must not lie in one plane')
})

/** The fields of the form of brush that a value has. */
export function brushFieldsOf(value: object): Fields {
  if ('density' in value)
    return { density: densityField(), center: vector([0, 0, 0]), bounds: automatic(boundsField), axes: automatic(axes) }
  if ('size' in value) return { center: vector(), size: perAxis(undefined, { above: 0 }) }
  return 'from' in value ? { from: vector(), to: vector(), radius } : { center: vector(), radius }
}

/** A density that has rock this far out counts as endless. */
const FARTHEST = 2 ** 22
const [MOST_CELLS, MOST_LEVELS] = [200, 40]

/** A box round a density's rock, by subdividing the cells in which interval arithmetic cannot rule rock out. */
export function boundsOfDensity(density: Density, path: string): Stamp['bounds'] {
  const field = compileDensity(density)
  let cells: Box[] = [grown(boxAround([[0, 0, 0]]), FARTHEST)]
  for (let level = 0; level < MOST_LEVELS && cells.length < MOST_CELLS; level++) {
    cells = cells
      .flatMap((cell) => {
        const middle = cell.map(([min, max]) => (min + max) / 2) as Vec3
        return cornersOf(cell).map((corner) => boxAround([corner, middle]))
      })
      .filter((cell) => field.range(cell)[1] > 0)
  }
  if (cells.length === 0) throw new FieldError(path, 'is nowhere positive, so as a brush it covers nothing')
  const box = boxAround(cells.flatMap(cornersOf))
  if (box.flat().some((end) => Math.abs(end) >= FARTHEST))
    throw new FieldError(path, 'may be endless: give the brush bounds, { min, max }, to cut it to')
  // The cut then keeps clear of the density's own surface.
  const [min, max] = [0, 1].map(
    (end) => box.map((ends) => ends[end] + (ends[end] - ends[1 - end]) / 16) as unknown as Vec3,
  )
  return { min, max }
}

/** The box that a checked brush lies in, grown by `margin`. */
export function boxOfBrush(given: Brush, margin: number): Box {
  const brush = given as Checked
  if ('density' in brush) {
    const { center, bounds, axes } = brush
    const placed = (point: Vec3): Vec3 =>
      axes ? axes.reduce((sum, axis, i) => add(sum, axis, point[i]), center) : add(center, point)
    return grown(boxAround(cornersOf(boxAround([bounds.min, bounds.max])).map(placed)), margin)
  }
  return boxAround('from' in brush ? [brush.from, brush.to] : [brush.center]).map(([min, max], axis) => {
    const reach = ('size' in brush ? (brush.size as Vec3)[axis] / 2 : brush.radius) + margin
    return [min - reach, max + reach]
  })
}

/** How far a point is inside a checked brush. */
export function fieldOfBrush(given: Brush): DensityField {
  const brush = given as Checked
  if ('size' in brush) return placedField(boxField(brush.size as Vec3, 0), brush.center)
  if ('from' in brush) return capsuleField(brush.from, brush.to, brush.radius)
  if ('radius' in brush) return capsuleField(brush.center, brush.center, brush.radius)
  const cut = compileDensity(cutTo(brush.density, brush.bounds))
  return placedField(brush.axes ? slanted(cut, brush.axes) : cut, brush.center)
}

export function cutTo(density: Density, { min, max }: Stamp['bounds']): Density {
  const size = add(max, min, -1)
  return {
    type: 'intersection',
    of: [density, { type: 'box', center: add(min, size, 0.5), size, rounding: 0 }],
    smoothness: 0,
  }
}

/** A field laid along other axes. */
function slanted(inner: DensityField, [x, y, z]: Vec3[]): DensityField {
  const volume = dot(x, cross(y, z))
  const rows = [cross(y, z), cross(z, x), cross(x, y)].map((row) => scaled(row, 1 / volume))
  const gain = Math.cbrt(Math.abs(volume))
  return plainField(
    (...point) => gain * inner.at(dot(rows[0], point), dot(rows[1], point), dot(rows[2], point)),
    () => [-Number.MAX_VALUE, Number.MAX_VALUE],
  )
}

/** The terrain's units per world unit, along each of its own axes. */
export function scalesOf(space: TerrainSpace<unknown>): Vec3 {
  const origin = space.toWorld([0, 0, 0])
  return [0, 1, 2].map((axis) => 1 / length(add(space.toWorld([0, 0, 0].with(axis, 1) as Vec3), origin, -1))) as Vec3
}

/** A checked brush in the world, as one in the terrain's space. */
export function toTerrainSpace<B extends Brush>(given: B, space: TerrainSpace<unknown>): B {
  const brush = given as Checked
  if ('density' in brush) {
    const center = space.toTerrain(brush.center)
    const own = brush.axes ?? [0, 1, 2].map((axis) => [0, 0, 0].with(axis, 1) as Vec3)
    const axes = own.map((axis) => add(space.toTerrain(add(brush.center, axis)), center, -1))
    const isSlanted = axes.some((axis, i) => length(add(axis, own[i], -1)) > 1e-7)
    return { ...given, center, ...(isSlanted && { axes }) }
  }
  const scales = scalesOf(space)
  if ('size' in brush) {
    const size = (brush.size as Vec3).map((side, axis) => side * scales[axis])
    return { ...given, center: space.toTerrain(brush.center), size }
  }
  const radius = brush.radius * Math.cbrt(scales[0] * scales[1] * scales[2])
  return 'from' in brush
    ? { ...given, from: space.toTerrain(brush.from), to: space.toTerrain(brush.to), radius }
    : { ...given, center: space.toTerrain(brush.center), radius }
}

/**
 * A checked brush, widened if it could fall between the voxels' corners and so change nothing. No point is farther than
 * √¾ voxels from a corner, and a radius r below one voxel becomes √(¾ + r² / 4).
 */
export function widened<B extends Brush>(brush: B, voxelSize: number): B {
  const widen = (reach: number): number => (reach < voxelSize ? Math.sqrt(3 * voxelSize ** 2 + reach ** 2) / 2 : reach)
  if ('radius' in brush) return { ...brush, radius: widen(brush.radius) }
  if (!('size' in brush)) return brush
  const size = brush.size as Vec3
  const isSmall = Math.max(...size) < 2 * voxelSize
  // A slab that is just thicker than a voxel always holds a layer of corners.
  return {
    ...brush,
    size: size.map((side) => (isSmall ? 2 * widen(side / 2) : side < voxelSize ? 1.05 * voxelSize : side)),
  }
}
