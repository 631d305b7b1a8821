import { coverVertices } from '../core/growth/cover.js'
import { averageGrowth } from '../core/growth/farLook.js'
import { sampleGround } from '../core/growth/groundBlock.js'
import { findProps } from '../core/props/findProps.js'
import { installCaverns } from '../core/terrain/caverns/generator.js'
import { findPools } from '../core/water/findPools.js'
import { floodTerrain } from '../core/water/floodTerrain.js'
import { terrainTasks } from './terrainTasks.js'

installCaverns()

/** They include the terrain's own, so that caverns are meshed and furnished from one set of rooms. */
export const sceneryTasks = {
  ...terrainTasks,
  floodTerrain,
  findPools,
  findProps,
  sampleGround,
  coverVertices,
  averageGrowth,
}
