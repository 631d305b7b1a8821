// The snapshot in test/package/api.txt keeps this order, so new exports go at the end.
// biome-ignore-all assist/source/organizeImports: sorting by path would reorder the snapshot whenever a file moves.

export { MesoscapeError } from './ecs/error.js'
export type { Components } from './ecs/stores.js'
export * from './core/index.js'
export { createMesoscape, type Mesoscape, type MesoscapeOptions } from './plugin.js'
export * as budgets from './presets/budgets.js'
export * as hypertextures from './presets/hypertextures.js'
export * as materials from './presets/materials.js'
export type { Budget } from './render/budget/budget.js'
export type { LevelOptions } from './systems/level/format.js'
export type { Picked } from './systems/picking.js'
export type { LevelSource } from './systems/level/load.js'
export type { SaveOptions } from './systems/level/save.js'
export type { Mood } from './ecs/tweens.js'
export type { WhenReadyOptions } from './ecs/readiness.js'
export type { EntityStats, Stats } from './stats.js'
export type { Point, Terrain } from './systems/terrain/queries.js'
export type { TerrainChange } from './systems/terrain/isoTerrain.js'

// These take the place of their namesakes in core, which run on the caller's thread.
export { exportGlb, fitTexture } from './workers/textureJobs.js'
export { readPoints, readVolume, readVolumeSeries } from './workers/volumeJobs.js'

export type { WaterSample } from './systems/water/waterQuery.js'
export type { Prop, PropHit, Props } from './systems/scatter/props.js'
export * as biomes from './presets/biomes.js'
export { fitHypertexture } from './workers/textureJobs.js'
export { listVolumeGrids } from './workers/volumeJobs.js'
export type { MediumDefinition, MediumField } from './components/customMedium.js'
export { defineMedium, type MediumComponent } from './systems/customMedium/defineMedium.js'
