// The light at one point, for game logic: a path tracer with next-event estimation (Kajiya, 1986).

import { toLinear } from '../gamma.js'
import { cellKey, scramble } from '../noise.js'
import type { Color, Vec3 } from '../schema.js'
import { automatic, choice, color, direction, flag, list, number, record, vector } from '../schema.js'
import { STONE_ALBEDO } from '../terrain/stone.js'
import { add, dot, length, normalized, scaled } from '../vector.js'
import type { CachedRock } from './cachedRock.js'
import { attenuation } from './lamps.js'
import type { LightSource } from './layout.js'
import { GLOW_FLOATS } from './layout.js'

export interface LightAtOptions<P = Vec3> {
  /** Of the surface that the light falls on. Without one, the light is the mean over all directions. */
  normal?: P
  /** The fields of `Light` components, with their places. By default, the scene's lights, or else a white sky. */
  lights?: readonly {
    type?: LightSource['type']
    position?: P | Vec3
    direction?: P | Vec3
    color?: Color
    intensity?: number
    range?: number
    falloff?: LightSource['falloff']
    angle?: number
  }[]
  /** Balls that shine, such as flames and lava. `color` is the light of their surface. */
  glows?: readonly { position: P | Vec3; color: Color; radius: number }[]
  /** The rock's colour, as it shows on screen. */
  albedo?: Color
  bounces?: number
  /** How many paths are traced. Four times as many halve the error. */
  samples?: number
}

export interface LightSample {
  /** What a white surface would show, in linear units. */
  readonly color: Color
  /** The luminance of `color`. */
  readonly brightness: number
  /** The share of the view that is open sky. */
  readonly sky: number
}

/** What lights a terrain, in world space and linear units. */
export interface Lighting {
  lights: readonly LightSource[]
  /** `GLOW_FLOATS` for each point. */
  glows: Float32Array
  albedo: Vec3
  emission: Vec3
  bounces: number
}

const NONE: Vec3 = [0, 0, 0]
const ANY = { min: 0, max: 4096 }
const lightField = record({
  type: choice(['ambient', 'directional', 'point', 'spot'], 'ambient'),
  position: vector(NONE),
  direction: direction([0, -1, 0]),
  color: color([1, 1, 1]),
  intensity: number(1, { min: 0 }),
  range: number(20, { above: 0 }),
  falloff: choice(['linear', 'inverseSquare'], 'linear'),
  angle: number(1, { min: 0.01, max: 3.1 }),
  // These have no bearing here, but let a `Light`'s values be passed whole.
  specular: automatic(color()),
  flicker: number(0),
  flickerSpeed: number(0),
  shadows: flag(false),
  shadowMapSize: number(0),
})
const optionsField = record({
  normal: automatic(direction()),
  lights: automatic(list(lightField, ANY)),
  glows: automatic(list(record({ position: vector(), color: color(), radius: number(undefined, { above: 0 }) }), ANY)),
  albedo: automatic(color()),
  bounces: automatic(number(0, { whole: true, min: 0, max: 8 })),
  samples: number(64, { whole: true, min: 1, max: 1e5 }),
})

/** A lamp, a sun, or something that glows. */
interface Source {
  readonly color: Vec3
  readonly position: Vec3
  readonly light?: LightSource
  readonly normal?: Vec3
  readonly radius?: number
}

