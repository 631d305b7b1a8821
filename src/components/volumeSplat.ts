import { automatic, choice, direction, type Field, list, number, record, type ValuesOf } from '../core/schema.js'
import { shadingFields } from '../core/shading.js'
import { transferField } from '../core/transfer.js'
import { buildFields } from '../core/volume/buildFields.js'
import { checkVolumeData, type VolumeData } from '../core/volume/checkData.js'

const source: Field<VolumeData | string> = {
  kind: 'asset',
  byReference: true,
  parse(value, path) {
    if (value instanceof URL) return value.href
    if (typeof value === 'string' && value.trim()) return value
    checkVolumeData(value, path)
    // The game's own object is kept, so that entities given the same one share its GPU memory.
    return value
  },
}

export const volumeSplatSchema = {
  name: 'VolumeSplat',
  fields: {
    /** A volume, a list of frames, points, a built model, or the URL of any. Assign it again after changing its data. */
    volume: automatic(source),
    /** The longest side in world units. The volume is centred on its entity. */
    size: number(1, { above: 0 }),
    /** Colour, extinction and emission by data value. `null` makes one from the histogram. */
    transfer: automatic(transferField()),
    /** Blends along each ray, shows its highest value or a surface, or draws the splats alone with no bricks. */
    mode: choice(['blend', 'maximum', 'isosurface', 'splats'], 'blend'),
    /** The data value of the isosurface. `null` takes the one that best parts the histogram. */
    isoValue: automatic(number(0)),
    ...shadingFields,
    /** Each cuts away what lies beyond `offset` along its `normal`, in the entity's units. */
    clipPlanes: list(record({ normal: direction(), offset: number(0) }), { min: 0, max: 6 }, []),
    /** How fast a series plays. */
    framesPerSecond: number(10, { min: -1000, max: 1000 }),
    /** Holds a series at one frame, from 0. `null` plays it in a loop. */
    frame: automatic(number(0, { whole: true, min: 0 })),
    ...buildFields,
  },
}

export type VolumeSplatValues = ValuesOf<typeof volumeSplatSchema.fields>
