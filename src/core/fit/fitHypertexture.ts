import type { HypertextureLayer, HypertextureLook } from '../hypertexture/model.js'
import { lookFields, MAX_LAYERS } from '../hypertexture/model.js'
import { compileShapeFunction, type ShapePoint } from '../hypertexture/shapeFunction.js'
import type { Image } from '../image.js'
import { noise, octaveSeed, scramble } from '../noise.js'
import { clamp, short } from '../scalar.js'
import { automatic, type Color, number, record } from '../schema.js'
import { colorOfPixel, type Plane } from './example.js'
import { ERROR_LAGS } from './fitError.js'
import type { FitOptions } from './fitTexture.js'
import { fitRequestOf } from './fitTexture.js'
import { fitRelief, KNOTS, type ReliefLayer } from './relief.js'
import { momentAt } from './structure.js'
import { shapeWarningsOf } from './warnings.js'

export interface HypertextureFitOptions extends Pick<FitOptions, 'onProgress' | 'signal'> {
  /** The length that the example's width stands for, in the look's units. 1 by default. */
  size?: number
  /** The height from its darkest pixel to its lightest, in those units. By default its slopes are about 30°. */
  depth?: number
}

export interface HypertextureFit {
  /** Values for `Hypertexture`, as plain JSON. */
  readonly look: HypertextureLook
  /** The height that the example's range of brightness has become. */
  readonly depth: number
  /**
   * `heights` is the mean gap between the sorted heights, as a share of their range. `detail` is the worst relative error
   * of contrast, at 1 to 16 pixels across and down.
   */
  readonly error: { readonly heights: number; readonly detail: number }
  readonly warnings: string[]
}

export interface ReliefRequest {
  readonly image: Image
  readonly size: number
  readonly depth: number | null
}

const USUAL_SLOPE = 0.55
const SAMPLES = 2 ** 15
/** The greatest frequency of a layer. */
const FINEST = 1024
/** A layer that carves less than this share of the range is left out. */
const FAINTEST = 0.012

export function reliefRequestOf(example: Image, { size, depth }: HypertextureFitOptions): ReliefRequest {
  const { image } = fitRequestOf(example, {})
  const fields = {
    size: number(1, { min: 0.001, max: 1000 }),
    depth: automatic(number(undefined, { min: 0.0001, max: 0.5 })),
  }
  const given = record(fields).parse({ size, depth }, 'options')
  return { image, depth: given.depth, size: (given.size * image.width) / example.width }
}

/** Finds layers whose relief has the heights and the grain of a height map, or of a photo whose light parts are high. */
export async function fitHypertexture(image: Image, options: HypertextureFitOptions = {}): Promise<HypertextureFit> {
  options.signal?.throwIfAborted()
  return runReliefFit(reliefRequestOf(image, options), options.onProgress ?? (() => {}))
}

export function runReliefFit(
  { image, size, depth: given }: ReliefRequest,
  onProgress: (share: number) => void,
): HypertextureFit {
  const plane = depthsOf(image)
  const { width, height, values } = plane
  const pixels = Array.from({ length: Math.min(SAMPLES, values.length) }, (_, i) =>
    values.length > SAMPLES ? (scramble(scramble(i + 1)) >>> 0) % values.length : i,
  ).filter((pixel) => !Number.isNaN(values[pixel]))
  const sorted = Float32Array.from(pixels, (pixel) => values[pixel]).sort()
  const contrasts = [1, 2, 4, 8, 16, 32, 64]
    .filter((lag) => lag <= Math.max(Math.min(width, height) / 4, 1))
    .map((lag) => ({
      lag,
      square: Math.sqrt(momentAt(plane, [lag, 0]) * momentAt(plane, [0, lag])),
      weight: lag > 16 ? 0.3 : 1,
    }))
    .filter(({ square }) => square > 0)

  const depth =
    given ?? short(Math.min((USUAL_SLOPE * size) / width / Math.sqrt(contrasts[0]?.square ?? 0), 0.1 * size, 0.5))
  const finest = Math.min(0.7, (FINEST * size) / width)
  const coarsest = Math.min(2 / Math.max(width, height), finest / 8)
  const frequencies = Array.from(
    { length: MAX_LAYERS },
    (_, i) => coarsest * (finest / coarsest) ** (i / (MAX_LAYERS - 1)),
  )
  const fitted = fitRelief({ sorted, contrasts }, frequencies, onProgress)
  const layers = fitted.flatMap((layer) => layerOf(layer, width / size, depth))

  const { mean, heights, detail } = measureRelief(layers, plane, sorted, size / width, depth)
  const deepest = layers.reduce((sum, { amplitude }) => sum + amplitude, 0)
  const meanDepth = sorted.reduce((sum, value) => sum + value, 0) / sorted.length
  const { color, hollowTint } = colorsOf(
    image,
    pixels,
    (pixel) => (mean + depth * (values[pixel] - meanDepth)) / deepest,
  )
  const transfer = [0, 1].map((i) => ({ value: 0.02 * i, color, extinction: 4000 * i }))
  onProgress(1)
  return {
    look: record(lookFields).parse({ layers, swell: short(Math.min(mean, 0.5)), transfer, hollowTint }, 'look'),
    depth,
    error: { heights: short(heights), detail: short(detail) },
    warnings: [
      ...shapeWarningsOf(plane, 1),
      ...(heights > 0.05 ? ['The heights do not match well. The example may have only a few distinct levels.'] : []),
      ...(detail > 0.25 ? ['The amount of detail does not match well at every size and in every direction.'] : []),
    ],
  }
}

