import { UniformBlock } from '../../gpu/uniformBlock.js'

/** The box in unit space that holds a medium. */
export const boxUniforms = new UniformBlock('box', {
  center: 'vec3',
  halfSides: 'vec3',
  /** The radii of an ellipsoid that cuts its corners off. */
  radii: 'vec3',
})

export const transferUniforms = new UniformBlock('transfer', {
  /** 1 over the length in the world that extinction is given for. */
  extinctionScale: 'float',
  /** Whether matter starts where the value passes 0. If not, it starts at the body's surface. */
  startsAtZero: 'bool',
  /** Whether it is clear at both ends, so that values beyond the table add nothing. */
  isBand: 'bool',
})

/** A grid of colours that replace the transfer function's. */
export const colorGridUniforms = new UniformBlock('colorGrid', { uvwPerUnit: 'vec3', isUsed: 'bool' })
