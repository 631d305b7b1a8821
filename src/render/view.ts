import { Frustum } from '@babylonjs/core/Maths/math.frustum.js'
import { Plane } from '@babylonjs/core/Maths/math.plane.js'
import { Matrix, Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { Scene } from '@babylonjs/core/scene.js'
import type { Vec3 } from '../core/schema.js'

export type Vec4 = [number, number, number, number]

/** Whole pixels, from the bottom left. */
export interface Rect {
  readonly x: number
  readonly y: number
  readonly width: number
  readonly height: number
}

/** What a box covers of a view. */
export interface Footprint extends Rect {
  readonly nearest: number
  readonly farthest: number
}

/** Stands for the far plane of a camera that has none. */
const ENDLESS = 1e30

/** What the scene is about to be drawn through. Its eye space is Babylon's view space with +z always ahead. */
export class View {
  readonly width: number
  readonly height: number
  readonly near: number
  readonly far: number
  /** The sign of z ahead in Babylon's view space. */
  readonly forward: number
  readonly eyeFromWorld: Matrix
  readonly clipFromEye: Matrix
  /** The scene's clip plane in eye space. Its positive side is cut away. */
  readonly clipPlane: Vec4
  readonly isHalfDepthRange: boolean

  constructor(scene: Scene, width: number, height: number) {
    this.width = width
    this.height = height
    this.near = scene.activeCamera?.minZ ?? 0
    this.far = scene.activeCamera?.maxZ || ENDLESS
    this.forward = scene.useRightHandedSystem ? -1 : 1
    const flip = Matrix.Scaling(1, 1, this.forward)
    this.eyeFromWorld = scene.getViewMatrix().multiply(flip)
    this.clipFromEye = flip.multiply(scene.getProjectionMatrix())
    this.clipPlane = (scene.clipPlane?.transform(this.eyeFromWorld).asArray() ?? [0, 0, 0, 0]) as Vec4
    this.isHalfDepthRange = scene.getEngine().isNDCHalfZRange
  }

  /** A pixel's ray is origin + depth × slope. Both are linear in the pixel: a scale in xy and an offset in zw. */
  rays(): { originFromPixel: Vec4; slopeFromPixel: Vec4 } {
    const { m } = this.clipFromEye
    const linear = (w: number, x: number, y: number): Vec4 => [
      (2 * w) / (this.width * m[0]),
      (2 * w) / (this.height * m[5]),
      -(w + x) / m[0],
      -(w + y) / m[5],
    ]
    return { originFromPixel: linear(m[15], m[12], m[13]), slopeFromPixel: linear(m[11], m[8], m[9]) }
  }

  /** The depth buffer's value at an eye depth t is (x·t + y) / (z·t + w). */
  depthProjection(): Vec4 {
    const { m } = this.clipFromEye
    return this.isHalfDepthRange
      ? [m[10], m[14], m[11], m[15]]
      : [(m[10] + m[11]) / 2, (m[14] + m[15]) / 2, m[11], m[15]]
  }

  /** The projection that fills clip space with `rect`. */
  cropTo({ x, y, width, height }: Rect): Matrix {
    const crop = Matrix.Scaling(this.width / width, this.height / height, 1)
    crop.setTranslationFromFloats((this.width - 2 * x - width) / width, (this.height - 2 * y - height) / height, 0)
    return this.clipFromEye.multiply(crop)
  }

  /** The world-space planes round all that shows in a footprint, up to its far side. */
  planesAround(footprint: Footprint): Plane[] {
    const sides = Frustum.GetPlanes(this.eyeFromWorld.multiply(this.cropTo(footprint))).slice(2)
    const { m } = this.eyeFromWorld
    const behind = new Plane(m[2], m[6], m[10], m[14] - this.near)
    return [behind, new Plane(-m[2], -m[6], -m[10], footprint.farthest - m[14]), ...sides]
  }

  /** What the part of a box that lies beyond the near plane covers, or undefined if that is nothing. */
  footprintOf(eyeFromUnit: Matrix, halfSize: Vec3): Footprint | undefined {
    const corners = Array.from({ length: 8 }, (_, corner) => {
      const [x, y, z] = halfSize.map((half, axis) => (corner & (1 << axis) ? half : -half))
      return Vector3.TransformCoordinates(new Vector3(x, y, z), eyeFromUnit)
    })
    const points = corners.filter(({ z }) => z >= this.near)
    corners.forEach((from, corner) => {
      for (const to of [1, 2, 4].map((bit) => corners[corner ^ bit])) {
        if (from.z < this.near && to.z > this.near)
          points.push(Vector3.Lerp(from, to, (this.near - from.z) / (to.z - from.z)))
      }
    })
    const depths = points.map(({ z }) => z)
    const projected = points.map((point) => Vector3.TransformCoordinates(point, this.clipFromEye))
    const [x, width] = pixelRange(
      projected.map((point) => point.x),
      this.width,
    )
    const [y, height] = pixelRange(
      projected.map((point) => point.y),
      this.height,
    )
    const [nearest, farthest] = [Math.min(...depths), Math.max(...depths)]
    return width > 0 && height > 0 && nearest < this.far ? { x, y, width, height, nearest, farthest } : undefined
  }
}

function pixelRange(clip: readonly number[], size: number): [start: number, length: number] {
  // A point on the near plane of a camera whose minZ is 0 projects nowhere.
  if (clip.some(Number.isNaN)) return [0, size]
  const start = Math.max(Math.floor(((Math.min(...clip) + 1) * size) / 2), 0)
  return [start, Math.min(Math.ceil(((Math.max(...clip) + 1) * size) / 2), size) - start]
}

export function unionOf(footprints: readonly Footprint[]): Footprint {
  const least = (of: (footprint: Footprint) => number): number => Math.min(...footprints.map(of))
  const [x, y] = [least((each) => each.x), least((each) => each.y)]
  return {
    x,
    y,
    width: -least((each) => -each.x - each.width) - x,
    height: -least((each) => -each.y - each.height) - y,
    nearest: least((each) => each.nearest),
    farthest: -least((each) => -each.farthest),
  }
}
