import type { Image } from '../image.js'
import { MAX_IMAGE_SIDE } from '../image.js'
import { clamp, mix, smoothstep } from '../scalar.js'
import { automatic, checked, FieldError, flag, number, record } from '../schema.js'
import { normalized } from '../vector.js'
import { channelsAt } from './channels.js'
import { compileMaterial } from './evaluate.js'
import type { ProceduralMaterialValues } from './fields.js'
import { materialField, textureMatrixOf } from './fields.js'
import { compileParticles } from './particleColor.js'
import { reliefScaleOf } from './relief.js'
import { createPalette } from './spectrum.js'
import { paletteColor } from './spectrumColor.js'

export interface BakeOptions {
  width: number
  height: number
  /** The model's units across the image. By default 1, or for a fit or a tiled photo what keeps the photo's scale. */
  size?: number
  /** Blends each edge into the opposite one, so that the image tiles. */
  seamless?: boolean
}

export interface BakedMaps {
  readonly albedo: Image
  /** In tangent space, with green up. */
  readonly normal: Image
  /** Roughness in green and metalness in blue, as in glTF. Red is white. */
  readonly roughness: Image
  readonly emission: Image
  /** The relief from black to white. */
  readonly height: Image
}

export type MaterialValues = Partial<ProceduralMaterialValues>

const side = number(undefined, { whole: true, min: 1, max: MAX_IMAGE_SIDE })
const optionsField = checked(
  record({ width: side, height: side, size: automatic(number(1, { above: 0 })), seamless: flag(false) }),
  ({ width, height }, path) => {
    if (width * height > 2 ** 26)
      throw new FieldError(path, `must be for at most 8192 × 8192 pixels, got ${width} × ${height}`)
  },
)
/** The share of a seamless image's side over which it blends. */
const OVERLAP = 0.2
/** A row holds, for each pixel, the seven values of a `Finish` and then the height. */
const FLOATS_PER_PIXEL = 8

/** A material's colour as an image: the slice z = 0, with y running down. */
export function bakeTexture(material: MaterialValues, options: BakeOptions): Image {
  const { width, height, rowAt } = startBake(material, options)
  const data = new Uint8ClampedArray(4 * width * height)
  for (let y = 0; y < height; y++) {
    const row = rowAt(y)
    for (let i = 0; i < 4 * width; i++) data[4 * y * width + i] = 255 * row[(i >> 2) * FLOATS_PER_PIXEL + (i & 3)]
  }
  return { width, height, data }
}

/** Bakes the slice z = 0 to the maps of an ordinary PBR material, for devices too slow to evaluate it per pixel. */
export function bakeMaps(material: MaterialValues, options: BakeOptions): BakedMaps {
  const { width, height, rowAt, values, pixel } = startBake(material, options)
  const [albedo, normal, roughness, emission, relief] = [0, 1, 2, 3, 4].map(() => ({
    width,
    height,
    data: new Uint8ClampedArray(4 * width * height),
  }))
  const heights = new Float32Array(width * height)
  const put = ({ data }: Image, at: number, ...parts: number[]): void =>
    data.set(
      parts.map((part) => 255 * part),
      4 * at,
    )
  for (let y = 0; y < height; y++) {
    const row = rowAt(y)
    for (let x = 0, at = y * width; x < width; x++, at++) {
      const [red, green, blue, alpha, rough, metal, glow, high] = row.subarray(x * FLOATS_PER_PIXEL)
      put(albedo, at, red, green, blue, alpha)
      put(roughness, at, 1, rough, metal, 1)
      put(emission, at, glow * red, glow * green, glow * blue, 1)
      heights[at] = high
    }
  }
  const [lowest, highest] = [heights.reduce((a, b) => Math.min(a, b)), heights.reduce((a, b) => Math.max(a, b))]
  const slopeAt = (at: number, place: number, count: number, stride: number): number => {
    const [before, after] = [-1, 1].map((step) =>
      options.seamless ? (place + step + count) % count : clamp(place + step, 0, count - 1),
    )
    const rise = heights[at + (after - place) * stride] - heights[at + (before - place) * stride]
    return (values.bump * rise) / (pixel * (options.seamless ? 2 : after - before || 1))
  }
  heights.forEach((high, at) => {
    const level = (high - lowest) / (highest - lowest || 1)
    put(relief, at, level, level, level, 1)
    put(
      normal,
      at,
      ...normalized([-slopeAt(at, at % width, width, 1), slopeAt(at, Math.floor(at / width), height, width), 1]).map(
        (part) => (part + 1) / 2,
      ),
      1,
    )
  })
  return { albedo, normal, roughness, emission, height: relief }
}

