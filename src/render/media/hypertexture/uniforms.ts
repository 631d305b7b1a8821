// Lengths are in unit space, and a depth is a distance inside the body.

import { MAX_LAYERS } from '../../../core/hypertexture/model.js'
import { UniformBlock, uniformStruct } from '../../../gpu/uniformBlock.js'

export const analyticBodyUniforms = new UniformBlock('analyticBody', { halfSides: 'vec3', isBox: 'bool' })

export const fieldBodyUniforms = new UniformBlock('fieldBody', {
  center: 'vec3',
  /** From the centre to the outermost samples. */
  halfSides: 'vec3',
  uvwPerUnit: 'vec3',
})

/** Fields without a comment are those of a `HypertextureLayer`. */
export const NoiseLayer = uniformStruct('NoiseLayer', {
  amplitude: 'float',
  frequency: 'float',
  r: 'float',
  /** Added to the medium's seed. */
  seed: 'float',
  /** Its frequency, or 0 if it never fades. */
  fadeFrequency: 'float',
  /** The v coordinate of its shape function in the sheet, at density 0, and what density 1 adds to that. */
  sheetRow: 'float',
  sheetSpan: 'float',
  /** Whether its `combine` is `'blend'`. */
  gatesLater: 'bool',
  /** Its `Relief`, if it fades. */
  leastShare: 'float',
  meanShare: 'float',
  slope: 'float',
  flatness: 'float',
})

/** Fields without a comment are those of a `HypertextureLook`. */
const Look = uniformStruct('Look', {
  /** Its range in `layers`. Those that fade come last, from coarse to fine. */
  firstLayer: 'int',
  endLayer: 'int',
  /** Its weight in a morph. */
  share: 'float',
  swell: 'float',
  softness: 'float',
  /** An index into `VECTOR_FIELDS`. */
  vectors: 'int',
  /** The vector field's direction, centre or axis, and a swirl's twist. */
  vectorSettings: 'vec4',
  perturbation: 'float',
  perturbationFrequency: 'float',
})

/** A morph has two looks. */
export const carvingUniforms = new UniformBlock('carving', {
  lookCount: 'int',
  looks: [Look, 2],
  layers: [NoiseLayer, 2 * MAX_LAYERS],
})

export const hypertextureUniforms = new UniformBlock('hypertexture', {
  /** The depths between which the carved surface lies. */
  shallowest: 'float',
  deepest: 'float',
  /** The depth at which the tallest strands end. */
  tipDepth: 'float',
  /** The depth above which there is no visible matter. */
  emptyDepth: 'float',
  /** On ground, how far below `emptyDepth` it stays empty. */
  sweptDepth: 'float',
  softness: 'float',
  hollowTint: 'vec3',
  /** The least depth given to a point that the hull says is inside. */
  hullDepth: 'float',
  /** The highest frequency of the layers that can fade. */
  finestFrequency: 'float',
  /** The step that resolves the coarsest layer, as a multiple of the medium's step. */
  longestStep: 'float',
  /** The share of the body's distance field that is safe to skip. */
  skipShare: 'float',
})

export const skinUniforms = new UniformBlock('skin', {
  eyeFromUnit: 'mat4',
  clipFromEye: 'mat4',
  /** How far matter can lie outside the mesh. */
  margin: 'float',
})
