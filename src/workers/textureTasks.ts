import { exportGlb } from '../core/export/glb.js'
import { runFit } from '../core/fit/fitTexture.js'
import { packMaps } from '../core/material/maps.js'

/** These tasks have a separate worker bundle, so that a game that uses none of them does not load their code. */
export const textureTasks = { runFit, packMaps, exportGlb }
