import { InstanceTable } from '../../gpu/instanceTable.js'
import { UniformBlock, uniformStruct } from '../../gpu/uniformBlock.js'

/** What differs between the media of one draw. It travels in 10 of the 15 varyings that WebGL2 guarantees. */
export const MediumInstance = uniformStruct('MediumInstance', {
  /** The texels to march: its tile, or a strip of that. */
  rect: 'vec4',
  pixelFromTexel: 'vec4',
  /** The planes that give a point's x, y and z in unit space, from eye space. */
  unitX: 'vec4',
  unitY: 'vec4',
  unitZ: 'vec4',
  /** How far its noise has drifted, and in w the noise's time; then the same for the look that it morphs to. */
  phase: 'vec4',
  morphPhase: 'vec4',
  /** Its nearest and its farthest depth. */
  depths: 'vec2',
  /** The depths that the hull pass stores as 0 and 1. They are equal where there is no hull. */
  hullDepths: 'vec2',
  /** The width, in pixels, that each ray stands for. */
  filterWidth: 'float',
  /** The rays in each texel. */
  rayCount: 'float',
  stepLength: 'float',
  /** How many times coarser than at its best its noise, bricks and shadows may be. */
  coarsening: 'float',
  /** Added to each ray's jitter, so that it differs from frame to frame. */
  jitterShift: 'float',
  /** 1 over the length in the world that extinction is given for. */
  extinctionScale: 'float',
  /** The seed of its first noise. */
  seed: 'float',
})

export const mediumTable = new InstanceTable('media', MediumInstance)

/** Samples towards each of two lights for a self-shadow, at full quality. */
export const SELF_SHADOW_SAMPLES = 4

/** The box in unit space that holds a medium. */
export const boxUniforms = new UniformBlock('box', {
  center: 'vec3',
  halfSides: 'vec3',
  /** The radii of an ellipsoid that cuts its corners off. */
  radii: 'vec3',
})

export const transferUniforms = new UniformBlock('transfer', {
  /** Whether matter starts where the value passes 0. If not, it starts at the body's surface. */
  startsAtZero: 'bool',
  /** Whether it is clear at both ends, so that values beyond the table add nothing. */
  isBand: 'bool',
})

/** A grid of colours that replace the transfer function's. */
export const colorGridUniforms = new UniformBlock('colorGrid', { uvwPerUnit: 'vec3', isUsed: 'bool' })
