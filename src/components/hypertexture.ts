import { hypertextureFields } from '../core/hypertexture/model.js'

export const hypertextureSchema = { name: 'Hypertexture', fields: hypertextureFields }
