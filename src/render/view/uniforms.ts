import { UniformBlock } from '../../gpu/uniformBlock.js'

/** Each mapping is a scale in xy and an offset in zw. A pixel's point at a depth is origin + depth × slope. */
export const cameraUniforms = new UniformBlock('camera', {
  pixelFromTexel: 'vec4',
  originFromPixel: 'vec4',
  slopeFromPixel: 'vec4',
  near: 'float',
  far: 'float',
  /** Turns the stored scene depth into eye space. */
  forward: 'float',
  lastPixel: 'vec2',
  /** The nearest and the farthest depth of the medium. */
  mediumDepths: 'vec2',
})

/** The scene's six planes and a volume's six, in eye space. Their positive sides are cut away. */
export const clipUniforms = new UniformBlock('clip', { count: 'int', planes: ['vec4', 12] })
