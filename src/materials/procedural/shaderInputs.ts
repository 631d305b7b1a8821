// A procedural material's values as the shaders take them: defines, and uniform blocks.

import type { Phase } from '../../core/flow.js'
import { type ProceduralMaterialValues, showsImage } from '../../core/material/fields.js'
import type { ParticleLayer } from '../../core/material/particles.js'
import { sheetLayoutOf, spriteSizeOf } from '../../core/material/particles.js'
import { reliefScaleOf } from '../../core/material/relief.js'
import { frequenciesOf, NOISES, PROFILES, SOLID_PATTERNS } from '../../core/material/solidTexture.js'
import type { Spectrum } from '../../core/material/spectrum.js'
import { MAX_NOISES, MAX_WAVES, NOISE_DEVIATION, PALETTE_REACH } from '../../core/material/spectrum.js'
import { octaveWeights } from '../../core/noise.js'
import type { Vec3 } from '../../core/schema.js'
import { termsWithin } from '../../gpu/detailBudget.js'
import type { UniformValues } from '../../gpu/uniformBlock.js'
import type { Pattern, particleUniforms, spectrumUniforms } from './uniforms.js'

const VARIANCES = { simplex: NOISE_DEVIATION ** 2, cellular: 0.12, crystal: 1 / 3 }

/** The defines that choose a material's shader, each with whether it is on. Nothing else about a material does. */
export function definesOf(values: ProceduralMaterialValues, hasMoved: boolean): Record<string, boolean> {
  const { pattern, mapping, particles, colormap } = values
  const [isFitted, isImage, hasParticles] = [pattern === 'fitted', pattern === 'image', particles.length > 0]
  const isFlat = showsImage(values) || (isFitted && mapping !== 'solid')
  const isSolid = !isFitted && !showsImage(values)
  return {
    PROCEDURAL_SOLID: isSolid,
    PROCEDURAL_FITTED: isFitted,
    PROCEDURAL_IMAGE: isImage,
    PROCEDURAL_TILED: pattern === 'tiled',
    PROCEDURAL_TURNED: pattern === 'tiled' && values.patchRotation > 0,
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
): Omit<UniformValues<typeof Pattern>, keyof Phase> {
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

export const TERM_TABLE_SIZE = [Math.max(MAX_NOISES, MAX_WAVES), 4] as const

/** A fit's noises by how much each changes its colour, strongest first, each with its index in the fit. */
function rankNoises({ noises, palette, tints }: Spectrum): [index: number, row: readonly number[]][] {
  const rootMeanSquare = (parts: number[]): number => Math.hypot(...parts) / Math.sqrt(parts.length)
  const steps = palette.slice(1).flatMap((color, i) => color.map((part, k) => part - palette[i][k]))
  // The colour that one deviation of each channel adds.
  const gains = [
    (rootMeanSquare(steps) * (palette.length - 1)) / (2 * PALETTE_REACH),
    ...[0, 3].map((at) => rootMeanSquare(tints.flatMap((row) => row.slice(at, at + 3)))),
  ]
  const strengthOf = (row: readonly number[]): number => Math.hypot(...gains.map((gain, k) => gain * row[3 + k]))
  return [...noises.entries()].sort(([, a], [, b]) => strengthOf(b) - strengthOf(a))
}

/**
 * RGBA floats, with a column for each noise and each wave. As uniforms they would take half of the 224 vectors that
 * WebGL2 promises a fragment shader. The rows are:
 * 0. a noise's frequencies along and across its axis, and that axis's direction;
 * 1. what the noise adds to each channel, and its index in the fit;
 * 2. a wave's frequencies in x and y, and its phase in cycles;
 * 3. what the wave adds to each channel.
 */
export function createTermTable(spectrum: Spectrum): Float32Array {
  const [width, height] = TERM_TABLE_SIZE
  const texels = new Float32Array(4 * width * height)
  rankNoises(spectrum).forEach(([index, [along, across, degrees, ...deviations]], column) => {
    const angle = (degrees * Math.PI) / 180
    texels.set([along, across, Math.cos(angle), Math.sin(angle)], 4 * column)
    texels.set([...deviations.map((deviation) => deviation / NOISE_DEVIATION), index], 4 * (width + column))
  })
  spectrum.waves.forEach(([x, y, degrees, ...weights], column) => {
    texels.set([x, y, degrees / 360], 4 * (2 * width + column))
    texels.set(weights, 4 * (3 * width + column))
  })
  return texels
}

/** Gives a fit's uniforms for any share of the budget. */
export function spectrumUniformsOf(spectrum: Spectrum): (share: number) => UniformValues<typeof spectrumUniforms> {
  const { noises, waves, width } = spectrum
  const finest = Math.max(...noises.flatMap((row) => row.slice(0, 2)), 1e-9) / width
  const variances = rankNoises(spectrum).map(([, row]) => row[3] ** 2)
  return (share) => {
    const noiseCount = termsWithin(noises.length, share)
    return {
      noiseCount,
      droppedVariance: variances.reduce((sum, variance, i) => (i < noiseCount ? sum : sum + variance), 0),
      waveCount: waves.length,
      footprintScale: Math.min(0.25 / finest, 1),
    }
  }
}

/** `spriteMeans` are the mean premultiplied colours of each layer's sprites. */
export function particleUniformsOf(
  layers: readonly ParticleLayer[],
  spriteMeans: readonly number[][],
): UniformValues<typeof particleUniforms> {
  const { shelves, width, height } = sheetLayoutOf(layers)
  return {
    layerCount: layers.length,
    sheetSize: [width, height],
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
        ...shelves[i],
        spriteCount: layer.sprites.length,
        mean: [red * gain, green * gain, blue * gain, alpha * gain],
      }
    }),
  }
}
