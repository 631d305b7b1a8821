import type { ProceduralMaterialValues } from './fields.js'
import { frequenciesOf } from './solidTexture.js'
import { PHOTO_RELIEF } from './tiling.js'

/** The factor that scales the turbulence, a fit's first channel or a photo's brightness to a height field whose slope is about 1. */
export function reliefScaleOf(values: ProceduralMaterialValues): number {
  if (values.pattern === 'tiled') return PHOTO_RELIEF
  if (values.pattern !== 'fitted' || !values.spectrum) return 1 / (2 * Math.max(...frequenciesOf(values), 1e-6))
  const { noises, waves } = values.spectrum
  const slopes = [
    ...noises.map((row) => 3 * row[3] * Math.hypot(row[0], row[1])),
    ...waves.map((row) => 4.4 * row[3] * Math.hypot(row[0], row[1])),
  ]
  return 1 / Math.max(Math.hypot(...slopes), 1e-6)
}
