import { MAX_PARTICLE_LAYERS } from '../../core/material/particles.js'
import { MAX_NOISES, MAX_WAVES } from '../../core/material/spectrum.js'
import { UniformBlock, uniformStruct } from '../../gpu/uniformBlock.js'

/** Fields without a comment are those of the ProceduralMaterial component. */
export const proceduralUniforms = new UniformBlock('procedural', {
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

/** Where the pattern lies on one mesh or medium. */
export const placementUniforms = new UniformBlock('placement', {
  textureFromLocal: 'mat4',
  /** Added in the fragment shader, so that the interpolated point stays precise far from the world's origin. */
  origin: 'vec3',
  /** The material's seed, in its low 20 bits. */
  seed: 'float',
})

/** `weights` are what it adds to each of the fit's three channels. */
export const FittedNoise = uniformStruct('FittedNoise', {
  /** The rows of the 2 × 2 matrix from texture space to the noise's. */
  axes: 'vec4',
  weights: 'vec3',
  /** Its frequency along z, where the fit is used as a solid. */
  depthFrequency: 'float',
})

/** `phase` is in cycles. */
export const FittedWave = uniformStruct('FittedWave', { frequency: 'vec2', phase: 'float', weights: 'vec3' })

export const spectrumUniforms = new UniformBlock('spectrum', {
  noiseCount: 'int',
  waveCount: 'int',
  /** Scales a pixel's footprint so that noise as fine as the example's pixels is not filtered away at that scale. */
  footprintScale: 'float',
  noises: [FittedNoise, MAX_NOISES],
  waves: [FittedWave, MAX_WAVES],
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
  /** Its sprites' place in the sheet. */
  firstSprite: 'int',
  spriteCount: 'float',
  /** Its premultiplied colour from afar. */
  mean: 'vec4',
})

export const particleUniforms = new UniformBlock('particles', {
  layerCount: 'int',
  layers: [SpriteLayer, MAX_PARTICLE_LAYERS],
})
