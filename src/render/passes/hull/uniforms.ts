import { InstanceTable } from '../../../gpu/instanceTable.js'
import { uniformStruct } from '../../../gpu/uniformBlock.js'

export const HullInstance = uniformStruct('HullInstance', {
  /** To the viewport of its draw, in which it has only its own tile. */
  clipFromUnit: 'mat4',
  /** The plane that gives a point's depth as a share of the tile's range. */
  shareFromUnit: 'vec4',
  tile: 'vec4',
  /** Whether its triangles that face the eye are wound as back faces. */
  isMirrored: 'bool',
})

export const hullTable = new InstanceTable('hulls', HullInstance)
