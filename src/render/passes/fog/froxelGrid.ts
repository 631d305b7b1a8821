import { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import { clamp } from '../../../core/scalar.js'
import type { Vec3 } from '../../../core/schema.js'
import { planeOf } from '../../../gpu/instanceTable.js'
import type { Footprint, Rect, Size, Vec2, Vec4 } from '../../../gpu/rect.js'
import { mapping, rectOf, remapped } from '../../../gpu/rect.js'
import type { GridPlanes } from '../../../materials/froxel/drawnFog.js'
import { SLICES_PER_ROW } from '../../../materials/froxel/uniforms.js'
import type { View } from '../../view/view.js'

/** The slices behind a volume that may take their values from within it, where a wall at a slant cuts them. */
const BEHIND_WALL = 1

/** A grid of frustum-shaped cells over a footprint: columns across the screen, and slices that thicken with depth. */
export class FroxelGrid {
  readonly footprint: Footprint
  readonly columns: Size
  readonly slices: number
  /** As in `gridUniforms`. */
  readonly depths: Vec3

  /** Slices double in thickness over the first `knee` of depth. `spacing` is the most pixels from column to column. */
  constructor(footprint: Footprint, knee: number, slices: number, spacing: number) {
    const { width, height, nearest, farthest } = footprint
    this.footprint = footprint
    this.columns = { width: Math.ceil(width / spacing - 1e-6), height: Math.ceil(height / spacing - 1e-6) }
    this.slices = slices
    this.depths = [nearest, knee, slices / Math.log1p((farthest - nearest) / knee)]
  }

  /** Its texels, with the slices side by side in rows. */
  get atlas(): Size {
    const { width, height } = this.columns
    return { width: width * SLICES_PER_ROW, height: (height * this.slices) / SLICES_PER_ROW }
  }

  get columnFromPixel(): Vec4 {
    return mapping(this.footprint, rectOf(this.columns))
  }

  /** The columns that reach into a rectangle of pixels. */
  columnsOf(pixels: Rect): Rect {
    const exact = remapped(pixels, this.footprint, rectOf(this.columns))
    const [x, y] = [Math.max(Math.floor(exact.x + 1e-6), 0), Math.max(Math.floor(exact.y + 1e-6), 0)]
    const right = Math.min(Math.ceil(exact.x + exact.width - 1e-6), this.columns.width)
    const top = Math.min(Math.ceil(exact.y + exact.height - 1e-6), this.columns.height)
    return { x, y, width: right - x, height: top - y }
  }

  /** The first and the last slice that can hold any of a footprint. */
  slicesOf({ nearest, farthest }: Footprint): Vec2 {
    return [
      Math.floor(this.sliceOf(nearest)),
      Math.min(Math.floor(this.sliceOf(farthest)) + BEHIND_WALL, this.slices - 1),
    ]
  }

  /** The froxels that are filled for a footprint. */
  countIn(footprint: Footprint): number {
    const [{ width, height }, [first, last]] = [this.columnsOf(footprint), this.slicesOf(footprint)]
    return Math.max(width, 0) * Math.max(height, 0) * (last - first + 1)
  }

  /** The values of `gridUniforms`, for the grid in a target of this size. */
  uniformsIn(target: Size): { columnFromPixel: Vec4; size: Vec3; depths: Vec3; texelSize: Vec2 } {
    return {
      columnFromPixel: this.columnFromPixel,
      size: [this.columns.width, this.columns.height, this.slices],
      depths: this.depths,
      texelSize: [1 / target.width, 1 / target.height],
    }
  }

  /** The planes that give x, y and w of the columns, and the depth, for the points of some space. */
  planesFrom(worldFromSpace: Matrix, view: View): GridPlanes {
    const [scaleX, scaleY, x, y] = this.columnFromPixel
    const [across, down] = [(scaleX * view.width) / 2, (scaleY * view.height) / 2]
    const columnFromClip = Matrix.Scaling(across, down, 1).setTranslationFromFloats(x + across, y + down, 0)
    const eye = worldFromSpace.multiply(view.eyeFromWorld)
    const columns = eye.multiply(view.clipFromEye).multiply(columnFromClip)
    return { x: planeOf(columns, 0), y: planeOf(columns, 1), w: planeOf(columns, 3), depth: planeOf(eye, 2) }
  }

  private sliceOf(depth: number): number {
    const [nearest, knee, slicesPerLog] = this.depths
    return clamp(slicesPerLog * Math.log1p(Math.max(depth - nearest, 0) / knee), 0, this.slices - 1)
  }
}
