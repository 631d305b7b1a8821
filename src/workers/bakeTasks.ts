import { bakeColorField } from '../core/hypertexture/colorField.js'
import { bakeMeshField } from '../core/hypertexture/meshField.js'
import { bakeSplatField } from '../core/hypertexture/splatFit.js'

export const bakeTasks = { bakeMeshField, bakeSplatField, bakeColorField }
