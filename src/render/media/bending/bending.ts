import type { Effect } from '@babylonjs/core/Materials/effect.js'
import { Matrix, Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { BendingValues } from '../../../core/hypertexture/bending.js'
import type { Vec3 } from '../../../core/schema.js'
import { dot, length, normalized } from '../../../core/vector.js'
import type { Vec4 } from '../../../gpu/rect.js'
import shader from './bending.glsl'
import { Lag } from './lag.js'
import { bendingUniforms } from './uniforms.js'

/** Radians per strand's height. Whichever way the wind blows, some of these run along it. */
const WAVES: readonly Vec3[] = [
  [0.23, 0.09, 0.1],
  [-0.16, 0.21, 0.33],
  [0.55, -0.41, 0.47],
]
/** Gusts cross this many strands' heights in a second, and swell and die at this many radians per second. */
const [GUST_SPEED, GUST_CHURN] = [9, 0.7]

/** What leans and parts the strands of one hypertexture, from frame to frame. */
export class Bending {
  readonly shader = shader
  /** Whether the strands have moved in the last update. */
  isMoving = false
  private values: BendingValues
  private lag?: Lag
  private readonly phases = WAVES.map(() => 0)

  constructor(values: BendingValues) {
    this.values = values
  }

  /** `seconds` have passed since the last update. */
  update(values: BendingValues, worldFromUnit: Matrix, seconds: number): void {
    const { wind, gusts, inertia } = values
    const wasTrailing = this.isTrailing
    this.lag = inertia > 0 ? (this.lag ?? new Lag(worldFromUnit.m)) : undefined
    this.lag?.follow(worldFromUnit.m, seconds)
    const isGusting = gusts * length(wind) * seconds > 0
    if (isGusting) {
      const heading = normalized(Vector3.TransformNormal(new Vector3(...wind), Matrix.Invert(worldFromUnit)).asArray())
      for (const [i, wave] of WAVES.entries()) {
        const rate = dot(wave, heading) * GUST_SPEED
        this.phases[i] = (this.phases[i] + seconds * (rate + (rate < 0 ? -GUST_CHURN : GUST_CHURN))) % (2 * Math.PI)
      }
    }
    const hasChanged = values !== this.values && JSON.stringify(values) !== JSON.stringify(this.values)
    this.isMoving = hasChanged || isGusting || wasTrailing || this.isTrailing
    this.values = values
  }

  bind(effect: Effect, eyeFromWorld: Matrix): void {
    const { wind, gusts, gravity, inertia, spheres } = this.values
    // Its last column stays 0, since a lean is a direction.
    const leanFromUnit = Matrix.FromArray(Array.from({ length: 16 }, (_, i) => inertia * (this.lag?.trail[i] ?? 0)))
    bendingUniforms.bind(effect, {
      leanFromUnit: leanFromUnit.addAtIndex(13, -gravity).multiply(eyeFromWorld),
      wind: Vector3.TransformNormal(new Vector3(...wind), eyeFromWorld).asArray(),
      gusts,
      waves: WAVES.map((wave, i): Vec4 => [...wave, this.phases[i]]),
      sphereCount: spheres.length,
      spheres: spheres.map(
        ({ center, radius }): Vec4 => [
          ...Vector3.TransformCoordinates(new Vector3(...center), eyeFromWorld).asArray(),
          radius,
        ],
      ),
    })
  }

  private get isTrailing(): boolean {
    return this.lag?.trail.some((part) => part !== 0) ?? false
  }
}
