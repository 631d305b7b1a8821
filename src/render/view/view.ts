import type { Effect } from '@babylonjs/core/Materials/effect.js'
import { Frustum } from '@babylonjs/core/Maths/math.frustum.js'
import { Plane } from '@babylonjs/core/Maths/math.plane.js'
import { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { camerasOf } from '../../babylon/cameras.js'
import type { Footprint, Rect, Size, Vec4 } from '../../gpu/rect.js'
import { cameraUniforms } from './uniforms.js'

export interface ViewSource {
  readonly kind: 'camera' | 'target' | 'shadow'
  /** The camera or the render target, and which of its faces or layers this is. */
  readonly owner: object
  readonly pass: number
  /** With multiview, 1 for the right eye. */
  readonly eye?: number
  /** Set where the scene's own loop is about to draw the camera. */
  readonly isOnScreen?: boolean
}

/** Stands for the far plane of a camera that has none. */
const ENDLESS = 1e30

/** What the scene is about to be drawn through. Its eye space is Babylon's view space with +z always ahead. */
export class View implements ViewSource, Size {
  readonly kind: ViewSource['kind']
  readonly owner: object
  readonly pass: number
  readonly eye: number
  readonly isOnScreen: boolean
  readonly width: number
  readonly height: number
  readonly near: number
  readonly far: number
  /** The sign of z ahead in Babylon's view space. */
  readonly forward: number
  readonly eyeFromWorld: Matrix
  readonly worldFromEye: Matrix
  readonly clipFromEye: Matrix
  /** The scene's clip planes in eye space. Their positive sides are cut away. */
  readonly clipPlanes: readonly Vec4[]
  readonly isHalfDepthRange: boolean

  constructor(scene: Scene, { kind, owner, pass, eye = 0, isOnScreen = false }: ViewSource, { width, height }: Size) {
    const engine = scene.getEngine()
    const isShadow = kind === 'shadow'
    const { m } = scene.getProjectionMatrix()
    this.kind = kind
    this.owner = owner
    this.pass = pass
    this.eye = eye
    this.isOnScreen = isOnScreen
    this.width = width
    this.height = height
    // A light's view is left-handed even in a right-handed scene.
    this.forward = isShadow
      ? Math.sign(m[11] || m[10] * (engine.useReverseDepthBuffer ? -1 : 1))
      : scene.useRightHandedSystem
        ? -1
        : 1
    const flip = Matrix.Scaling(1, 1, this.forward)
    this.eyeFromWorld = scene.getViewMatrix().multiply(flip)
    this.worldFromEye = this.eyeFromWorld.clone().invert()
    this.clipFromEye = flip.multiply(scene.getProjectionMatrix())
    this.isHalfDepthRange = engine.isNDCHalfZRange
    const [a, b, c, d] = this.depthProjection()
    const ends = [-b / a, (d - b) / (a - c)].map((depth) => (Number.isFinite(depth) ? depth : ENDLESS))
    const camera = scene.activeCamera ?? camerasOf(scene).at(0)
    this.near = isShadow ? Math.min(...ends) : (camera?.minZ ?? 0)
    this.far = isShadow ? Math.max(...ends) : camera?.maxZ || ENDLESS
    const planes = [
      scene.clipPlane,
      scene.clipPlane2,
      scene.clipPlane3,
      scene.clipPlane4,
      scene.clipPlane5,
      scene.clipPlane6,
    ]
    this.clipPlanes = planes.flatMap((plane) =>
      plane ? [plane.transform(this.eyeFromWorld).asArray() as [...Vec4]] : [],
    )
  }

  /** The width of a pixel in eye space at a depth. */
  pixelSizeAt(depth: number): number {
    const { m } = this.clipFromEye
    return Math.abs((2 * (m[11] * depth + m[15])) / (this.height * m[5]))
  }

  /** Sets the uniform block of camera.glsl. */
  bind(effect: Effect): void {
    const { m } = this.clipFromEye
    const linear = (w: number, x: number, y: number): Vec4 => [
      (2 * w) / (this.width * m[0]),
      (2 * w) / (this.height * m[5]),
      -(w + x) / m[0],
      -(w + y) / m[5],
    ]
    cameraUniforms.bind(effect, {
      originFromPixel: linear(m[15], m[12], m[13]),
      slopeFromPixel: linear(m[11], m[8], m[9]),
      near: this.near,
      far: this.far,
      forward: this.forward,
      lastPixel: [this.width - 1, this.height - 1],
    })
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

  /** Like `cropTo`, but it clips at the near plane only, since a ray's exit matters even where it lies beyond the far one. */
  cropWithoutFarPlane(rect: Rect, farthest: number): Matrix {
    const m = [...this.cropTo(rect).m]
    const rate = (0.5 * (m[11] * farthest + m[15])) / (farthest - this.near)
    m[10] = this.isHalfDepthRange ? rate : rate - m[11]
    m[14] = this.isHalfDepthRange ? -rate * this.near : -rate * this.near - m[15]
    return Matrix.FromArray(m)
  }

  /** The world-space planes round all that shows in a footprint, up to its far side. */
  planesAround(footprint: Footprint): Plane[] {
    const sides = Frustum.GetPlanes(this.eyeFromWorld.multiply(this.cropTo(footprint))).slice(2)
    const { m } = this.eyeFromWorld
    const behind = new Plane(m[2], m[6], m[10], m[14] - this.near)
    return [behind, new Plane(-m[2], -m[6], -m[10], footprint.farthest - m[14]), ...sides]
  }
}
