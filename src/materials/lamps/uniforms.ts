import { CASCADES } from '../../core/light/layout.js'
import { UniformBlock, uniformStruct } from '../../gpu/uniformBlock.js'

/** The most lamps that shine at once. */
export const MAX_LAMPS = 256
/** The lamp table's columns. Those that lamps leave are for other point and spot lights, which need only a rock map. */
export const LAMP_COLUMNS = 288
/** The width of the lamp table's texture is 2 to this power. */
export const LAMP_TABLE_BITS = 9

/** The lines of the lamp table, in world space. The cells' lists follow them, four numbers to a texel. */
export const LAMP_LINES = {
  /** Its position, and its range, which is negative for an inverse-square falloff. */
  place: 0,
  /** Its colour, and the exponent of its cone. */
  diffuse: 1,
  specular: 2,
  /** A spot light's axis, and the cosine of its half angle, which is below -1 for a point light. */
  cone: 3,
  /** The origin and the range of its rock map, in the terrain's space. The range is 0 while it has none. */
  rock: 4,
  lists: 5,
}

/** The rock maps lie in an atlas, in the order of the table's columns. */
export const ROCK_MAPS_PER_LINE = 16

/** What stops a light that is not a lamp, unless it has a rock map, in which case its column stands in place of these. */
export const STOPS = { nothing: -1, sun: -2, shadowedSun: -3, sky: -4 }
export const MAX_STOPS = 24

export const lampUniforms = new UniformBlock('lamps', {
  cellsPerUnit: 'float',
  /** Where a material's own positions are measured from: the camera, under Babylon's floating origin. */
  origin: 'vec3',
})

/** For the passes, which work in eye space. */
export const passLampUniforms = new UniformBlock('passLamps', {
  worldFromEye: 'mat4',
  /** The columns of the lamps that a medium has among its own lights, for their self-shadows, or -1. */
  ownLamps: 'vec2',
})

const Cascade = uniformStruct('CaveCascade', { first: 'vec3', probesPerUnit: 'float', scale: 'float' })

export const caveUniforms = new UniformBlock('cave', {
  /** Planes in the shader's own space, which give a point's coordinates in the terrain's. */
  x: 'vec4',
  y: 'vec4',
  z: 'vec4',
  cascades: [Cascade, CASCADES],
  viewer: 'vec3',
  voxelSize: 'float',
  minAmbient: 'float',
  /** One of `STOPS` for each of the draw's own lights, four to a vector. */
  stops: ['vec4', MAX_STOPS / 4],
})

/** The fine cascade gives way to the coarse one between these distances from the viewer, in its own spacings. */
export const [FINE_FADE_START, FINE_FADE_END] = [15, 19]
