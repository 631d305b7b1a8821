import { uniformStruct } from '../../gpu/uniformBlock.js'

/** The fields of a `Tiling` in core/material/tiling.ts. */
export const Tiling = uniformStruct('Tiling', {
  mean: 'vec4',
  deviation: 'float',
  sharpness: 'float',
  height: 'float',
  texelsPerWidth: 'float',
  spacing: 'float',
  margin: 'float',
  rotation: 'float',
})
