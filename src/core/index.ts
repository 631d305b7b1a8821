// biome-ignore-all assist/source/organizeImports: the snapshot in test/package/api.txt keeps this order.

export { exportGlb, type GlbOptions } from './export/glb.js'
export { fitHypertexture, type HypertextureFit, type HypertextureFitOptions } from './fit/fitHypertexture.js'
export { type Fit, type FitOptions, fitTexture } from './fit/fitTexture.js'
export type { HypertextureLayer, HypertextureLook } from './hypertexture/model.js'
export { fitSplats } from './hypertexture/splatFit.js'
export type { Image } from './image.js'
export type { LightAtOptions, LightSample } from './light/lightAt.js'
export { type BakedMaps, type BakeOptions, bakeMaps, bakeTexture, type MaterialValues } from './material/bake.js'
export type { ColorStop } from './material/colormap.js'
export { parseGlpTexture } from './material/glp.js'
export { noise } from './noise.js'
export type { Color, Vec3 } from './schema.js'
export type { RoomExit, Room } from './terrain/caverns/caveMap.js'
export type { Biome, CavernsOptions } from './terrain/caverns/options.js'
export * as densities from './terrain/density/densities.js'
export type { Density } from './terrain/density/density.js'
export type { Brush } from './terrain/edits/brushes.js'
export type { Mined } from './terrain/edits/editing.js'
export type { Edit } from './terrain/edits/edits.js'
export type { Rock } from './terrain/rocks/rocks.js'
export type { ScatterOptions, Spot } from './terrain/scatter.js'
export type { Character } from './terrain/shape.js'
export { createTerrainShape } from './terrain/standalone.js'
export type { Hit, Move, TerrainShape } from './terrain/shape.js'
export { extractSurface, type SurfaceMesh } from './terrain/surface.js'
export type { TransferStop } from './transfer.js'
export { packSplatModel, unpackSplatModel } from './volume/pack.js'
export type { Points } from './volume/points.js'
export {
  listVolumeGrids,
  type RawLayout,
  type ReadVolumeOptions,
  readPoints,
  readVolume,
  readVolumeSeries,
} from './volume/read.js'
export type { SeriesSource, VolumeSource } from './volume/source.js'
export { type BuildOptions, buildSplatModel, type SplatModel } from './volume/splatModel.js'
export type { VolumeGrid } from './volume/vdb/grids.js'
export type { Volume, VoxelArray } from './volume/volume.js'
