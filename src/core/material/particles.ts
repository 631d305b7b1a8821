// Particle textures, after Guillaume Gilet's thesis (2009), section 8.5.2:
// “Ajout de détails visuels complexes en temps réel pour la synthèse d'images”.
// Sprites lie on a jittered grid, and overlap. particles.glsl is the same model.

import { fromBase64, toBase64 } from '../files/base64.js'
import { type Image, parseImage, sampleImage } from '../image.js'
import { clamp } from '../scalar.js'
import { type Field, isObject, list, mismatch, number, record, type ValuesOf } from '../schema.js'

export const MAX_PARTICLE_LAYERS = 4
const MAX_SPRITES = 32

/** RGBA pixels, as bytes or in base64, which keeps a fit plain JSON. */
export interface Sprite {
  width: number
  height: number
  data: string | Image['data']
}

const sprite: Field<Sprite> = {
  kind: 'data',
  parse(value, path) {
    const isEncoded = isObject(value) && typeof value.data === 'string'
    const { width, height, data } = parseImage(
      isEncoded ? { ...value, data: fromBase64(value.data, `${path}.data`) } : value,
      path,
    )
    if (Math.max(width, height) > 1024) throw mismatch(path, 'at most 1024 pixels on a side', Math.max(width, height))
    return { width, height, data: isEncoded ? (value.data as string) : toBase64(data) }
  },
}

const layerFields = {
  /** The images to scatter. They keep their sizes relative to each other. */
  sprites: { ...list(sprite, { min: 1, max: MAX_SPRITES }), kind: 'data' },
  /** The longest side of the largest sprite, in units of texture space. It is limited to twice `spacing`. */
  size: number(0.1, { above: 0 }),
  /** The side of the grid's cells, each of which can hold a sprite. */
  spacing: number(0.1, { above: 0 }),
  /** The share of the cells that hold a sprite. */
  density: number(1, { min: 0, max: 1 }),
  /** How far a sprite may stray within its cell. 0 lines them up. */
  jitter: number(1, { min: 0, max: 1 }),
  /** How much smaller a sprite may be, as a share. */
  sizeVariation: number(0.2, { min: 0, max: 0.9 }),
  /** The rotation of every sprite, in radians. */
  rotation: number(0),
  /** The most that each sprite adds to that at random, either way. */
  rotationVariation: number(Math.PI, { min: 0, max: 4 }),
}

export type ParticleLayer = ValuesOf<typeof layerFields>

export const particlesField = list(record(layerFields), { min: 0, max: MAX_PARTICLE_LAYERS }, [])

/** The rows of a sheet that hold one layer's sprites, each in a square cell. Lengths are in texels. */
export interface Shelf {
  readonly side: number
  readonly top: number
  readonly perRow: number
}

const SMALLEST_CELL = 64
/** What WebGL2 promises. */
const LARGEST_SHEET = 2048

function longestSideOf({ sprites }: ParticleLayer): number {
  return Math.max(...sprites.flatMap(({ width, height }) => [width, height]))
}

/** A cell is as large as its layer's largest sprite. Only if the sheet cannot hold them all do the largest shrink. */
export function sheetLayoutOf(layers: readonly ParticleLayer[]): { shelves: Shelf[]; width: number; height: number } {
  for (let most = LARGEST_SHEET; ; most = Math.floor(0.9 * most)) {
    let [width, height] = [0, 0]
    const shelves = layers.map((layer) => {
      const [side, top] = [clamp(longestSideOf(layer), SMALLEST_CELL, most), height]
      const perRow = Math.min(Math.floor(LARGEST_SHEET / side), layer.sprites.length)
      width = Math.max(width, perRow * side)
      height += Math.ceil(layer.sprites.length / perRow) * side
      return { side, top, perRow }
    })
    const padded = (length: number): number => SMALLEST_CELL * Math.ceil(length / SMALLEST_CELL)
    if (height <= LARGEST_SHEET) return { shelves, width: padded(width), height: padded(height) }
  }
}

