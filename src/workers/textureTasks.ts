import { exportGlb } from '../core/export/glb.js'
import { runFit } from '../core/fit/fitTexture.js'
import { packMaps } from '../core/material/maps.js'

/** These have a worker of their own, so that a game that needs none does not load them. */
export const textureTasks = { runFit, packMaps, exportGlb }
