import type { BaseTexture } from '@babylonjs/core/Materials/Textures/baseTexture.js'
import type { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import type { Size } from '../../gpu/atlasTarget.js'
import type { Lighting } from '../lights/lighting.js'
import type { Box, Medium } from '../media/medium.js'
import type { MediumProxy } from '../media/mediumProxy.js'
import type { Footprint, Rect } from './footprint.js'
import type { TemporalHistory } from './temporalHistory.js'
import type { Vec4 } from './view.js'

type Pair = readonly [x: number, y: number]

/** A medium that shows in a view. */
export interface VisibleMedium {
  readonly proxy: MediumProxy
  readonly medium: Medium
  readonly box: Box
  readonly eyeFromUnit: Matrix
  readonly footprint: Footprint
  readonly lighting: Lighting
  readonly history: TemporalHistory
}

export interface Sampling {
  readonly step: number
  /** How many times coarser than at its best its noise, bricks and shadows may be. */
  readonly coarsening: number
  /** The pixels from ray to ray. */
  readonly spacing: Pair
}

/** A visible with its place in the march targets: one texel per ray. */
export interface Tile extends VisibleMedium, Sampling {
  readonly texels: Rect
  /** The pixels that the texels cover. They shift each frame, so that every pixel gets a ray in turn. */
  readonly cover: Rect
}

export interface TileLayout extends Size {
  readonly tiles: readonly Tile[]
}

/** A medium's finished pixels: premultiplied colours, and depths. */
export interface TileResult {
  readonly tile: Tile
  readonly colors: BaseTexture
  readonly depths: BaseTexture
  readonly texels: Rect
  readonly cover: Rect
}

/** The scale and the offset that take one rectangle to another. */
export function mapping(from: Rect, to: Rect): Vec4 {
  const [scaleX, scaleY] = [to.width / from.width, to.height / from.height]
  return [scaleX, scaleY, to.x - from.x * scaleX, to.y - from.y * scaleY]
}

export function raysOf({ width, height }: Size, spacing: Pair): Size {
  return { width: Math.ceil(width / spacing[0] - 1e-6), height: Math.ceil(height / spacing[1] - 1e-6) }
}

/** Packs rectangles in rows, tallest first. */
export function pack(sizes: readonly Size[]): Size & { rects: Rect[] } {
  const area = sizes.reduce((sum, { width, height }) => sum + width * height, 0)
  const rowWidth = Math.max(Math.ceil(Math.sqrt(area)), ...sizes.map(({ width }) => width))
  const rects = new Array<Rect>(sizes.length)
  let [x, y, bottom] = [0, 0, 0]
  for (const [i, { width, height }] of [...sizes.entries()].sort((a, b) => b[1].height - a[1].height)) {
    if (x + width > rowWidth) [x, y] = [0, bottom]
    rects[i] = { x, y, width, height }
    x += width
    bottom = Math.max(bottom, y + height)
  }
  return { rects, width: rowWidth, height: bottom }
}

/** If the tiles overflow `maxSide`, all lose resolution alike. `frameIndex` picks the pixels that get this frame's rays. */
export function layOutTiles(
  visibleMedia: readonly VisibleMedium[],
  samplings: readonly Sampling[],
  maxSide: number,
  frameIndex: number,
): TileLayout {
  const { rects, width, height } = pack(visibleMedia.map(({ footprint }, i) => raysOf(footprint, samplings[i].spacing)))
  if (Math.max(width, height) > maxSide) {
    const sparser = samplings.map(
      (each): Sampling => ({ ...each, spacing: [each.spacing[0] * 1.25, each.spacing[1] * 1.25] }),
    )
    return layOutTiles(visibleMedia, sparser, maxSide, frameIndex)
  }
  const tiles = visibleMedia.map((visible, i) => {
    const [{ spacing }, texels, { x, y }] = [samplings[i], rects[i], visible.footprint]
    const shift = shiftOf(spacing, frameIndex)
    const cover = {
      x: x + shift[0],
      y: y + shift[1],
      width: texels.width * spacing[0],
      height: texels.height * spacing[1],
    }
    return { ...visible, ...samplings[i], texels, cover }
  })
  return { tiles, width, height }
}

/** Visits each pixel of a ray's cell once, in long strides. Turn 0 leaves the ray in the middle. */
function shiftOf(spacing: Pair, frameIndex: number): Pair {
  if (frameIndex === 0) return [0, 0]
  const [across, down] = spacing.map((pixels) => Math.ceil(pixels - 1e-6))
  const count = across * down
  let stride = Math.round(0.618 * count)
  while (greatestDivisor(stride, count) > 1) stride++
  const pixel = (frameIndex * stride) % count
  return [
    (((pixel % across) + 0.5) / across - 0.5) * spacing[0],
    ((Math.floor(pixel / across) + 0.5) / down - 0.5) * spacing[1],
  ]
}

function greatestDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestDivisor(b, a % b)
}
