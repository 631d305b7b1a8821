import { triplanarFields } from '../core/material/mapLayer.js'
import type { ValuesOf } from '../core/schema.js'

export const triplanarMapsSchema = { name: 'TriplanarMaps', fields: triplanarFields }

export type TriplanarMapsValues = ValuesOf<typeof triplanarMapsSchema.fields>
