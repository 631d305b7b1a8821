import { CLIPMAP_SIDE } from '../../core/material/noiseClipmap.js'
import { MAX_PARTICLE_LAYERS } from '../../core/material/particles.js'
import { UniformBlock, uniformStruct } from '../../gpu/uniformBlock.js'
import { Tiling } from '../tiling/uniforms.js'

/** Fields without a comment are those of the ProceduralMaterial component. */
export const Pattern = uniformStruct('Pattern', {
  /** How far the noise has drifted, and its own time. */
  drift: 'vec3',
  time: 'float',
  /** Roughness, metalness and emission. They multiply the colormap's, where it has its own. */
  surface: 'vec3',
  /** The height of the relief, in units of texture space, for a noise of 1. */
  reliefScale: 'float',
  /** Of the first octave. */
  frequencies: 'vec3',
  firstWeight: 'float',
  /** Those that the budget allows. A fraction fades the last one. */
  octaves: 'float',
  frequencyFactor: 'float',
  amplitudeFactor: 'float',
  /** The sum of the octaves' squared weights. */
  squaredWeights: 'float',
  /** Indices into `SOLID_PATTERNS`, `PROFILES` and `NOISES`. */
  pattern: 'int',
  profile: 'int',
  noise: 'int',
  /** The variance of one octave. */
  noiseVariance: 'float',
  noiseAmplitude: 'float',
  patternAmplitude: 'float',
  repeat: 'float',
  gamma: 'float',
  /** An image's width over its height. */
  aspect: 'float',
})

export const proceduralUniforms = new UniformBlock('procedural', { own: Pattern, tiling: Tiling })

/** The functions that give a noise. A shader has the last two only if it is defined to need them. */
export const NOISE_KINDS = ['still', 'moving', 'cells'] as const

/** Where the pattern lies on one mesh or medium. */
export const placementUniforms = new UniformBlock('placement', {
  textureFromLocal: 'mat4',
  /** Added in the fragment shader, so that the interpolated point stays precise far from the world's origin. */
  origin: 'vec3',
  /** The material's seed, in its low 20 bits. */
  seed: 'float',
})

/** A fit's noises and waves are in a texture: see `createTermTable`. */
export const spectrumUniforms = new UniformBlock('spectrum', {
  /** The noises that the budget allows. A fraction fades the last one. */
  noiseCount: 'float',
  /** The variance that the first channel has lost with the noises after those. */
  droppedVariance: 'float',
  waveCount: 'int',
  /** Scales a pixel's footprint so that noise as fine as the example's pixels is not filtered away at that scale. */
  footprintScale: 'float',
})

/** The noise cache is up to 2 × 2 levels, each a square of slices. That is within the 2048 texels that WebGL2 promises. */
export const CACHE_SLICES_PER_ROW = Math.ceil(Math.sqrt(CLIPMAP_SIDE))
export const CACHE_SLICE_SIDE = CLIPMAP_SIDE + 1
export const CACHE_LEVEL_SIDE = CACHE_SLICES_PER_ROW * CACHE_SLICE_SIDE

/** Each vec4 has one part for each `ClipmapLevel`. Lengths are in features of the first octave. */
export const noiseCacheUniforms = new UniformBlock('noiseCache', {
  /** What a texel holds for 0. */
  zero: 'float',
  /** The atlas's height in texels. */
  height: 'float',
  /** Those of the first level. */
  fewestOctaves: 'float',
  centersX: 'vec4',
  centersY: 'vec4',
  centersZ: 'vec4',
  /** How far from its centre a level is filled, and the widest pixel that filters none of its octaves. */
  reaches: 'vec4',
  widestPixels: 'vec4',
  densities: 'vec4',
  valueRanges: 'vec4',
  gradientRanges: 'vec4',
  /** The frequency and the weight of the octave after a level's last. */
  nextScales: 'vec4',
  nextWeights: 'vec4',
  /** The sum of the squared weights of a level's octaves. */
  squaredWeights: 'vec4',
})

/** An address is where a texel is stored. Fields without a comment are the material's or the `ClipmapLevel`'s. */
export const cacheFillUniforms = new UniformBlock('cacheFill', {
  /** The window's first texel. */
  start: 'vec3',
  startAddress: 'vec3',
  /** The box to fill. */
  firstAddress: 'vec3',
  endAddress: 'vec3',
  octaves: 'float',
  density: 'float',
  valueRange: 'float',
  gradientRange: 'float',
  zero: 'float',
  firstWeight: 'float',
  frequencyFactor: 'float',
  amplitudeFactor: 'float',
  seed: 'float',
})

/** Fields without a comment are those of a `ParticleLayer`. */
export const SpriteLayer = uniformStruct('SpriteLayer', {
  cellsPerUnit: 'float',
  /** In cells. */
  size: 'float',
  density: 'float',
  jitter: 'float',
  sizeVariation: 'float',
  rotation: 'float',
  rotationVariation: 'float',
  /** Its `Shelf` of the sheet. */
  side: 'float',
  top: 'float',
  perRow: 'int',
  spriteCount: 'float',
  /** Its premultiplied colour from afar. */
  mean: 'vec4',
})

export const particleUniforms = new UniformBlock('particles', {
  layerCount: 'int',
  sheetSize: 'vec2',
  layers: [SpriteLayer, MAX_PARTICLE_LAYERS],
})
