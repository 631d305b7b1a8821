import { runFit } from '../core/fit/fitTexture.js'
import { packMaps } from '../core/material/maps.js'

/** These have a worker of their own, so that a game that needs neither does not load them. */
export const textureTasks = { runFit, packMaps }
