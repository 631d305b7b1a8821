// A procedural material's values as the shaders take them: defines, and uniform blocks.

import type { Phase } from '../../core/flow.js'
import { reliefScaleOf } from '../../core/material/evaluate.js'
import type { ProceduralMaterialValues } from '../../core/material/fields.js'
import type { ParticleLayer } from '../../core/material/particles.js'
import { spriteSizeOf } from '../../core/material/particles.js'
import { frequenciesOf, NOISES, PROFILES, SOLID_PATTERNS } from '../../core/material/solidTexture.js'
import type { Spectrum } from '../../core/material/spectrum.js'
import { NOISE_DEVIATION, noiseAxes } from '../../core/material/spectrum.js'
import { octaveWeights } from '../../core/noise.js'
import type { Vec3 } from '../../core/schema.js'
import type { UniformValues } from '../../gpu/uniformBlock.js'
import type { particleUniforms, proceduralUniforms, spectrumUniforms } from './uniforms.js'

const VARIANCES = { simplex: NOISE_DEVIATION ** 2, cellular: 0.12, crystal: 1 / 3 }

/** The defines that choose a material's shader, each with whether it is on. Nothing else about a material does. */
export function definesOf(values: ProceduralMaterialValues, hasMoved: boolean): Record<string, boolean> {
  const { pattern, mapping, particles, colormap } = values
  const [isFitted, isImage, hasParticles] = [pattern === 'fitted', pattern === 'image', particles.length > 0]
  const isFlat = isImage || (isFitted && mapping !== 'solid')
  const isSolid = !isFitted && !isImage
  return {
    PROCEDURAL_SOLID: isSolid,
    PROCEDURAL_FITTED: isFitted,
    PROCEDURAL_IMAGE: isImage,
    PROCEDURAL_FLAT: isFlat,
    PROCEDURAL_TRIPLANAR: mapping !== 'uv' && (isFlat || hasParticles),
    PROCEDURAL_UV: mapping === 'uv',
    PROCEDURAL_WORLD: mapping !== 'uv' && values.space === 'world',
    PROCEDURAL_PARTICLES: hasParticles,
    PROCEDURAL_CELLS: !isFitted && values.noise !== 'simplex',
    PROCEDURAL_MOVING: hasMoved,
    PROCEDURAL_TRIPLE: isSolid && values.components === 3 && (pattern === 'cylinder' || pattern === 'sphere'),
    PROCEDURAL_FINISHES:
      isSolid && colormap.some((stop) => (stop.roughness ?? stop.metallic ?? stop.emission ?? null) !== null),
    PROCEDURAL_BUMP: values.bump > 0,
    PROCEDURAL_PROFILED: isSolid && values.profile !== 'linear',
    // Such a texture needs its noise's gradient only for filtering, which screen derivatives give for less.
    PROCEDURAL_SCREEN_GRADIENT: isSolid && values.bump === 0 && values.noise === 'simplex' && !hasMoved,
  }
}

/** All the fields but those that change with time. */
export function patternUniformsOf(
  values: ProceduralMaterialValues,
  surface: Vec3,
  aspect: number,
): Omit<UniformValues<typeof proceduralUniforms>, keyof Phase> {
  const { pattern, octaves, frequencyFactor, amplitudeFactor, noiseAmplitude, repeat, gamma } = values
  const weights = octaveWeights(octaves, amplitudeFactor)
  return {
    ...{ surface, aspect, octaves, frequencyFactor, amplitudeFactor, noiseAmplitude, repeat, gamma },
    reliefScale: values.bump * reliefScaleOf(values),
    frequencies: frequenciesOf(values),
    firstWeight: weights[0],
    squaredWeights: Math.hypot(...weights) ** 2,
    pattern: SOLID_PATTERNS.indexOf(pattern as 'noise'),
    profile: PROFILES.indexOf(values.profile),
    noise: NOISES.indexOf(values.noise),
    noiseVariance: VARIANCES[values.noise],
    patternAmplitude: pattern === 'noise' ? 0 : values.patternAmplitude,
  }
}

export function spectrumUniformsOf({ noises, waves, width }: Spectrum): UniformValues<typeof spectrumUniforms> {
  const finest = Math.max(...noises.flatMap((row) => row.slice(0, 2)), 1e-9) / width
  return {
    noiseCount: noises.length,
    waveCount: waves.length,
    footprintScale: Math.min(0.25 / finest, 1),
    noises: noises.map((row) => ({
      axes: noiseAxes(row),
      weights: row.slice(3).map((deviation) => deviation / NOISE_DEVIATION) as Vec3,
      depthFrequency: row[1],
    })),
    waves: waves.map(([x, y, degrees, ...weights]) => ({
      frequency: [x, y],
      phase: degrees / 360,
      weights: weights as Vec3,
    })),
  }
}

/** `spriteMeans` are the mean premultiplied colours of each layer's sprites. */
export function particleUniformsOf(
  layers: readonly ParticleLayer[],
  spriteMeans: readonly number[][],
): UniformValues<typeof particleUniforms> {
  return {
    layerCount: layers.length,
    layers: layers.map((layer, i) => {
      const size = spriteSizeOf(layer)
      const [red, green, blue, alpha] = spriteMeans[i]
      // Sprites that land at random cover 1 − e^−area of the ground.
      const covered = 1 - Math.exp(-alpha * layer.density * (size * (1 - layer.sizeVariation / 2)) ** 2)
      const gain = covered / (alpha || 1)
      return {
        ...layer,
        size,
        cellsPerUnit: 1 / layer.spacing,
        firstSprite: layers.slice(0, i).reduce((sum, { sprites }) => sum + sprites.length, 0),
        spriteCount: layer.sprites.length,
        mean: [red * gain, green * gain, blue * gain, alpha * gain],
      }
    }),
  }
}
