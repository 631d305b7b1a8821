import { proceduralMaterialFields } from '../core/material/fields.js'

export const proceduralMaterialSchema = { name: 'ProceduralMaterial', fields: proceduralMaterialFields }
