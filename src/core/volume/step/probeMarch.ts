// The march of blendPages.glsl, along a probe ray.

import { clamp, mix, smoothstep } from '../../scalar.js'
import type { Shading } from '../../shading.js'
import { TRANSFER_SIZE } from '../../transfer.js'
import { add, cross, dot, length, normalized } from '../../vector.js'
import { codeOf, type PageTable } from '../pageTable.js'
import { PROBE_RATE, type ProbeRay } from './probeRays.js'
import { ROUGHNESS_GRADES, reachOf, SHORTEST_STEP, type ValueMapping } from './roughness.js'

/** Slabs are shaded together until they have this much opacity, or span this many steps. */
export const BATCHING = { batchOpacity: 0.12, batchSteps: 4 }
/** Matter is shaded wholly as a surface where its value falls by this share of the transfer table round a point. */
export const SURFACE_FALL = 0.03

export interface ProbedVolume extends ValueMapping {
  readonly pages: PageTable
  /** From one sample of a probe ray to the next, in unit space. */
  readonly spacing: number
  readonly shading?: Shading
}

/** A ray's premultiplied colour at a step that is in the model's finest samples. `firstShare` is of a run's first stride. */
export function colorAlong(ray: ProbeRay, volume: ProbedVolume, step: number, firstShare: number): number[] {
  const { table, valueScale, valueOffset, spacing, shading } = volume
  const { shares } = ray
  const entryAt = (place: number): number => {
    const share = mix(shares[Math.floor(place)], shares[Math.ceil(place)], place % 1)
    return Math.round(clamp(share * valueScale + valueOffset, 0, 1) * (TRANSFER_SIZE - 1))
  }
  const color = [0, 0, 0, 0]
  const batch = { color: [0, 0, 0], weight: 0, place: 0, end: Number.POSITIVE_INFINITY }
  const shadeBatch = (): void => {
    const [diffuse, specular] = shading ? lightAt(ray, batch.place / batch.weight, valueScale, shading) : [1, 0]
    for (let i = 0; i < 3; i++) color[i] += diffuse * batch.color[i] + specular * batch.weight
    Object.assign(batch, { color: [0, 0, 0], weight: 0, place: 0, end: Number.POSITIVE_INFINITY })
  }
  for (let reached = 0, share = firstShare; reached < shares.length - 1 && color[3] < 0.996; ) {
    const isEmpty = gradeAt(ray, volume, reached) >= ROUGHNESS_GRADES
    const next = isEmpty ? Math.floor(reached) + 1 : stepFrom(ray, volume, reached, step, share, 1 - color[3])
    const texel = isEmpty ? 0 : 4 * (entryAt(next) * TRANSFER_SIZE + entryAt(reached))
    const weight = isEmpty ? 0 : (1 - color[3]) * (1 - Math.exp(-table.texels[texel + 3] * (next - reached) * spacing))
    for (let i = 0; i < 3; i++) batch.color[i] += weight * table.texels[texel + i]
    color[3] += weight
    batch.weight += weight
    batch.place += (weight * (reached + next)) / 2
    if (weight > 1e-4) batch.end = Math.min(batch.end, reached + BATCHING.batchSteps * step * PROBE_RATE)
    if (shading && (batch.weight > BATCHING.batchOpacity || next >= batch.end)) shadeBatch()
    share = isEmpty ? firstShare : 1
    reached = next
  }
  if (batch.weight > 0) shadeBatch()
  return color
}

function gradeAt({ pages }: ProbeRay, volume: ProbedVolume, place: number): number {
  return codeOf(volume.pages, pages[Math.floor(place)])
}

/** Where the next sample lies. The ray's own samples stand for the planes that the shader visits in a rough page. */
function stepFrom(
  ray: ProbeRay,
  volume: ProbedVolume,
  reached: number,
  step: number,
  share: number,
  transmittance: number,
): number {
  const reach = reachOf(gradeAt(ray, volume, reached), transmittance)
  if (reach < SHORTEST_STEP || step * PROBE_RATE <= 1) return Math.floor(reached) + 1
  const growth = Math.max(2 - transmittance, volume.shading ? 0 : transmittance ** -0.5)
  const stride = share * Math.min(reach, step * growth) * PROBE_RATE
  const next = Math.min(reached + stride, ray.shares.length - 1)
  const grade = gradeAt(ray, volume, next)
  if (grade >= ROUGHNESS_GRADES || reachOf(grade, transmittance) > Math.max(stride / PROBE_RATE / 2, SHORTEST_STEP))
    return next
  let exit = Math.floor(reached) + 1
  while (exit < next && ray.pages[exit] === ray.pages[Math.floor(reached)]) exit++
  return Math.min(exit, next)
}

/** Diffuse and specular light from one white lamp, which stands 45° to the side of the eye. */
function lightAt(ray: ProbeRay, place: number, valueScale: number, shading: Shading): [number, number] {
  const fall = ray.fallAt(place)
  const surfaceness = smoothstep(0, SURFACE_FALL, length(fall) * valueScale)
  const toLight = normalized(add(normalized(cross(ray.heading, [0.6, 0.8, 0])), ray.heading, -1))
  const normal = normalized(fall)
  const halfway = Math.max(dot(normal, normalized(add(toLight, ray.heading, -1))), 0)
  return [
    mix(0.5, Math.max(dot(normal, toLight), 0), surfaceness),
    shading.specular * surfaceness * halfway ** shading.specularPower,
  ]
}
