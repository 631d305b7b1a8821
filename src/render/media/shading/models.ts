// The shading models that replace Phong's. Each is a shader file that defines `reflectionOf`.

import type { Effect } from '@babylonjs/core/Materials/effect.js'
import type { Shading } from '../../../core/shading.js'
import type { ProgramSource } from '../../../gpu/programs.js'
import { SELF_SHADOW_SAMPLES } from '../uniforms.js'
import fibersShader from './fibers.glsl'
import microfacetsShader from './microfacets.glsl'
import scatteringShader from './scattering.glsl'
import { fiberUniforms, PROBES_AHEAD, PROBES_BEHIND, pbrUniforms, scatteringUniforms } from './uniforms.js'

/** A marching program, with the shading's model if it has one. */
export function withModel(source: ProgramSource, { pbr, fibers, scattering }: Shading): ProgramSource {
  const shader = fibers ? fibersShader : scattering ? scatteringShader : pbr && microfacetsShader
  if (!shader) return source
  const defines = Object.entries({ OWN_MODEL: true, LINEAR_LIGHT: pbr, FIBERS: fibers, SCATTERING: scattering })
  return {
    ...source,
    fragment: [shader, ...source.fragment],
    defines: [...(source.defines ?? []), ...defines.flatMap(([name, isOn]) => (isOn ? [name] : []))],
  }
}

export function bindModel(effect: Effect, { pbr, fibers, scattering }: Shading): void {
  if (fibers) fiberUniforms.bind(effect, fibers)
  else if (scattering) scatteringUniforms.bind(effect, scattering)
  else if (pbr) pbrUniforms.bind(effect, pbr)
}

/** The most samples that shading one point takes for its self-shadows. */
export function shadowSamplesOf({ scattering, selfShadow }: Shading): number {
  return 2 * (scattering ? PROBES_AHEAD + PROBES_BEHIND : selfShadow > 0 ? SELF_SHADOW_SAMPLES : 0)
}
