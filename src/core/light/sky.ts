// How much of the sky each probe sees.

import type { AirProbes } from './airProbes.js'
import { fitCube, totalOf } from './ambientCube.js'
import type { Blur } from './blur.js'
import type { Probes } from './probes.js'
import { SKY } from './probes.js'
import {
  cosineTo,
  DIRECTIONS,
  FACES,
  RAY_FACES,
  RAY_WEIGHTS,
  RAYS,
  SKY_DIRECTIONS,
  SKY_RAYS,
  skyRayWeight,
} from './rayPattern.js'

/** A probe that sees less than this share of the sky sees it through openings, which its few rays would mostly miss. */
const ENCLOSED = 0.1

/** The cosine-weighted share of open sky on each face of each probe. */
export function skyCubes(grid: Probes, air: AirProbes, blur: Blur): Float32Array {
  const sky = new Float32Array(FACES * air.count)
  const normal = new Float64Array(4)
  const isDaylit = new Uint8Array(air.count)
  for (let i = 0; i < air.casters; i++) if (addRays(sky, grid, air, i, normal)) isDaylit[air.components[i]] = 1
  if (!isDaylit.includes(1)) return sky
  const openness = new Float32Array(air.casters).map((_, i) => totalOf(sky, FACES * i) / FACES)
  blur.spread(openness, 1, air.casters)
  for (let i = 0; i < air.casters; i++) {
    if (isDaylit[air.components[i]] && openness[i] < ENCLOSED) addSkyRays(sky, grid, air, i, normal)
  }
  blur.spread(sky, FACES)
  return sky
}

/** Writes a probe's cube from its ordinary rays. Returns whether any of them sees the sky. */
function addRays(sky: Float32Array, { hits }: Probes, air: AirProbes, i: number, normal: Float64Array): boolean {
  const isBesideRock = air.surfaceOf(i, normal)
  let open = 0
  let cosines = 0
  let seesSky = false
  for (let ray = 0, at = 3 * RAYS * air.patterns[i], first = RAYS * air.probes[i]; ray < RAYS; ray++, at += 3) {
    const cosine = isBesideRock ? cosineTo(DIRECTIONS, at, normal) : 0
    cosines += cosine
    if (hits[first + ray] !== SKY) continue
    seesSky = true
    open += cosine
    for (let part = at; part < at + 3; part++) sky[FACES * i + RAY_FACES[part]] += RAY_WEIGHTS[part]
  }
  if (isBesideRock) fitCube(sky, FACES * i, normal, open / cosines)
  return seesSky
}

/** Writes a probe's cube anew: above the horizon from its sky rays, and below it from its ordinary rays. */
function addSkyRays(sky: Float32Array, grid: Probes, air: AirProbes, i: number, normal: Float64Array): void {
  const isBesideRock = air.surfaceOf(i, normal)
  const [probe, pattern] = [air.probes[i], air.patterns[i]]
  const bits = grid.skyRaysOf(probe)
  let open = 0
  for (let face = 0; face < FACES; face++) sky[FACES * i + face] = 0
  for (let ray = 0; ray < SKY_RAYS && bits !== 0; ray++) {
    if (!(bits & (1 << ray))) continue
    const at = 3 * (SKY_RAYS * pattern + ray)
    const weight = skyRayWeight(SKY_DIRECTIONS[at + 1])
    open += addRay(sky, FACES * i, SKY_DIRECTIONS, at, weight, normal)
  }
  for (let ray = RAYS / 2; ray < RAYS; ray++)
    if (grid.hits[RAYS * probe + ray] === SKY)
      open += addRay(sky, FACES * i, DIRECTIONS, 3 * (RAYS * pattern + ray), 4 / RAYS, normal)
  if (isBesideRock) fitCube(sky, FACES * i, normal, open)
}

/** `weight` is the ray's solid angle over π. Returns what it adds to a surface with `normal`. */
function addRay(
  sky: Float32Array,
  cube: number,
  directions: Float32Array,
  at: number,
  weight: number,
  normal: Float64Array,
): number {
  for (let axis = 0; axis < 3; axis++) {
    const part = directions[at + axis]
    sky[cube + 2 * axis + (part < 0 ? 1 : 0)] += weight * Math.abs(part)
  }
  return weight * cosineTo(directions, at, normal)
}
