import { UniformBlock } from '../../gpu/uniformBlock.js'

/** An *offset* is a point measured from the eye, along the world's axes. */
export const waterUniforms = new UniformBlock('water', {
  clipFromOffset: 'mat4',
  /** The eye as a material's own positions have it, which is 0 under Babylon's floating origin, and in the world. */
  eye: 'vec3',
  eyeInWorld: 'vec3',
  /** Gives an offset's depth in the view. */
  ahead: 'vec3',
  seconds: 'float',
  /** Whether `waterColors` and `waterDepths` hold this view. */
  hasScreen: 'bool',
  /** The scale and the shift from the view's 0–1 to `waterColors`. */
  colorRect: 'vec4',
  /** The view's texels in `waterDepths`. */
  depthSize: 'vec2',
  /** Whether a PBR material mixes the fog in gamma space. */
  fogsInGamma: 'bool',
  /** Set while the ball round a camera under water is drawn. The rest describe the pool that the camera is in. */
  isSubmerged: 'bool',
  isLava: 'bool',
  /** The height of the surface above the eye. */
  level: 'float',
  /** Its linear colour, and its clarity. */
  tint: 'vec4',
  ripples: 'float',
})
