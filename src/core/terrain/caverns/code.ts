// The generator of caverns is large, so the rest of the library reaches it only through here. A game's bundle has it from
// the start if it uses `densities.caverns` or `createTerrainShape`, and otherwise downloads it for the first such density.

import type { CavernsDensity, Density } from '../density/density.js'
import type { DensityField } from '../density/field.js'
import type { CaveMap } from './caveMap.js'

export interface CavernsCode {
  fieldOf(density: CavernsDensity): DensityField
  mapOf(density: CavernsDensity): CaveMap
  /** The same place with its caverns filled in. */
  landOf(density: CavernsDensity): Density
}

/** `installCaverns` fills it. */
export const cavernsCode: { installed?: CavernsCode } = {}

export function requireCaverns(): CavernsCode {
  if (cavernsCode.installed) return cavernsCode.installed
  throw new Error('the code for caverns has not been downloaded yet: await meso.whenReady() first')
}

/** Whether a terrain's density, or the place of any of its rocks, has caverns in it. */
export function hasCaverns(density: Density, rocks?: readonly { readonly where?: Density | null }[] | null): boolean {
  if (density.type === 'caverns' || rocks?.some(({ where }) => where && hasCaverns(where))) return true
  return 'of' in density && [density.of].flat().some((part) => hasCaverns(part))
}