/** The top left corner of a sprite's cell. */
export function cellOf({ side, top, perRow }: Shelf, sprite: number): [x: number, y: number] {
  return [(sprite % perRow) * side, top + Math.floor(sprite / perRow) * side]
}

/** The sprites of all layers, premultiplied, each centred in its cell. */
export function createSpriteSheet(layers: readonly ParticleLayer[]): Image {
  const { shelves, width, height } = sheetLayoutOf(layers)
  const data = new Uint8ClampedArray(4 * width * height)
  layers.forEach((layer, i) => {
    const { side } = shelves[i]
    layer.sprites.forEach((each, sprite) => {
      const [left, top] = cellOf(shelves[i], sprite)
      const cell = resampled(premultiplied(each), side, longestSideOf(layer) / side)
      for (let y = 0; y < side; y++)
        data.set(cell.subarray(4 * y * side, 4 * (y + 1) * side), 4 * ((top + y) * width + left))
    })
  })
  return { width, height, data }
}

/** With a clear border, which keeps the repeating sampler from wrapping the sprite round. */
function premultiplied({ width, height, data: encoded }: Sprite): Image {
  const bytes = fromBase64(encoded, 'sprite')
  const data = new Uint8ClampedArray(4 * (width + 2) * (height + 2))
  for (let i = 0; i < bytes.length; i++)
    data[i + 4 * (width + 3 + 2 * Math.floor((i >> 2) / width))] =
      i % 4 === 3 ? bytes[i] : (bytes[i] * bytes[i | 3]) / 255
  return { width: width + 2, height: height + 2, data }
}

/** A square about an image's centre, with `scale` of its pixels to a texel. */
function resampled(image: Image, side: number, scale: number): Float32Array {
  const { width, height, data } = image
  const cell = new Float32Array(4 * side * side)
  if (scale === 1) {
    // Whole texels, so that nothing blurs.
    const corner = ((side - height + 2) >> 1) * side + ((side - width + 2) >> 1)
    for (let y = 1; y < height - 1; y++)
      cell.set(data.subarray(4 * (y * width + 1), 4 * (y * width + width - 1)), 4 * (corner + (y - 1) * side))
    return cell
  }
  const taps = Math.ceil(scale)
  const placeOf = (texel: number, tap: number, size: number): number =>
    clamp((texel + (tap + 0.5) / taps - side / 2) * scale + size / 2, 0.5, size - 0.5)
  for (let texel = 0; texel < side * side; texel++) {
    for (let tap = 0; tap < taps * taps; tap++) {
      const [u, v] = [
        placeOf(texel % side, tap % taps, width),
        placeOf(Math.floor(texel / side), Math.floor(tap / taps), height),
      ]
      const parts = sampleImage(image, u, v)
      for (let k = 0; k < 4; k++) cell[4 * texel + k] += (255 * parts[k]) / taps ** 2
    }
  }
  return cell
}

/** The longest side of a layer's largest sprite, in cells. A lookup visits only a cell's neighbours, which limits it. */
export function spriteSizeOf({ size, spacing }: ParticleLayer): number {
  return Math.min(size / spacing, 2)
}

/** The mean premultiplied colour of each layer's cells of a sheet. */
export function spriteMeansOf(layers: readonly ParticleLayer[], { width, data }: Image): number[][] {
  return sheetLayoutOf(layers).shelves.map((shelf, layer) => {
    const [mean, count] = [[0, 0, 0, 0], layers[layer].sprites.length]
    for (let sprite = 0; sprite < count; sprite++) {
      const [left, top] = cellOf(shelf, sprite)
      for (let y = top; y < top + shelf.side; y++)
        for (let i = 0; i < 4 * shelf.side; i++) mean[i % 4] += data[4 * (y * width + left) + i]
    }
    return mean.map((sum) => sum / (255 * count * shelf.side ** 2))
  })
}
