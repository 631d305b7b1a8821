import { UniformBlock, uniformStruct } from '../../gpu/uniformBlock.js'
import { Tiling } from '../tiling/uniforms.js'

/** The ways that a surface can face, each of which can have its own maps. */
export const SIDES = ['wall', 'floor', 'ceiling'] as const

export const SideMaps = uniformStruct('SideMaps', {
  color: 'vec3',
  /** 1 if it has an albedo map, which `color` multiplies; 0 if `color` tints the surface's own. */
  albedoShare: 'float',
  /** The repeats per unit, in u and in v. */
  repeats: 'vec2',
  /** The depth of the relief, or 0 with no height map. */
  depth: 'float',
  /** Negative where the surface keeps its own. */
  roughness: 'float',
  /** Its layer of the texture arrays. */
  arrayLayer: 'float',
  hasNormalMap: 'bool',
  /** 1 if it has a height map. */
  heightShare: 'float',
  tiling: Tiling,
})

export const triplanarUniforms = new UniformBlock('triplanar', {
  modelFromMesh: 'mat4',
  parallaxSteps: 'float',
  texelSize: 'float',
  sides: [SideMaps, SIDES.length],
})