/** From 0 at the lightest pixel to 1 at the darkest. Clear pixels are masked out. */
function depthsOf({ width, height, data }: Image): Plane {
  const levels = Float32Array.from({ length: width * height }, (_, i) =>
    data[4 * i + 3] > 127 ? data[4 * i] + data[4 * i + 1] + data[4 * i + 2] : Number.NaN,
  )
  const lightest = levels.reduce((most, level) => Math.max(most, level || 0), 0)
  const darkest = levels.reduce((least, level) => Math.min(least, Number.isNaN(level) ? least : level), lightest)
  if (lightest <= darkest) throw new Error('Cannot fit the image: it has no opaque pixels that differ in brightness')
  return { width, height, values: levels.map((level) => (lightest - level) / (lightest - darkest)) }
}

function layerOf({ frequency, depths }: ReliefLayer, pixelsPerUnit: number, depth: number): HypertextureLayer[] {
  const deepest = depths[depths.length - 1]
  if (deepest < FAINTEST) return []
  const shape = KNOTS.map((knot, i): ShapePoint => [short(knot), Number((depths[i] / deepest).toFixed(3))])
  const amplitude = Math.min(short(deepest * depth), 1)
  return [{ amplitude, frequency: Math.min(short(frequency * pixelsPerUnit), FINEST), r: 1, shape, combine: 'sum' }]
}

/** The finished layers' mean depth, and their errors. */
function measureRelief(
  layers: readonly HypertextureLayer[],
  plane: Plane,
  sorted: Float32Array,
  pixel: number,
  depth: number,
): { mean: number; heights: number; detail: number } {
  const curves = layers.map(({ shape }) => compileShapeFunction(shape))
  const depthsAt = (lag: number): Float32Array =>
    Float32Array.from({ length: 4096 }, (_, i) => {
      const [x, y, z] = [0, 1, 2].map((axis) => (2e4 * pixel * scramble(scramble(3 * i + axis + 7))) / 2 ** 31)
      return layers.reduce((sum, { amplitude, frequency: f }, k) => {
        const value = noise(f * (x + lag * pixel), f * y, f * z, octaveSeed(0, k))
        return sum + (amplitude / depth) * curves[k]((1 + value) / 2, 0)
      }, 0)
    })
  const meanOf = (values: Float32Array): number => values.reduce((sum, value) => sum + value, 0) / values.length
  const own = depthsAt(0)
  const offset = meanOf(own) - meanOf(sorted)
  const gaps = own
    .toSorted()
    .map((value, i) => Math.abs(value - offset - sorted[Math.floor(((i + 0.5) * sorted.length) / own.length)]))
  const errors = ERROR_LAGS.map(([x, y]) => {
    const square = meanOf(depthsAt(x + y).map((value, i) => (value - own[i]) ** 2))
    return Math.abs(Math.sqrt((square + 1e-6) / (momentAt(plane, [x, y]) + 1e-6)) - 1) || 0
  })
  return { mean: depth * meanOf(own), heights: meanOf(gaps), detail: Math.max(...errors) }
}

/** The least-squares line of colour over `hollowAt`, which is 0 at the layers' top and 1 at their bottom. */
function colorsOf(
  image: Image,
  pixels: readonly number[],
  hollowAt: (pixel: number) => number,
): { color: Color; hollowTint: Color } {
  const meanOf = (of: (pixel: number) => number): number =>
    pixels.reduce((sum, pixel) => sum + of(pixel), 0) / pixels.length
  const hollow = meanOf(hollowAt)
  const spread = meanOf((pixel) => (hollowAt(pixel) - hollow) ** 2)
  const lines = [0, 1, 2].map((channel) => {
    const levelAt = (pixel: number): number => colorOfPixel(image, pixel)[channel] / 255
    const level = meanOf(levelAt)
    const slope = meanOf((pixel) => (hollowAt(pixel) - hollow) * levelAt(pixel)) / spread || 0
    // The line keeps the mean colour, and is tilted less where it would pass below black.
    const tilt = clamp(slope, -level / (1 - hollow), (0.9 * level) / hollow) || 0
    const top = level - tilt * hollow
    return [short(top), top > 0 ? short(Math.max(1 + tilt / top, 0)) : 1]
  })
  return { color: lines.map(([top]) => top) as Color, hollowTint: lines.map(([, tint]) => tint) as Color }
}
