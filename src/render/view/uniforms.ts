import { UniformBlock } from '../../gpu/uniformBlock.js'

/** Each mapping is a scale in xy and an offset in zw. A pixel's point at a depth is origin + depth × slope. */
export const cameraUniforms = new UniformBlock('camera', {
  originFromPixel: 'vec4',
  slopeFromPixel: 'vec4',
  near: 'float',
  far: 'float',
  /** Turns the stored scene depth into eye space. */
  forward: 'float',
  lastPixel: 'vec2',
})

/** The positive sides of all are cut away. */
export const clipUniforms = new UniformBlock('clip', {
  /** The scene's planes, in eye space. */
  sceneCount: 'int',
  scene: ['vec4', 6],
  /** A volume's own, in unit space. */
  ownCount: 'int',
  own: ['vec4', 6],
})
