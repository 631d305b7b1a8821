// Particle textures, after Guillaume Gilet's thesis (2009), section 8.5.2:
// “Ajout de détails visuels complexes en temps réel pour la synthèse d'images”.
// Sprites lie on a jittered grid, and overlap. particles.glsl is the same model.

import { fromBase64, toBase64 } from '../base64.js'
import { type Image, parseImage, sampleImage } from '../image.js'
import { clamp } from '../scalar.js'
import { type Field, isObject, list, mismatch, number, record, type ValuesOf } from '../schema.js'

/** Each sprite is resampled into a square cell of a sheet. */
export const [MAX_PARTICLE_LAYERS, SPRITE_SIDE, SPRITES_PER_ROW] = [4, 64, 16]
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
  /** The rotation of every sprite, and the most that each adds at random either way, in radians. */
  rotation: number(0),
  rotationVariation: number(Math.PI, { min: 0, max: 4 }),
}

export type ParticleLayer = ValuesOf<typeof layerFields>

export const particlesField = list(record(layerFields), { min: 0, max: MAX_PARTICLE_LAYERS }, [])

/** The sprites of all layers, premultiplied, each centred in its cell. */
export function createSpriteSheet(layers: readonly ParticleLayer[]): Image {
  const cells = layers.flatMap(({ sprites }) => {
    const longest = Math.max(...sprites.flatMap(({ width, height }) => [width, height]))
    return sprites.map((each) => ({ ...each, bytes: fromBase64(each.data, 'sprite'), scale: longest / SPRITE_SIDE }))
  })
  const width = SPRITES_PER_ROW * SPRITE_SIDE
  const data = new Uint8ClampedArray((4 * width * width) / 2)
  cells.forEach(({ bytes, scale, ...size }, cell) => {
    // A clear border keeps the repeating sampler from wrapping the sprite round.
    const padded = {
      width: size.width + 2,
      height: size.height + 2,
      data: new Uint8ClampedArray(4 * (size.width + 2) * (size.height + 2)),
    }
    bytes.forEach((byte, i) => {
      const pixel = i >> 2
      padded.data[i + 4 * (padded.width + 1 + 2 * Math.floor(pixel / size.width))] =
        i % 4 === 3 ? byte : (byte * bytes[4 * pixel + 3]) / 255
    })
    const taps = Math.ceil(scale)
    for (let texel = 0; texel < SPRITE_SIDE ** 2; texel++) {
      const [x, y] = [texel % SPRITE_SIDE, Math.floor(texel / SPRITE_SIDE)]
      const sum = [0, 0, 0, 0]
      for (let tap = 0; tap < taps * taps; tap++) {
        const u = clamp(
          (x + ((tap % taps) + 0.5) / taps - SPRITE_SIDE / 2) * scale + padded.width / 2,
          0.5,
          padded.width - 0.5,
        )
        const v = clamp(
          (y + (Math.floor(tap / taps) + 0.5) / taps - SPRITE_SIDE / 2) * scale + padded.height / 2,
          0.5,
          padded.height - 0.5,
        )
        for (const [k, part] of sampleImage(padded, u, v).entries()) sum[k] += (255 * part) / taps ** 2
      }
      data.set(
        sum,
        4 *
          ((Math.floor(cell / SPRITES_PER_ROW) * SPRITE_SIDE + y) * width + (cell % SPRITES_PER_ROW) * SPRITE_SIDE + x),
      )
    }
  })
  return { width, height: width / 2, data }
}

/** The longest side of a layer's largest sprite, in cells. A lookup visits only a cell's neighbours, which limits it. */
export function spriteSizeOf({ size, spacing }: ParticleLayer): number {
  return Math.min(size / spacing, 2)
}

/** The mean premultiplied colour of each layer's cells of a sheet. */
export function spriteMeansOf(layers: readonly ParticleLayer[], { width, data }: Image): number[][] {
  let cell = 0
  return layers.map(({ sprites }) => {
    const mean = [0, 0, 0, 0]
    for (const end = cell + sprites.length; cell < end; cell++) {
      const corner = 4 * SPRITE_SIDE * (Math.floor(cell / SPRITES_PER_ROW) * width + (cell % SPRITES_PER_ROW))
      for (let y = 0; y < SPRITE_SIDE; y++)
        for (let i = 0; i < 4 * SPRITE_SIDE; i++) mean[i % 4] += data[corner + 4 * y * width + i]
    }
    return mean.map((sum) => sum / (255 * sprites.length * SPRITE_SIDE ** 2))
  })
}
