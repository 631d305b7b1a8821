import { UniformBlock, uniformStruct } from '../../gpu/uniformBlock.js'

/** The most lights on one medium, and how many of them can cast shadows on it. */
export const [MAX_MEDIUM_LIGHTS, MAX_SHADOWED_LIGHTS] = [8, 4]

/** The shadow atlas has a square cell for each face or cascade of a shadow map. */
export const [SHADOW_CELL, CELLS_PER_ROW, MAX_CELLS] = [512, 4, 12]

/** Babylon's numbers for them. */
export const LIGHT_TYPES = { point: 0, directional: 1, spot: 2, hemispheric: 3 }
export const FOG_MODES = { none: 0, exp: 1, exp2: 2, linear: 3 }

/** In eye space. */
export const LightSource = uniformStruct('LightSource', {
  /** For a directional or a hemispheric light, the direction towards it. */
  position: 'vec3',
  type: 'int',
  /** A spot light's axis, or a hemispheric light's ground colour. */
  axisOrGround: 'vec3',
  /** The cosine of a spot light's half angle, and below -1 for any other. */
  coneCosine: 'float',
  diffuse: 'vec3',
  /** Negative for an inverse-square falloff, and 0 for the environment. */
  range: 'float',
  specular: 'vec3',
  coneExponent: 'float',
})

export const lightingUniforms = new UniformBlock('lighting', {
  lights: [LightSource, MAX_MEDIUM_LIGHTS],
  lightCount: 'int',
  fogColor: 'vec3',
  fogMode: 'int',
  fogStart: 'float',
  fogEnd: 'float',
  fogDensity: 'float',
  /** The plane in eye space that gives a point's height in the fog, in falloff lengths. */
  fogHeights: 'vec4',
})

/** How one medium takes the light. */
export const shadingUniforms = new UniformBlock('shading', {
  isLit: 'bool',
  specular: 'float',
  specularPower: 'float',
  /** How far towards a light to look for the medium's own matter. */
  selfShadowReach: 'float',
})

/** Planes in eye space, which give x, y and w in the light's clip space, and the depth from the light. */
export const ShadowCell = uniformStruct('ShadowCell', { x: 'vec4', y: 'vec4', w: 'vec4', depth: 'vec4' })

export const shadowUniforms = new UniformBlock('shadows', {
  /** How many of the first lights get a shadow test. */
  lightCount: 'int',
  /** `darkness` is the light that is left in its shadows. */
  lights: [
    uniformStruct('ShadowedLight', { firstCell: 'int', cellCount: 'int', darkness: 'float' }),
    MAX_SHADOWED_LIGHTS,
  ],
  cells: [ShadowCell, MAX_CELLS],
})
