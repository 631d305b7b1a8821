// Lit hypertextures on the CPU. Only the density and the transfer function come from the library. Normals are central
// differences of that density, so they owe nothing to the shaders' analytic gradients.

import { compileHypertexture, hypertextureFields } from '../../src/core/hypertexture/model.ts'
import { record } from '../../src/core/schema.ts'
import { compileTransfer } from '../../src/core/transfer.ts'
import { marchOnCpu } from './referenceMarch.ts'

const add = (a, b, scale = 1) => [a[0] + scale * b[0], a[1] + scale * b[1], a[2] + scale * b[2]]
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
const normalized = (a) => add([0, 0, 0], a, 1 / Math.hypot(...a))
const saturate = (value) => Math.min(Math.max(value, 0), 1)

const AXES = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
]
const DIFFERENCE_STEP = 1e-5
/** Translucent matter is lit wholly as a surface where its signed distance has at least this slope. */
const SURFACE_SLOPE = 0.175
/** The share of a directional light that matter scatters where it has no gradient. */
const SCATTERED = 0.5

/** The body `'sphere'`: the distance inside it, and the way out. */
const ballAt = (point) => ({ depth: 0.5 - Math.hypot(...point), outward: normalized(point) })

/** The components of the entities that give a reference's lights. */
export const lightsOf = ({ ambient, sun, toSun }) => [
  { Light: { type: 'ambient', intensity: ambient } },
  { Light: { type: 'directional', direction: toSun.map((part) => -part), intensity: sun } },
]

/**
 * A hypertexture at the origin, within `radius` of it, under an ambient and a directional light.
 * `hollow` is the depths in the uncarved body at which `hollowTint` starts, and is full.
 */
export function referenceHypertexture(hypertexture, { lights, hollow = [0, 1], bodyAt = ballAt, radius = 0.8 }) {
  const values = record(hypertextureFields).parse(hypertexture, 'Hypertexture')
  const densityAt = compileHypertexture(values, bodyAt)
  const matterOf = compileTransfer(values.transfer)
  const toSun = normalized(lights.toSun)

  /** The negative gradient of the signed distance, which is the density times the softness. */
  const outwardAt = (point) =>
    AXES.map((axis) => {
      const [before, after] = [-1, 1].map((side) => densityAt(add(point, axis, side * DIFFERENCE_STEP)))
      return (values.softness * (before - after)) / (2 * DIFFERENCE_STEP)
    })

  /** Blinn–Phong, fading to isotropic scattering as `surfaceShare` falls to 0. */
  function shade(point, heading, [red, green, blue, , emission], { normal, surfaceShare = 1, sunShare = 1 }) {
    const sun = lights.sun * sunShare
    const diffuse =
      lights.ambient + sun * (surfaceShare * saturate(dot(normal, toSun)) + (1 - surfaceShare) * SCATTERED)
    const halfway = normalized(add(toSun, heading, -1))
    const highlight = sun * surfaceShare * values.specular * saturate(dot(normal, halfway)) ** values.specularPower
    const tintShare = saturate((bodyAt(point).depth - hollow[0]) / (hollow[1] - hollow[0]))
    return [red, green, blue].map(
      (part, i) =>
        (Math.min(part * diffuse, 1) + highlight) * (1 + tintShare * (values.hollowTint[i] - 1)) + emission * part,
    )
  }

  /** The first root of the density along a ray: bracketed in even steps, then bisected. */
  function firstHit(origin, heading, step) {
    const middle = -dot(origin, heading)
    const half = Math.sqrt(radius ** 2 + middle ** 2 - dot(origin, origin))
    for (let distance = middle - half; distance < middle + half; distance += step) {
      if (densityAt(add(origin, heading, distance)) <= 0) continue
      let [outside, inside] = [distance - step, distance]
      while (inside - outside > 1e-6) {
        const between = (outside + inside) / 2
        if (densityAt(add(origin, heading, between)) > 0) inside = between
        else outside = between
      }
      return add(origin, heading, inside)
    }
    return undefined
  }

  /** The transmittance over `selfShadow` towards the sun, by the midpoint rule. */
  function sunShareAt(point, samples = 8) {
    const step = values.selfShadow / samples
    let opticalDepth = 0
    for (let i = 0.5; i < samples && step > 0; i++)
      opticalDepth += step * matterOf(densityAt(add(point, toSun, i * step)))[3]
    return Math.exp(-opticalDepth)
  }

  return {
    /** The colour where a ray first meets opaque matter, if it does. */
    surfaceColorAlong(ray, step = 0.01) {
      const heading = ray.direction.asArray()
      const point = firstHit(ray.origin.asArray(), heading, step)
      return point && shade(point, heading, matterOf(1), { normal: normalized(outwardAt(point)) })
    },

    /** A picture of translucent matter, with every sample shaded. */
    march(stage, size, step) {
      function litMatterAt(point, heading) {
        const matter = matterOf(densityAt(point))
        if (matter[3] === 0) return matter
        const outward = outwardAt(point)
        const surfaceShare = saturate(Math.hypot(...outward) / SURFACE_SLOPE)
        const lighting = { normal: normalized(outward), surfaceShare, sunShare: sunShareAt(point) }
        return [...shade(point, heading, matter, lighting), matter[3]]
      }
      return marchOnCpu(stage, size, litMatterAt, { radius, step })
    },
  }
}
