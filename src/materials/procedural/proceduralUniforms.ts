// A procedural material as the shaders take it: files, defines, and the vectors of the `procedural` uniform.
//   0  the drift so far, and the noise's time          1  roughness, metalness, emission and relief
//   2  the first octave's frequencies and weight       3  octaves, their two factors, their squared weights' sum
//   4  the pattern's own                               5  repeat, gamma, 1 for cellular noise, the noise's variance
//   6  the particle layers' count   8  two per layer   16  two per noise   80  two per batch   128  each layer's mean

import { reliefScaleOf } from '../../core/material/evaluate.js'
import type { ProceduralMaterialValues } from '../../core/material/fields.js'
import { type ParticleLayer, packLayer } from '../../core/material/particles.js'
import { frequenciesOf, NOISES, PROFILES, SOLID_PATTERNS } from '../../core/material/solidTexture.js'
import { NOISE_DEVIATION, noiseAxes } from '../../core/material/spectrum.js'
import { octaveWeights } from '../../core/noise.js'
import type { Vec3 } from '../../core/schema.js'

export const COAT_VECTORS = 132
const VARIANCES = { simplex: NOISE_DEVIATION ** 2, cellular: 0.12, crystal: 1 / 3 }

export const COAT_DEFINES = [
  'FITTED',
  'IMAGE',
  'FLAT',
  'TRIPLANAR',
  'UV',
  'WORLD',
  'PARTICLES',
  'LONG',
  'CELLS',
  'MOVING',
  'TRIPLE',
  'FINISHES',
  'BUMP',
  'PROFILED',
  'LEAN',
].map((name) => `COAT_${name}`)

/** Those of `COAT_DEFINES` that are on. Nothing else about a material decides its shader. */
export function coatDefinesOf(values: ProceduralMaterialValues, hasMoved: boolean): string[] {
  const { pattern, mapping, particles, colormap } = values
  const [isFitted, isImage, hasParticles] = [pattern === 'fitted', pattern === 'image', particles.length > 0]
  const isFlat = isImage || (isFitted && mapping !== 'solid')
  const isSolid = !isFitted && !isImage
  const flags: Record<string, boolean> = {
    COAT_FITTED: isFitted,
    COAT_IMAGE: isImage,
    COAT_FLAT: isFlat,
    COAT_TRIPLANAR: mapping !== 'uv' && (isFlat || hasParticles),
    COAT_UV: mapping === 'uv',
    COAT_WORLD: mapping !== 'uv' && values.space === 'world',
    COAT_PARTICLES: hasParticles,
    COAT_LONG: isFitted || hasParticles,
    COAT_CELLS: !isFitted && values.noise !== 'simplex',
    COAT_MOVING: hasMoved,
    COAT_TRIPLE: isSolid && values.components === 3 && (pattern === 'cylinder' || pattern === 'sphere'),
    COAT_FINISHES:
      isSolid && colormap.some((stop) => (stop.roughness ?? stop.metallic ?? stop.emission ?? null) !== null),
    COAT_BUMP: values.bump > 0,
    COAT_PROFILED: isSolid && values.profile !== 'linear',
    // Such a texture needs its noise's gradient only for filtering, which screen derivatives give for less.
    COAT_LEAN: isSolid && values.bump === 0 && values.noise === 'simplex' && !hasMoved,
  }
  return COAT_DEFINES.filter((name) => flags[name])
}

/** The files that define `finishAt`, given noise.glsl and noise4.glsl. */
export function coatFilesOf(defines: readonly string[]): string[] {
  const pattern = defines.includes('COAT_FITTED')
    ? 'fittedTexture'
    : defines.includes('COAT_IMAGE')
      ? 'warpedImage'
      : 'solidTexture'
  return [
    'cellular',
    'procedural',
    pattern,
    ...(defines.includes('COAT_PARTICLES') ? ['particles'] : []),
    'triplanar',
    'finish',
  ]
}

/** Fills all but the first vector. `surface` multiplies the colormap's finish, where it has one. */
export function packCoat(vectors: Float32Array, values: ProceduralMaterialValues, surface: Vec3, aspect: number): void {
  const { pattern, spectrum, octaves, particles } = values
  const weights = octaveWeights(octaves, values.amplitudeFactor)
  const put = (index: number, ...parts: number[]): void => vectors.set(parts, 4 * index)
  put(1, ...surface, values.bump * reliefScaleOf(values))
  put(2, ...frequenciesOf(values), weights[0])
  put(3, octaves, values.frequencyFactor, values.amplitudeFactor, Math.hypot(...weights) ** 2)
  const kind = pattern === 'image' ? aspect : SOLID_PATTERNS.indexOf(pattern as 'noise')
  put(
    4,
    kind,
    PROFILES.indexOf(values.profile),
    values.noiseAmplitude,
    pattern === 'noise' ? 0 : values.patternAmplitude,
  )
  put(5, values.repeat, values.gamma, NOISES.indexOf(values.noise), VARIANCES[values.noise])
  put(6, particles.length)
  let first = 0
  particles.forEach((layer, i) => {
    put(8 + 2 * i, ...packLayer(layer, first))
    first += layer.sprites.length
  })
  if (pattern !== 'fitted' || !spectrum) return
  const { noises, waves, width } = spectrum
  const finest = Math.max(...noises.flatMap((row) => row.slice(0, 2)), 1e-9) / width
  put(4, noises.length, waves.length, Math.min(0.25 / finest, 1), NOISE_DEVIATION ** 2)
  for (const [i, row] of noises.entries())
    put(16 + 2 * i, ...noiseAxes(row), ...row.slice(3).map((deviation) => deviation / NOISE_DEVIATION), row[1])
  for (const [i, row] of waves.entries()) put(80 + 2 * i, row[0], row[1], row[2] / 360, 0, ...row.slice(3))
}

/** Sets each layer's premultiplied colour from afar, where sprites that land at random cover 1 − e^−area of the ground. */
export function packLayerMeans(
  vectors: Float32Array,
  layers: readonly ParticleLayer[],
  spriteMeans: readonly number[][],
): void {
  layers.forEach((layer, i) => {
    const [, size] = packLayer(layer, 0)
    const alpha = spriteMeans[i][3]
    const covered = 1 - Math.exp(-alpha * layer.density * (size * (1 - layer.sizeVariation / 2)) ** 2)
    vectors.set(
      spriteMeans[i].map((part) => (part * covered) / (alpha || 1)),
      4 * (128 + i),
    )
  })
}
