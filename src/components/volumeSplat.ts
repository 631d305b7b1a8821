import { automatic, choice, direction, type Field, flag, list, number, record, type ValuesOf } from '../core/schema.js'
import { shadingFields } from '../core/shading.js'
import { transferField } from '../core/transfer.js'
import { buildFields, gridFields } from '../core/volume/buildFields.js'
import { checkVolumeData, type VolumeData } from '../core/volume/checkData.js'
import { fireFields } from '../core/volume/look/fireFields.js'

/** A URL or a file; or one for each frame, or a header and its data. */
type VolumeFiles = string | File | readonly string[] | readonly File[]

const isUrl = (value: unknown): boolean => value instanceof URL || (typeof value === 'string' && value.trim() !== '')

const source: Field<VolumeData | VolumeFiles> = {
  kind: 'asset',
  byReference: true,
  parse(value, path) {
    if (isUrl(value)) return String(value)
    if (value instanceof File) return value
    if (Array.isArray(value) && value.length > 0) {
      if (value.every(isUrl)) return Object.freeze(value.map(String))
      if (value.every((file) => file instanceof File)) return Object.isFrozen(value) ? value : Object.freeze([...value])
    }
    checkVolumeData(value, path)
    // The game's own object is kept, so that entities given the same one share its GPU memory.
    return value
  },
}

export const volumeSplatSchema = {
  name: 'VolumeSplat',
  fields: {
    /** A volume, a list of frames, points or a built model; the URL or `File` of any; or a list with one for each frame. Assign it again after changing its data. */
    volume: automatic(source),
    /** The longest side in world units. The volume is centred on its entity. */
    size: number(1, { above: 0 }),
    /** Colour, extinction and emission by data value. `null` makes one from the histogram. */
    transfer: automatic(transferField()),
    /** Blends along each ray, shows its highest value or a surface, or draws the splats alone with no bricks. */
    mode: choice(['blend', 'maximum', 'isosurface', 'splats'], 'blend'),
    /** The data value of the isosurface. `null` is 0 for a level set, and otherwise the one that best parts the histogram. */
    isoValue: automatic(number(0)),
    ...shadingFields,
    /** Each cuts away what lies beyond `offset` along its `normal`, in the entity's units. */
    clipPlanes: list(record({ normal: direction(), offset: number(0) }), { min: 0, max: 6 }, []),
    /** How fast a series plays. */
    framesPerSecond: number(10, { min: -1000, max: 1000 }),
    /** Holds a series at one frame, from 0. `null` plays it in a loop. */
    frame: automatic(number(0, { whole: true, min: 0 })),
    /** Fades each frame of a series into the next. `null` does so for VDB frames, and for a file for each frame. */
    frameBlending: automatic(flag(true)),
    ...fireFields,
    ...gridFields,
    ...buildFields,
  },
}

export type VolumeSplatValues = ValuesOf<typeof volumeSplatSchema.fields>
