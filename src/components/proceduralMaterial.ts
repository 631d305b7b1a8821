import { proceduralMaterialFields } from '../core/solidTexture.js'

export const proceduralMaterialSchema = { name: 'ProceduralMaterial', fields: proceduralMaterialFields }
