import { InstanceTable } from '../../gpu/instanceTable.js'
import { UniformBlock, uniformStruct } from '../../gpu/uniformBlock.js'
import { Pattern } from '../procedural/uniforms.js'
import { SIDES, SideMaps } from '../triplanar/uniforms.js'

export const rockUniforms = new UniformBlock('rocks', {
  /** Only directions go through it, so a chunk's own matrix serves. */
  worldFromTerrain: 'mat4',
  /** The chunk's origin, in the terrain's space. */
  corner: 'vec3',
  voxelSize: 'float',
  /** How many colour tables lie one above the other in `rockColors`. */
  count: 'float',
  /** Of the maps. */
  texelSize: 'float',
})

export const RockMaterial = uniformStruct('RockMaterial', {
  pattern: Pattern,
  /** The planes that give a point of the terrain its coordinates in texture space. */
  x: 'vec4',
  y: 'vec4',
  z: 'vec4',
  seed: 'float',
  /** Whether each axis has a noise of its own. */
  isTriple: 'bool',
  /** Whether the noise cache holds this rock's noise. */
  isCached: 'bool',
})

/** As uniforms, sixteen of these would take more than the 224 vectors that WebGL2 promises. */
export const RockRow = uniformStruct('RockRow', {
  material: RockMaterial,
  /** 0 for a rock that has no maps. */
  parallaxSteps: 'float',
  sides: [SideMaps, SIDES.length],
})

export const rockTable = new InstanceTable('rockRows', RockRow)
