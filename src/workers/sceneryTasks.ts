import { coverVertices } from '../core/growth/cover.js'
import { averageGrowth } from '../core/growth/farLook.js'
import { sampleGround } from '../core/growth/groundBlock.js'
import { findProps } from '../core/props/findProps.js'
import { findPools } from '../core/water/findPools.js'
import { floodTerrain } from '../core/water/floodTerrain.js'

export const sceneryTasks = { floodTerrain, findPools, findProps, sampleGround, coverVertices, averageGrowth }
