import { colorAlong, type ProbedVolume } from './probeMarch.js'
import { PROBE_RATE, type ProbeRay } from './probeRays.js'

/** The steps that are tried, in the model's finest samples. */
const STEPS = [1.25, 1.5, 1.75, 2, 2.5, 3, 3.5, 4]
/**
 * The RMS error of a colour, over the probe rays that meet matter, that a step may cause: 38 dB. Shading leaves a margin,
 * since the rays know neither the scene's lights nor its shadows.
 */
const TOLERANCES = { unshaded: 10 ** (-38 / 20), shaded: 10 ** (-43 / 20) }
/** With fewer rays that meet matter, their error says too little. */
const FEWEST_HITS = 32

/**
 * The longest step, in the model's finest samples, at which its probe rays keep their colours. Smooth data and gentle
 * transfer functions allow a long one. Rough pages shorten it for themselves, so the rays need not meet every feature.
 */
export function longestStepOf(rays: readonly ProbeRay[], volume: ProbedVolume): number {
  const hits = rays
    .map((ray) => ({ ray, exact: colorAlong(ray, volume, 1 / PROBE_RATE, 1) }))
    .filter(({ exact }) => exact[3] > 0.01)
  const errorAt = (step: number): number => {
    const squares = hits.map(({ ray, exact }, i) => {
      const color = colorAlong(ray, volume, step, 1 - ((i * 0.618034) % 0.95))
      return color.reduce((sum, part, channel) => sum + (part - exact[channel]) ** 2, 0) / 4
    })
    return Math.sqrt(squares.reduce((sum, each) => sum + each, 0) / hits.length)
  }
  const tolerance = volume.shading ? TOLERANCES.shaded : TOLERANCES.unshaded
  const tooLong = hits.length < FEWEST_HITS ? 0 : STEPS.findIndex((step) => errorAt(step) > tolerance)
  return tooLong === 0 ? 1 : STEPS[(tooLong < 0 ? STEPS.length : tooLong) - 1]
}
