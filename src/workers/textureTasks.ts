import { exportGlb } from '../core/export/glb.js'
import { runReliefFit } from '../core/fit/fitHypertexture.js'
import { runFit } from '../core/fit/fitTexture.js'
import { packMaps } from '../core/material/maps.js'

export const textureTasks = { runFit, runReliefFit, packMaps, exportGlb }
