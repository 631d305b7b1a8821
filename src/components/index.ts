import { biomesSchema } from './biomes.js'
import { caveLightSchema } from './caveLight.js'
import { fogSchema } from './fog.js'
import { fogVolumeSchema } from './fogVolume.js'
import { hypertextureSchema } from './hypertexture.js'
import { isoTerrainSchema } from './isoTerrain.js'
import { lightSchema } from './light.js'
import { modelSchema } from './model.js'
import { moodZoneSchema } from './moodZone.js'
import { proceduralMaterialSchema } from './proceduralMaterial.js'
import { samplingRateSchema } from './samplingRate.js'
import { scatterSchema } from './scatter.js'
import { transformSchema } from './transform.js'
import { triplanarMapsSchema } from './triplanarMaps.js'
import { volumeSplatSchema } from './volumeSplat.js'
import { waterSchema } from './water.js'

const moodTargets = {
  ProceduralMaterial: proceduralMaterialSchema,
  TriplanarMaps: triplanarMapsSchema,
  Hypertexture: hypertextureSchema,
  VolumeSplat: volumeSplatSchema,
  FogVolume: fogVolumeSchema,
  SamplingRate: samplingRateSchema,
  IsoTerrain: isoTerrainSchema,
  Model: modelSchema,
  Light: lightSchema,
  CaveLight: caveLightSchema,
  Fog: fogSchema,
  Transform: transformSchema,
}

export const schemas = {
  ...moodTargets,
  MoodZone: moodZoneSchema(moodTargets),
  Water: waterSchema,
  Scatter: scatterSchema,
  Biomes: biomesSchema,
}