/** `voxel` is in world units. */
export function lightAt(
  rock: CachedRock,
  voxel: number,
  point: Vec3,
  options: unknown,
  scene?: Partial<Lighting>,
): LightSample {
  const { samples, ...given } = optionsField.parse(options, 'options')
  const lights = (given.lights ?? (scene ? undefined : [lightField.parse({}, '')]))?.map((light) => ({
    ...light,
    color: scaled(light.color, light.intensity),
    direction: normalized(light.direction),
  }))
  const albedo = given.albedo ? toLinear(given.albedo) : (scene?.albedo ?? STONE_ALBEDO)
  const bounces = given.bounces ?? scene?.bounces ?? 3
  const facing = normalized(given.normal ?? NONE)
  const start = add(point, facing, 0.2 * voxel)
  const sources: Source[] =
    given.glows?.map((glow) => ({ ...glow, color: scaled(glow.color, Math.PI * glow.radius ** 2) })) ??
    glowPoints(scene?.glows ?? [], voxel)
  const sum: Color = [0, 0, 0]
  let [skyColor, sky] = [NONE, 0]

  function collect(light: Vec3, share: number, bounce: number): void {
    for (let part = 0; part < 3; part++) sum[part] += light[part] * share * albedo[part] ** bounce
  }

  /** The share of a source's colour that a white surface shows. */
  function shareOf({ position, light, normal = NONE, radius = voxel }: Source, place: Vec3, out: Vec3): number {
    const isSun = light?.type === 'directional'
    const way = isSun ? scaled(light.direction, -1) : add(position, place, -1)
    const [distance, toSource] = [isSun ? Infinity : length(way), normalized(way, out)]
    const lamp = light && (isSun ? 1 : attenuation(light, toSource, Math.max(distance, voxel / 2)))
    const arriving = lamp ?? (length(normal) ? -dot(normal, toSource) : 1) / Math.max(distance, radius) ** 2
    // The mean of the clamped cosine over all normals is 1/4.
    const share = (arriving * (length(out) ? Math.max(dot(out, toSource), 0) : 0.25)) / Math.PI
    // The ray stops short, so that a torch that is set into the wall still shines.
    return share > 0 && rock.cast(place, toSource, distance - radius) === Infinity ? share : 0
  }

  for (const light of lights ?? scene?.lights ?? []) {
    const source = { color: light.color, position: light.position, light }
    if (light.type === 'ambient') skyColor = add(skyColor, light.color)
    else {
      sources.push(source)
      collect(light.color, shareOf(source, start, facing), 0)
    }
  }

  // Each path looks at one source, chosen by about how much it gives near the point.
  const weights = sources.map(({ color, position, light }) => {
    const power = color[0] + color[1] + color[2]
    const squared = length(add(position, point, -1)) ** 2 + 64 * voxel ** 2
    if (light?.type === 'directional') return power
    const spread = light?.falloff === 'linear' ? light.range ** 2 / 12 : 1
    return (power * spread) / squared / (light ? 1 + squared / light.range ** 2 : 1)
  })
  const total = weights.reduce((all, weight) => all + weight, 0)
  for (let path = 0, chosen = -1, passed = 0; path < samples; path++) {
    while (passed < (total * (path + 0.5)) / samples) passed += weights[++chosen]
    const source = sources[chosen]
    for (let bounce = 0, place = start, normal = facing; bounce <= bounces; bounce++) {
      if (source && (bounce > 0 || !source.light))
        collect(source.color, (shareOf(source, place, normal) * total) / weights[chosen] / samples, bounce)
      // The first rays are spread evenly by the R2 sequence (Roberts, 2018), and the later ones at random.
      const hash = scramble(cellKey(path, bounce, 0, 0))
      const u = bounce > 0 ? (hash >>> 16) / 2 ** 16 : (0.5 + path * 0.7548776662) % 1
      const turn = 2 * Math.PI * (bounce > 0 ? (hash & 0xffff) / 2 ** 16 : path * 0.569840291)
      const ring = 2 * Math.sqrt(u * (1 - u))
      // A normal plus a point of the unit sphere is distributed as the cosine.
      const heading = normalized(add(normal, [ring * Math.cos(turn), 1 - 2 * u, ring * Math.sin(turn)]), normal)
      const distance = rock.cast(place, heading, Infinity)
      collect(distance < Infinity ? (scene?.emission ?? NONE) : skyColor, 1 / samples, bounce)
      if (distance === Infinity) {
        if (bounce === 0) sky++
        break
      }
      if (bounce === bounces) break
      const hit = add(place, heading, distance)
      normal = normalized(rock.normalAt(hit), scaled(heading, -1))
      place = add(hit, normal, 0.2 * voxel)
    }
  }
  return { color: sum, brightness: dot(sum, [0.2126, 0.7152, 0.0722]), sky: sky / samples }
}

/** Each point is lifted a little, since it may lie on the rock's face. */
function glowPoints(floats: ArrayLike<number>, voxel: number): Source[] {
  const read = (at: number): Vec3 => [floats[at], floats[at + 1], floats[at + 2]]
  const points: Source[] = []
  for (let at = 0; at < floats.length; at += GLOW_FLOATS)
    points.push({ position: add(read(at), read(at + 3), 0.2 * voxel), normal: read(at + 3), color: read(at + 6) })
  return points
}
