// What loads with the first FogVolume.

export { type DensityTexture, loadDensityTexture } from './densityTexture.js'
export { FroxelFog } from './froxelFog.js'
export { type Mist, mistOf } from './mist.js'
