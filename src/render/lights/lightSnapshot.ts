import type { HemisphericLight } from '@babylonjs/core/Lights/hemisphericLight.js'
import { Light } from '@babylonjs/core/Lights/light.js'
import type { SpotLight } from '@babylonjs/core/Lights/spotLight.js'
import { Matrix, Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { clamp, smoothstep } from '../../core/scalar.js'

const {
  LIGHTTYPEID_DIRECTIONALLIGHT: DIRECTIONAL,
  LIGHTTYPEID_SPOTLIGHT: SPOT,
  LIGHTTYPEID_HEMISPHERICLIGHT: HEMISPHERIC,
} = Light
/** Babylon's default range is the largest double, which a float cannot hold. */
export const LONGEST_RANGE = 1e9

/** A light as it is at one moment, in world space. */
export interface LightSnapshot {
  readonly light: Light
  readonly brightness: number
  /** Missing for a light that reaches everywhere alike. */
  readonly position?: Vector3
  readonly axis: Vector3
  readonly range: number
  /** Half of a spot light's angle. */
  readonly spread?: number
}

export function snapshotOf(light: Light): LightSnapshot {
  const type = light.getTypeID()
  const { position, direction, angle } = light as SpotLight
  // Babylon leaves a hemispheric light's direction in world space, whatever its parent.
  const world = (type !== HEMISPHERIC && light.parent?.computeWorldMatrix()) || Matrix.IdentityReadOnly
  const colors = [
    light.diffuse,
    light.specular.scale(0.25),
    ...(type === HEMISPHERIC ? [(light as HemisphericLight).groundColor] : []),
  ]
  return {
    light,
    brightness: light.getScaledIntensity() * Math.max(...colors.flatMap((color) => color.asArray())),
    position:
      type === HEMISPHERIC || type === DIRECTIONAL || !position
        ? undefined
        : Vector3.TransformCoordinates(position, world),
    axis: Vector3.TransformNormal(direction ?? Vector3.UpReadOnly, world).normalize(),
    range: Math.min(light.range, LONGEST_RANGE),
    spread: type === SPOT ? angle / 2 : undefined,
  }
}

/** How much a light matters to a bounding sphere. It changes smoothly as either moves, and is 0 only where the light cannot reach. */
export function strengthOf(
  { brightness, position, axis, range, spread }: LightSnapshot,
  center: Vector3,
  radius: number,
): number {
  if (!position) return brightness
  const distance = Vector3.Distance(center, position)
  const reaching = Math.max(1 - Math.max(distance - radius, 0) / range, 0) ** 2 / (1 + distance / Math.min(range, 100))
  if (spread === undefined || distance <= radius || reaching === 0) return brightness * reaching
  const aside =
    Math.acos(clamp((Vector3.Dot(center, axis) - Vector3.Dot(position, axis)) / distance, -1, 1)) -
    Math.asin(radius / distance)
  return brightness * reaching * (1 - smoothstep(0, spread + 0.1, aside))
}
