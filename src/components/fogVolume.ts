import { automatic, choice, color, type Field, number, perAxis, seed, type ValuesOf, vector } from '../core/schema.js'
import { shadingFields } from '../core/shading.js'
import { parseVolume, type Volume } from '../core/volume/volume.js'

const volumeSource: Field<Volume | string> = {
  kind: 'asset',
  byReference: true,
  parse(value, path) {
    if (value instanceof URL) return value.href
    if (typeof value !== 'string' || !value.trim()) parseVolume(value, path)
    return value as Volume | string
  },
}

export const fogVolumeSchema = {
  name: 'FogVolume',
  fields: {
    /** A box or a ball about the entity, or mist throughout the level. */
    shape: choice(['box', 'sphere', 'level'], 'box'),
    /** A box's sides, or first a ball's diameter, in the entity's units. */
    size: perAxis([1, 1, 1], { above: 0 }),
    /** How far from the camera level-wide mist reaches. */
    range: number(20, { above: 0 }),
    /** Extinction per world unit. Below 0 it clears the mist of other FogVolumes. */
    density: number(0.5, { min: -1e6, max: 1e6 }),
    /** A volume, or its URL, that multiplies the density. It spans a box or a ball, and repeats every `size` in level mist. */
    densityTexture: automatic(volumeSource),
    /** The share of the light that it scatters. */
    color: color([1, 1, 1]),
    /** The light that it gives off itself, as seen where it is opaque. */
    emission: color([0, 0, 0]),
    /** Above 0 it scatters forwards, so that a light glows when looked at; below 0, backwards. */
    anisotropy: number(0.4, { min: -0.95, max: 0.95 }),
    /** How far in it fades from its border, as a share of half its shortest side. */
    edge: number(0.3, { min: 0, max: 1 }),
    /** How fast it thins above the entity: by e for each 1 / `heightFalloff` units. */
    heightFalloff: number(0, { min: 0, max: 1000 }),
    /** How far noise varies the density. At 1 it runs from nothing to double. */
    noise: number(0.5, { min: 0, max: 1 }),
    /** The noise's features per unit. */
    frequency: number(1, { above: 0, max: 1000 }),
    /** How often the noise renews itself, per second. */
    speed: number(0, { min: -100, max: 100 }),
    /** The wind, in units per second. */
    drift: vector([0, 0, 0], { min: -100, max: 100 }),
    /** `'phong'` scatters the scene's lights; `'none'` shows its colour as it is. */
    shading: shadingFields.shading,
    /** Chooses another noise. */
    seed: seed(),
  },
}

export type FogVolumeValues = ValuesOf<typeof fogVolumeSchema.fields>
