import { findProps } from '../core/props/findProps.js'
import { findPools } from '../core/water/findPools.js'
import { floodTerrain } from '../core/water/floodTerrain.js'

export const sceneryTasks = { floodTerrain, findPools, findProps }
