// Fits noises and cosines to an example, after Guillaume Gilet's thesis (2009), chapter 8:
// “Ajout de détails visuels complexes en temps réel pour la synthèse d'images”.

import type { Image } from '../image.js'
import { bakeTexture } from '../material/bake.js'
import type { Spectrum } from '../material/spectrum.js'
import { MAX_WAVES, PALETTE_REACH } from '../material/spectrum.js'
import { clamp, mix, short } from '../scalar.js'
import { add, length } from '../vector.js'
import type { Target } from './cover.js'
import { coverWithNoises } from './cover.js'
import type { Channels, Plane } from './example.js'
import { channelsOf } from './example.js'
import type { FitError } from './fitError.js'
import { measureFit, scatteredChannels } from './fitError.js'
import { hasLostShapes } from './lostShapes.js'
import type { Wave } from './peaks.js'
import { findWaves } from './peaks.js'
import type { Lag } from './structure.js'
import { lagsFor, momentAt } from './structure.js'
import { shapeWarningsOf } from './warnings.js'

/** How many noises each channel gets, and how many waves and steps of the palette there are. */
const SIZES = {
  full: { noises: [18, 6, 3], waves: MAX_WAVES, palette: 33, tints: 7 },
  compact: { noises: [7, 2, 1], waves: 8, palette: 13, tints: 2 },
}
const REFINEMENTS = 3
/** The most of a fit that is baked, to look for the example's shapes in it. */
const COMPARED_SIDE = 512

const fixed = (value: number, digits: number): number => Number(value.toFixed(digits)) || 0

export function fitSpectrum(
  image: Image,
  isIncluded: (pixel: number) => boolean,
  isCompact: boolean,
  onProgress: (share: number) => void,
): Spectrum {
  const { width, height } = image
  const sizes = SIZES[isCompact ? 'compact' : 'full']
  const channels = channelsOf(image, isIncluded)
  const brightness = brightnessOf(image, (pixel) => !Number.isNaN(channels.planes[0].values[pixel]))
  onProgress(0.2)
  const waves = findWaves(channels.planes, sizes.waves)
  const lags = lagsFor(image).filter((lag) => !Number.isNaN(momentAt(brightness, lag)))
  const targets = channels.planes.map(
    (plane): Target => ({ lags, structure: lags.map((lag) => momentAt(plane, lag)), variance: 1 }),
  )
  onProgress(0.4)

  const tints = channels.tintsBetween(0, 1)
  const isSignificant = [
    length(add(channels.colorAt(0.999), channels.colorAt(0.001), -1)),
    Math.hypot(...tints.slice(0, 3)),
    Math.hypot(...tints.slice(3)),
  ].map((levels) => levels > 0.4)
  function noisesOf(channel: number): number[][] {
    if (!isSignificant[channel]) return []
    const atoms = coverWithNoises(
      withoutWaves(targets[channel], waves, channel),
      targets[channel],
      Math.min(3.5 / Math.max(width, height), 1),
      sizes.noises[channel],
    )
    return atoms.map(({ along, across, degrees, variance }) => [
      short(along * width),
      short(across * width),
      degrees,
      ...[0, 0, 0].with(channel, fixed(Math.sqrt(variance), 3)),
    ])
  }
  const colored = [1, 2].flatMap(noisesOf)
  const waveRows = waves.map(({ x, y, phase, amplitudes }) => [
    fixed(x * width, 2),
    fixed(y * width, 2),
    fixed(360 * phase, 0),
    ...amplitudes.map((part) => fixed(part, 2)),
  ])

  const candidates = Array.from({ length: REFINEMENTS }, (_, round) => {
    const model = { version: 1, width, noises: [...noisesOf(0), ...colored], waves: waveRows }
    const spectrum = { ...model, ...matchHistogram(model, channels, sizes) }
    const fitError = measureFit(spectrum, image, brightness, channels.ranked)
    // The palette is nonlinear and changes the structure function, so the next round's target is scaled by the measured
    // error to compensate.
    targets[0] = {
      ...targets[0],
      structure: targets[0].structure.map((value, i) => value * correctionAt(lags[i], fitError)),
    }
    onProgress(0.4 + (0.5 * (round + 1)) / REFINEMENTS)
    return { spectrum, fitError, detail: Math.max(...fitError.ratios.map((ratio) => Math.abs(ratio ** -0.5 - 1))) }
  })
  const { spectrum, fitError, detail } = candidates.reduce((best, each) => (each.detail < best.detail ? each : best))
  const fitted = {
    ...spectrum,
    error: { histogram: fixed(fitError.histogram, 2), detail: fixed(detail, 3) },
    warnings: [],
  }
  const size = { width: Math.min(width, COMPARED_SIDE), height: Math.min(height, COMPARED_SIDE) }
  const isLost = hasLostShapes(brightness, brightnessOf(bakeTexture({ pattern: 'fitted', spectrum: fitted }, size)))
  onProgress(1)
  return { ...fitted, warnings: warningsOf(channels.planes[0], fitError, detail, isLost) }
}

