import { crystal, lavaTube, limestone, mossyGrotto } from '../../../presets/biomes.js'
import { isObject, mismatch } from '../../schema.js'
import type { CavernsDensity, Density } from '../density/density.js'
import { parseDensity } from '../density/density.js'
import { caveSystemOf } from './caveSystem.js'
import { installCaverns } from './generator.js'
import type { CavernsOptions } from './options.js'

// A bundler keeps this line only if `caverns` is used. Without a bundler, as on a server, it always runs.
installCaverns()

/**
 * An endless system of rooms and passages on many storeys, in four biomes unless others are given. The spawn room is at
 * the origin, with its floor 1.7 below, and every room can be walked to from there.
 */
export function caverns(options: CavernsOptions = {}): Density {
  if (!isObject(options)) throw mismatch('caverns', 'an object of options', options)
  const biomes = options.biomes ?? [limestone, mossyGrotto, crystal, lavaTube]
  const density = parseDensity({ ...options, biomes, type: 'caverns' }, 'caverns') as CavernsDensity
  // Laying out the grid finds the faults that the options do not show one at a time.
  caveSystemOf(density)
  return density
}
