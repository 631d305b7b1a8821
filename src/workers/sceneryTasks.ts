import { floodTerrain } from '../core/water/floodTerrain.js'

export const sceneryTasks = { floodTerrain }
