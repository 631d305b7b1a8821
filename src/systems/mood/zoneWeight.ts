import { type Matrix, Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { clamp, smoothstep } from '../../core/scalar.js'
import type { Vec3 } from '../../core/schema.js'

export interface ZoneShape {
  readonly shape: 'box' | 'sphere'
  readonly size: Vec3
  readonly blendDistance: number
}

/** How much of a zone's mood shows at a point in the world: 1 within its shape, and 0 from `blendDistance` outside. */
export function weightAt(point: Vector3, { shape, size, blendDistance }: ZoneShape, worldFromZone: Matrix): number {
  if (worldFromZone.determinant() === 0) return 0
  const local = Vector3.TransformCoordinates(point, worldFromZone.clone().invert())
  const nearest =
    shape === 'sphere'
      ? local.scale(Math.min(size[0] / 2 / local.length(), 1))
      : Vector3.FromArray(local.asArray().map((along, axis) => clamp(along, -size[axis] / 2, size[axis] / 2)))
  const distance = Vector3.TransformNormal(local.subtract(nearest), worldFromZone).length()
  if (distance === 0) return 1
  return distance < blendDistance ? 1 - smoothstep(0, blendDistance, distance) : 0
}

/** In cubic world units. */
export function volumeOf({ shape, size: [x, y, z] }: ZoneShape, worldFromZone: Matrix): number {
  return Math.abs(worldFromZone.determinant()) * (shape === 'sphere' ? (Math.PI / 6) * x ** 3 : x * y * z)
}