function brightnessOf({ width, height, data }: Image, isIncluded = (_pixel: number): boolean => true): Plane {
  const values = new Float32Array(width * height).map((_, i) =>
    isIncluded(i) ? (data[4 * i] + data[4 * i + 1] + data[4 * i + 2]) / 3 : Number.NaN,
  )
  return { width, height, values }
}

function withoutWaves({ lags, structure, variance }: Target, waves: readonly Wave[], channel: number): Target {
  const sumOf = (of: (wave: Wave) => number): number =>
    waves.reduce((sum, wave) => sum + wave.amplitudes[channel] ** 2 * of(wave), 0)
  return {
    lags,
    structure: structure.map(
      (value, i) => value - sumOf(({ x, y }) => 1 - Math.cos(2 * Math.PI * (x * lags[i][0] + y * lags[i][1]))),
    ),
    variance: Math.max(variance - sumOf(() => 0.5), 0),
  }
}

/** Interpolates the ratios measured at `ERROR_LAGS` to any lag, by its direction and the logarithm of its length. */
function correctionAt([x, y]: Lag, { ratios }: FitError): number {
  const place = Math.log2(Math.hypot(x, y))
  const ratioAt = (step: number): number =>
    step > 4 ? 1 : mix(ratios[2 * step], ratios[2 * step + 1], (y * y) / (x * x + y * y))
  return clamp(mix(ratioAt(Math.floor(place)), ratioAt(Math.floor(place) + 1), place % 1), 0.5, 2)
}

/** Each value of the model's first channel gets the colour that has the same rank in the example. */
function matchHistogram(
  model: Pick<Spectrum, 'noises' | 'waves' | 'width'>,
  channels: Channels,
  sizes: { palette: number; tints: number },
): Pick<Spectrum, 'palette' | 'tints'> {
  const values = scatteredChannels(model)[0].sort()
  const shareAt = (step: number, steps: number): number => {
    const rank = values.findIndex((value) => value >= PALETTE_REACH * ((2 * step) / (steps - 1) - 1))
    return clamp(rank < 0 ? 1 : rank / values.length, 0.0002, 0.9998)
  }
  const reach = sizes.tints > 2 ? 0.6 : 1
  return {
    palette: Array.from({ length: sizes.palette }, (_, step) =>
      channels.colorAt(shareAt(step, sizes.palette)).map((part) => fixed(part, 0)),
    ),
    tints: Array.from({ length: sizes.tints }, (_, step) =>
      channels
        .tintsBetween(
          Math.min(shareAt(step - reach, sizes.tints), 0.99),
          Math.max(shareAt(step + reach, sizes.tints), 0.01),
        )
        .map((part) => fixed(part, 1)),
    ),
  }
}

function warningsOf(plane: Plane, { histogram, kurtosisRatio }: FitError, detail: number, isLost: boolean): string[] {
  return [
    ...shapeWarningsOf(plane, kurtosisRatio, isLost, " The pattern 'tiled' keeps them."),
    ...(histogram > 4
      ? ['The colours do not match well. An example with a few distinct colours may suit particles.']
      : []),
    ...(detail > 0.2 ? ['The amount of detail does not match well at every size.'] : []),
  ]
}
