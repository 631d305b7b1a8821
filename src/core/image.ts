import { mix } from './scalar.js'
import { type Field, FieldError, isObject, mismatch, parseNumber } from './schema.js'

/** RGBA8 pixels from the top left, like an `ImageData`. */
export interface Image {
  readonly width: number
  readonly height: number
  readonly data: Uint8Array | Uint8ClampedArray
}

export const MAX_IMAGE_SIDE = 16384

/** Checks an image, and returns it with the same `data`. */
export function parseImage(value: unknown, path: string): Image {
  if (!isObject(value) || !('data' in value))
    throw mismatch(path, 'an image, { width, height, data }, such as an ImageData', value)
  const [width, height] = ['width', 'height'].map((side) =>
    parseNumber(value[side], `${path}.${side}`, { whole: true, min: 1, max: MAX_IMAGE_SIDE }),
  )
  const { data } = value
  if (!(data instanceof Uint8Array || data instanceof Uint8ClampedArray))
    throw mismatch(`${path}.data`, 'a Uint8Array or Uint8ClampedArray', data)
  if (data.length !== 4 * width * height)
    throw new FieldError(
      `${path}.data`,
      `must hold ${width} × ${height} × 4 = ${4 * width * height} bytes of RGBA, got ${data.length}`,
    )
  return { width, height, data }
}

export type ImageSource = string | Image

export const imageSourceField: Field<ImageSource> = {
  kind: 'asset',
  byReference: true,
  parse(value, path) {
    if (value instanceof URL) return value.href
    if (typeof value === 'string' && value.trim()) return value
    parseImage(value, path)
    return value as Image
  },
}

/** RGBA in 0–1 at a place in pixels: bilinear, and repeating. */
export function sampleImage({ width, height, data }: Image, x: number, y: number): number[] {
  const [left, top] = [Math.floor(x - 0.5), Math.floor(y - 0.5)]
  const at = (i: number, j: number): number =>
    4 * ((((j % height) + height) % height) * width + (((i % width) + width) % width))
  const [a, b, c, d] = [at(left, top), at(left + 1, top), at(left, top + 1), at(left + 1, top + 1)]
  const [across, down] = [x - 0.5 - left, y - 0.5 - top]
  return [0, 1, 2, 3].map(
    (k) => mix(mix(data[a + k], data[b + k], across), mix(data[c + k], data[d + k], across), down) / 255,
  )
}
