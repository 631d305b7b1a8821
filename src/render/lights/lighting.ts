import type { HemisphericLight } from '@babylonjs/core/Lights/hemisphericLight.js'
import { Light } from '@babylonjs/core/Lights/light.js'
import type { SpotLight } from '@babylonjs/core/Lights/spotLight.js'
import { ToGammaSpace } from '@babylonjs/core/Maths/math.constants.js'
import { Plane } from '@babylonjs/core/Maths/math.plane.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { signatureOf } from '../../core/identity.js'
import type { Vec3 } from '../../core/schema.js'
import type { Vec4 } from '../../gpu/rect.js'
import type { UniformValues } from '../../gpu/uniformBlock.js'
import { fogHeightsOf } from '../../materials/fog/sceneFog.js'
import { type Lamps, sceneLampsOf } from '../../materials/lamps/sceneLamps.js'
import type { View } from '../view/view.js'
import type { LightSnapshot } from './lightSnapshot.js'
import type { LightSource } from './uniforms.js'
import { FOG_MODES, LIGHT_TYPES, lightingUniforms } from './uniforms.js'

type Source = UniformValues<typeof LightSource>

/** The lights and the fog on some media, in one view. */
export interface Lighting {
  /** The lights that have a direction. The ambient ones follow them in the uniforms. */
  readonly direct: readonly Light[]
  readonly lamps?: Lamps
  /** The lights in eye space, and with the fog the values of `lightingUniforms`. */
  readonly sources: readonly Source[]
  readonly packed: Float32Array
  /** Stands for those, and for the view's projection and clip planes. */
  readonly signature: number
}

/** A light, and the share of it that shines. */
export interface ChosenLight {
  readonly snapshot: LightSnapshot
  readonly share: number
}

/** What shading works in: gamma space as StandardMaterial's does, or linear light as PBRMaterial's does. */
type Space = 'gamma' | 'linear'

/** The ambient ones of `chosen` come last. A medium that is not shaded has no `space`. */
export function lightingOf(scene: Scene, view: View, chosen: readonly ChosenLight[], space?: Space): Lighting {
  const lights = sourcesOf(scene, view, chosen, space)
  const { height = 0, falloff = 0 } = fogHeightsOf(scene) ?? {}
  const packed = lightingUniforms.pack({
    lights,
    lightCount: lights.length,
    fogColor: scene.fogColor.asArray(),
    fogMode: scene.fogEnabled && view.kind !== 'shadow' ? scene.fogMode : FOG_MODES.none,
    fogStart: scene.fogStart,
    fogEnd: scene.fogEnd,
    fogDensity: scene.fogDensity,
    fogHeights: new Plane(0, falloff, 0, -falloff * height).transform(view.eyeFromWorld).asArray() as [...Vec4],
  })
  const projection = Float32Array.of(...view.clipFromEye.asArray(), view.width, view.height, ...view.clipPlanes.flat())
  const lamps = scene.lightsEnabled ? sceneLampsOf(scene).current : undefined
  return {
    lamps,
    direct: chosen
      .map(({ snapshot }) => snapshot.light)
      .filter((light) => light.getTypeID() !== LIGHT_TYPES.hemispheric),
    sources: lights,
    packed: packed.slice(),
    signature: signatureOf(packed, projection, Float32Array.of(space ? (lamps?.version ?? 0) : 0)),
  }
}

/** The lights in eye space, and last the environment's. */
export function sourcesOf(scene: Scene, view: View, chosen: readonly ChosenLight[], space?: Space): Source[] {
  const lights = chosen.map(({ snapshot, share }) => sourceOf(snapshot, share, view, space))
  return space ? [...lights, ...environmentOf(scene, view, space)] : lights
}

function sourceOf(
  { light, position, axis: worldAxis, range }: LightSnapshot,
  share: number,
  view: View,
  space?: Space,
): Source {
  const type = light.getTypeID()
  const intensity = share * light.getScaledIntensity()
  const { angle, exponent } = light as SpotLight
  const axis = Vector3.TransformNormal(worldAxis, view.eyeFromWorld).normalize()
  const towards = type === LIGHT_TYPES.directional ? axis.negate() : axis
  const ground = type === LIGHT_TYPES.hemispheric && (light as HemisphericLight).groundColor.scale(intensity)
  const isSpot = type === LIGHT_TYPES.spot
  const isInverseSquare =
    light.falloffType === Light.FALLOFF_DEFAULT ? space === 'linear' : light.falloffType !== Light.FALLOFF_STANDARD
  return {
    type,
    position: (position ? Vector3.TransformCoordinates(position, view.eyeFromWorld) : towards).asArray(),
    axisOrGround: (ground || axis).asArray(),
    coneCosine: isSpot ? Math.cos(angle / 2) : -2,
    coneExponent: isSpot ? exponent : 0,
    diffuse: light.diffuse.scale(intensity).asArray(),
    specular: light.specular.scale(intensity).asArray(),
    range: isInverseSquare ? -range : range,
  }
}

/** The linear light that the scene's environment map gives a surface that faces up, and one that faces down. */
export function environmentLightOf(scene: Scene): { above: Vector3; below: Vector3 } | undefined {
  const { environmentTexture: map, environmentIntensity, iblIntensity } = scene
  if (!map?.sphericalPolynomial) return undefined
  const { xx, yy, zz, y } = map.sphericalPolynomial
  const mean = xx
    .add(yy)
    .add(zz)
    .scale(1 / 3)
  const [above, below] = [mean.add(y), mean.subtract(y)].map((light) =>
    light.scale(map.level * environmentIntensity * iblIntensity).maximizeInPlaceFromFloats(0, 0, 0),
  )
  return { above, below }
}

/** That as one hemispheric light, or none. */
function environmentOf(scene: Scene, view: View, space: Space): Source[] {
  const environment = environmentLightOf(scene)
  if (!environment) return []
  const inSpace = (light: Vector3): Vec3 =>
    light.asArray().map((part) => part ** (space === 'gamma' ? ToGammaSpace : 1)) as Vec3
  return [
    {
      type: LIGHT_TYPES.hemispheric,
      position: Vector3.TransformNormal(Vector3.UpReadOnly, view.eyeFromWorld).normalize().asArray(),
      axisOrGround: inSpace(environment.below),
      coneCosine: -2,
      coneExponent: 0,
      diffuse: inSpace(environment.above),
      specular: [0, 0, 0],
      range: 0,
    },
  ]
}