function startBake(
  material: MaterialValues,
  options: BakeOptions,
): { width: number; height: number; values: ProceduralMaterialValues; pixel: number; rowAt(y: number): Float32Array } {
  const values = materialField.parse(material, 'material')
  const { width, height, size, seamless } = optionsField.parse(options, 'options')
  const spectrum = values.pattern === 'fitted' ? values.spectrum : null
  const photo = values.pattern === 'tiled' && typeof values.image !== 'string' ? values.image : spectrum
  const step = size === null ? 1 / (photo?.width ?? width) : size / width
  const m = textureMatrixOf(values)
  const pixel = step * Math.sqrt(Math.hypot(m[0], m[1], m[2]) * Math.hypot(m[4], m[5], m[6]))
  if (spectrum && seamless) {
    const snapped = (cycles: number, pixels: number): number => Math.round(cycles * pixels * pixel) / (pixels * pixel)
    spectrum.waves = spectrum.waves.map(([x, y, ...rest]) => [snapped(x, width), snapped(y, height), ...rest])
  }
  const evaluate = compileRow(values)
  const untiledRow = (y: number, count: number): Float32Array =>
    evaluate(
      [0, 1, 2].map((k) =>
        new Float32Array(count).map((_, x) => step * ((x + 0.5) * m[k] + (y + 0.5) * m[4 + k]) + m[12 + k]),
      ),
    )
  return {
    width,
    height,
    values,
    pixel,
    rowAt: seamless ? tiling(untiledRow, width, height) : (y) => untiledRow(y, width),
  }
}

function compileRow(values: ProceduralMaterialValues): (places: Float32Array[]) => Float32Array {
  const { pattern, spectrum, roughness, metallic, emission, particles } = values
  const isFitted = pattern === 'fitted' && spectrum
  const [sampleAt, palette] = isFitted ? [undefined, createPalette(spectrum)] : [compileMaterial(values)]
  const [scatter, relief] = [compileParticles(isFitted ? particles : [], values.seed), reliefScaleOf(values)]
  return ([xs, ys, zs]) => {
    const row = new Float32Array(xs.length * FLOATS_PER_PIXEL)
    const channels =
      isFitted && channelsAt(spectrum, values.seed, [xs, ys, values.mapping === 'solid' ? zs : zs.fill(0)])
    for (let x = 0; x < xs.length; x++) {
      if (channels && palette) {
        const color = scatter(xs[x], ys[x], paletteColor(palette, [channels[0][x], channels[1][x], channels[2][x]]))
        row.set(
          [color[0], color[1], color[2], 1, roughness, metallic, emission, channels[0][x] * relief],
          x * FLOATS_PER_PIXEL,
        )
      } else if (sampleAt) {
        const { finish, height } = sampleAt([xs[x], ys[x], zs[x]])
        row.set([...finish, height], x * FLOATS_PER_PIXEL)
      }
    }
    return row
  }
}

/**
 * Makes rows tile, by cross-fading the texture beyond the right and bottom edges into the left and top. The blend
 * preserves variance (Heitz and Neyret, 2018).
 */
function tiling(
  untiledRow: (y: number, count: number) => Float32Array,
  width: number,
  height: number,
): (y: number) => Float32Array {
  const [across, down] = [width, height].map((pixels) => Math.ceil(OVERLAP * pixels))
  const means = new Float64Array(FLOATS_PER_PIXEL)
  for (let i = 0; i < 16; i++)
    for (const [at, part] of untiledRow((i * height) / 16, width).entries())
      means[at % FLOATS_PER_PIXEL] += part / (16 * width)
  const blend = (own: number, beyond: number, share: number, at: number): number => {
    const mean = means[at % FLOATS_PER_PIXEL]
    return mean + mix(beyond - mean, own - mean, share) / Math.hypot(share, 1 - share)
  }
  const wrapped = (y: number): Float32Array => {
    const row = untiledRow(y, width + across)
    for (let at = 0; at < across * FLOATS_PER_PIXEL; at++)
      row[at] = blend(
        row[at],
        row[at + width * FLOATS_PER_PIXEL],
        smoothstep(0, across, Math.floor(at / FLOATS_PER_PIXEL)),
        at,
      )
    return row
  }
  return (y) => {
    const beyond = y < down ? wrapped(y + height) : undefined
    return beyond ? wrapped(y).map((own, at) => blend(own, beyond[at], smoothstep(0, down, y), at)) : wrapped(y)
  }
}
