import { automatic, number, type ValuesOf } from '../core/schema.js'
import { shadingFields } from '../core/shading.js'
import { transferField } from '../core/transfer.js'
import { parseVolume, type Volume } from '../core/volume/volume.js'

function parseSource(value: unknown, path: string): Volume | string {
  if (value instanceof URL) return value.href
  if (typeof value === 'string' && value.trim()) return value
  parseVolume(value, path)
  // The game's own object is kept, so that entities given the same one share its GPU memory.
  return value as Volume
}

export const volumeSplatSchema = {
  name: 'VolumeSplat',
  fields: {
    /** A volume, or the URL of one. Assign it again after changing its data. `null` is a puff of smoke. */
    volume: automatic({ byReference: true, parse: parseSource }),
    /** The longest side in world units. The volume is centred on its entity. */
    size: number(1, { above: 0 }),
    /** Colour and extinction by data value. `null` spreads a ramp over the data's range. */
    transfer: automatic(transferField()),
    ...shadingFields,
  },
}

export type VolumeSplatValues = ValuesOf<typeof volumeSplatSchema.fields>
