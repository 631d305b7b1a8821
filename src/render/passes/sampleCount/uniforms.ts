import { InstanceTable } from '../../../gpu/instanceTable.js'
import { uniformStruct } from '../../../gpu/uniformBlock.js'

export const CountInstance = uniformStruct('CountInstance', {
  /** The one texel that its count goes to. */
  rect: 'vec4',
  tile: 'vec4',
})

export const countTable = new InstanceTable('counts', CountInstance)
