// Carries light between surfels and probes, one bounce at a time.

import type { Vec3 } from '../schema.js'
import type { AirProbes } from './airProbes.js'
import { CHANNELS, fitColoredCube, GREEN, RED, readCube, totalOf } from './ambientCube.js'
import type { Blur } from './blur.js'
import { SKY } from './probes.js'
import { cosineTo, DIRECTIONS, FACES, RAY_FACES, RAY_WEIGHTS, RAYS } from './rayPattern.js'
import type { Surfels } from './surfels.js'

export interface Reflection {
  readonly albedo: Vec3
  readonly emission: Vec3
  readonly skyColor: Vec3
  readonly bounces: number
  /** For each surfel. */
  readonly direct: Float32Array
  /** For each probe. */
  readonly sky: Float32Array
  /** For each caster, before any blur. */
  readonly glow?: Float32Array
}

/** Each probe's `CHANNELS`. */
export function indirectLight(air: AirProbes, blur: Blur, surfels: Surfels, reflection: Reflection): Float32Array {
  const { emission, bounces, glow } = reflection
  const light = new Float32Array(CHANNELS * air.count)
  const radiances = new Float32Array(3 * surfels.count)
  const emits = emission.some((part) => part > 0)
  // Round 0 is the light that has not bounced.
  for (let round = emits || glow ? 0 : 1; round <= bounces; round++) {
    if (round > 0 || emits) {
      reflect(radiances, surfels, light, round > 0 ? reflection : { ...reflection, albedo: [0, 0, 0] })
      gather(light, air, surfels, radiances)
      fitToRock(light, air, surfels, radiances)
    }
    if (glow) for (let at = 0; at < glow.length; at++) light[at] += glow[at]
    // Surfels read only the casters, so the other probes wait for the last round.
    blur.spread(light, CHANNELS, round < bounces ? air.casters : air.count)
  }
  return light
}

/** Writes what each surfel sends out, as r + g + b, red and green. */
function reflect(radiances: Float32Array, surfels: Surfels, light: Float32Array, reflection: Reflection): void {
  const { albedo, emission, skyColor, direct, sky } = reflection
  const { normals, owners } = surfels
  for (let surfel = 0, at = 0; surfel < surfels.count; surfel++, at += 3) {
    const owner = owners[surfel]
    const open = readCube(sky, FACES * owner, normals[at], normals[at + 1], normals[at + 2])
    const indirect = readCube(light, CHANNELS * owner, normals[at], normals[at + 1], normals[at + 2])
    const share = indirect / (totalOf(light, CHANNELS * owner) || 1)
    const red = share * light[CHANNELS * owner + RED]
    const green = share * light[CHANNELS * owner + GREEN]
    const blue = Math.max(indirect - red - green, 0)
    const r = emission[0] + albedo[0] * (direct[at] + open * skyColor[0] + red)
    const g = emission[1] + albedo[1] * (direct[at + 1] + open * skyColor[1] + green)
    const b = emission[2] + albedo[2] * (direct[at + 2] + open * skyColor[2] + blue)
    radiances[at] = r + g + b
    radiances[at + 1] = r
    radiances[at + 2] = g
  }
}

function gather(light: Float32Array, air: AirProbes, { ofRays }: Surfels, radiances: Float32Array): void {
  light.fill(0, 0, CHANNELS * air.casters)
  for (let i = 0, to = 0; i < air.casters; i++, to += CHANNELS) {
    let red = 0
    let green = 0
    for (let ray = RAYS * i, at = 3 * RAYS * air.patterns[i]; ray < RAYS * (i + 1); ray++, at += 3) {
      const surfel = ofRays[ray]
      if (surfel === SKY) continue
      const sum = radiances[3 * surfel]
      light[to + RAY_FACES[at]] += sum * RAY_WEIGHTS[at]
      light[to + RAY_FACES[at + 1]] += sum * RAY_WEIGHTS[at + 1]
      light[to + RAY_FACES[at + 2]] += sum * RAY_WEIGHTS[at + 2]
      const weight = RAY_WEIGHTS[at] + RAY_WEIGHTS[at + 1] + RAY_WEIGHTS[at + 2]
      red += weight * radiances[3 * surfel + 1]
      green += weight * radiances[3 * surfel + 2]
    }
    light[to + RED] = red
    light[to + GREEN] = green
  }
}

/** Fits the cubes beside the rock to the light that falls on it. */
function fitToRock(light: Float32Array, air: AirProbes, { ofRays }: Surfels, radiances: Float32Array): void {
  const normal = new Float64Array(4)
  for (let i = 0; i < air.casters; i++) {
    if (!air.surfaceOf(i, normal)) continue
    let sum = 0
    let red = 0
    let green = 0
    let cosines = 0
    for (let ray = RAYS * i, at = 3 * RAYS * air.patterns[i]; ray < RAYS * (i + 1); ray++, at += 3) {
      const cosine = cosineTo(DIRECTIONS, at, normal)
      const surfel = ofRays[ray]
      cosines += cosine
      if (surfel === SKY) continue
      sum += cosine * radiances[3 * surfel]
      red += cosine * radiances[3 * surfel + 1]
      green += cosine * radiances[3 * surfel + 2]
    }
    fitColoredCube(light, CHANNELS * i, normal, sum / cosines, red / cosines, green / cosines)
  }
}
