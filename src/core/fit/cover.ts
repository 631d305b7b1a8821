import { noiseAxes } from '../material/spectrum.js'
import type { Lag } from './structure.js'
import { noiseStructureAt } from './structure.js'

/** A noise's frequencies per pixel along and across its axis, that axis's angle in degrees, and its variance. */
export interface Atom {
  readonly along: number
  readonly across: number
  readonly degrees: number
  readonly variance: number
}

const ANISOTROPIES = [1, 2, 4, 9, 24]
const MAX_FREQUENCY = 1.6

/** What to match: a structure function at some lags, and the variance. */
export interface Target {
  readonly lags: readonly Lag[]
  readonly structure: readonly number[]
  readonly variance: number
}

/**
 * Chooses up to `count` rotated, stretched noises whose structure functions and variances sum to `wanted`. Errors are
 * relative to `whole`, the channel before its waves were subtracted. `coarsest` is the lowest frequency, per pixel.
 */
export function coverWithNoises(wanted: Target, whole: Target, coarsest: number, count: number): Atom[] {
  const { lags } = wanted
  const doubledLags = lags.map(([x, y]) => lags.findIndex((other) => other[0] === 2 * x && other[1] === 2 * y))
  // 4 S(h) − S(2h) is the mean squared second difference at lag h. That is a band-pass filter, so it constrains the
  // spectrum's shape better than the structure function S alone.
  const featuresOf = (structure: readonly number[], variance: number): number[] => [
    ...structure,
    ...doubledLags.flatMap((double, i) => (double < 0 ? [] : 4 * structure[i] - structure[double])),
    variance,
  ]
  const scales = featuresOf(whole.structure, whole.variance)
  const importance = [
    ...lags.map(([x, y]) => (x * y === 0 && x + y <= 16 ? 2.5 : 1)),
    ...doubledLags.flatMap((double) => (double < 0 ? [] : 0.6)),
    8,
  ]
  const floor = 0.2 * Math.min(...whole.structure) + 1e-4
  const weighted = (features: number[]): Float64Array =>
    Float64Array.from(features, (feature, i) => (feature * importance[i]) / Math.max(scales[i], floor))

  const atoms: Omit<Atom, 'variance'>[] = []
  for (let across = MAX_FREQUENCY; across >= coarsest; across /= 1.45) {
    for (const anisotropy of ANISOTROPIES.filter((each) => each === 1 || across / each >= coarsest / 2)) {
      for (let degrees = 0; degrees < (anisotropy === 1 ? 1 : 180); degrees += anisotropy < 9 ? 22.5 : 7.5)
        atoms.push({ along: across / anisotropy, across, degrees })
    }
  }
  const columns = atoms.map(({ along, across, degrees }) => {
    const m = noiseAxes([along, across, degrees])
    return weighted(
      featuresOf(
        lags.map(([x, y]) => noiseStructureAt(Math.hypot(m[0] * x + m[1] * y, m[2] * x + m[3] * y))),
        1,
      ),
    )
  })
  // Stretched noises that cross look like hatching, so the prior favours isotropic noise unless it fits clearly worse.
  const priors = atoms.map(({ along, across }) => (along / across) ** 0.12)
  return [...matchingPursuit(columns, priors, weighted(featuresOf(wanted.structure, wanted.variance)), count)].map(
    ([i, variance]) => ({ ...atoms[i], variance }),
  )
}

function innerProduct(a: Float64Array, b: Float64Array): number {
  let sum = 0
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i]
  return sum
}

/**
 * Sparse non-negative least squares. Each round adds the column that correlates best with the residual, then refits all
 * chosen columns by coordinate descent. Returns the coefficients by column index.
 */
function matchingPursuit(
  columns: readonly Float64Array[],
  priors: readonly number[],
  target: Float64Array,
  count: number,
): Map<number, number> {
  const norms = columns.map((column) => Math.sqrt(innerProduct(column, column)))
  const residual = target.slice()
  const coefficients = new Map<number, number>()
  for (let round = 0; round < 6 * count && coefficients.size < count; round++) {
    const gains = columns.map((column, i) =>
      coefficients.has(i) ? 0 : (priors[i] * innerProduct(column, residual)) / norms[i],
    )
    const best = gains.indexOf(Math.max(...gains))
    if (!(gains[best] > 0.004)) break
    coefficients.set(best, 0)
    for (let sweep = 0; sweep < 300; sweep++) {
      for (const [i, coefficient] of coefficients) {
        const change = Math.max(innerProduct(columns[i], residual) / norms[i] ** 2, -coefficient)
        for (let k = 0; k < residual.length; k++) residual[k] -= change * columns[i][k]
        coefficients.set(i, coefficient + change)
      }
    }
    for (const [i, coefficient] of coefficients) if (coefficient < 1e-6) coefficients.delete(i)
  }
  return coefficients
}
