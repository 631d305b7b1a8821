import { scaled } from '../vector.js'
import type { HypertextureLook, HypertextureValues } from './model.js'

/** Values whose lengths are in units of `share` longest sides, with those lengths in longest sides. */
export function inLongestSides(values: HypertextureValues, share: number): HypertextureValues {
  if (share === 1) return values
  const resized = (look: HypertextureLook): HypertextureLook => ({
    ...look,
    layers: look.layers.map((layer) => ({
      ...layer,
      amplitude: layer.amplitude * share,
      frequency: layer.frequency / share,
    })),
    perturbationFrequency: look.perturbationFrequency / share,
    swell: look.swell * share,
    softness: look.softness * share,
    selfShadow: look.selfShadow * share,
    drift: scaled(look.drift, share),
  })
  return { ...values, ...resized(values), morphTarget: values.morphTarget && resized(values.morphTarget) }
}
