// Colours and optical depths in the filled grid are those of a whole slice, times FILL_SCALE.

import { InstanceTable } from '../../../gpu/instanceTable.js'
import { UniformBlock, uniformStruct } from '../../../gpu/uniformBlock.js'

/** Keeps the thinnest mist clear of the half floats that phones flush to 0. */
export const FILL_SCALE = 64

/** The most lights with a direction in one view's fog, beside the lamps. */
export const MAX_FOG_LIGHTS = 24

export const MIST_SHAPES = { box: 0, sphere: 1, level: 2 }

/** One FogVolume. Lengths are in its entity's units. */
export const MistInstance = uniformStruct('MistInstance', {
  /** The columns that it covers: x, y, width and height. */
  rect: 'vec4',
  /** Planes in eye space, which give a point's coordinates about the entity. */
  localX: 'vec4',
  localY: 'vec4',
  localZ: 'vec4',
  /** Level mist is centred on the eye. */
  center: 'vec3',
  shape: 'int',
  halfSides: 'vec3',
  edgeWidth: 'float',
  /** The share of the light that it scatters, and the colour that it has without any. */
  albedo: 'vec3',
  density: 'float',
  emission: 'vec3',
  anisotropy: 'float',
  /** In the noise's own space. */
  drift: 'vec3',
  time: 'float',
  frequency: 'float',
  variation: 'float',
  seed: 'float',
  heightFalloff: 'float',
  /** The size of one copy of its density texture. */
  textureSides: 'vec3',
  /** The first slice that it reaches, and the last. */
  slices: 'vec2',
})

export const mistTable = new InstanceTable('mists', MistInstance)

export const fillUniforms = new UniformBlock('fill', {
  /** The rows from a froxel to where negative density is summed for it, or 0 if there is none in view. */
  carvingOffset: 'float',
})

/** The texels of the density texture that a draw's volumes share. */
export const densityUniforms = new UniformBlock('densities', { size: 'vec3' })

/** As in `LightSource`. */
export const FogLight = uniformStruct('FogLight', {
  position: 'vec3',
  /** 0 for a light that has no position. */
  range: 'float',
  axis: 'vec3',
  coneCosine: 'float',
  color: 'vec3',
  coneExponent: 'float',
})

export const fogLightUniforms = new UniformBlock('fogLights', {
  count: 'int',
  /** All the light that has no direction. */
  ambient: 'vec3',
  /** How many of the first lights have a channel in the grid of visibilities. */
  shadowedCount: 'int',
  all: [FogLight, MAX_FOG_LIGHTS],
})

export const fogHistoryUniforms = new UniformBlock('history', {
  /** The share of the last frame's visibilities that is kept. */
  weight: 'float',
  /** Counts the frames, and picks each froxel's point. */
  count: 'float',
  /** Planes in eye space, which give x, y and w of the last frame's columns, and its depth. */
  x: 'vec4',
  y: 'vec4',
  w: 'vec4',
  depth: 'vec4',
})
