import { exportGlb } from '../core/export/glb.js'
import { runFit } from '../core/fit/fitTexture.js'
import { packMaps } from '../core/material/maps.js'

export const textureTasks = { runFit, packMaps, exportGlb }
