import type { BaseTexture } from '@babylonjs/core/Materials/Textures/baseTexture.js'
import type { Rect, Size, Vec2 } from '../../gpu/rect.js'
import { packRects } from '../../gpu/rect.js'
import type { View } from './view.js'
import type { VisibleMedium } from './visibleMedia.js'

export interface Sampling {
  readonly step: number
  /** How many times coarser than at its best its noise, bricks and shadows may be. */
  readonly coarsening: number
  /** The pixels from ray to ray. */
  readonly spacing: Vec2
}

/** A visible medium with its place in the march targets: one texel per ray. */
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

export function raysOf({ width, height }: Size, spacing: Vec2): Size {
  return { width: Math.ceil(width / spacing[0] - 1e-6), height: Math.ceil(height / spacing[1] - 1e-6) }
}

/** If the tiles overflow `maxSide`, all lose resolution alike. `frameIndex` picks the pixels that get this frame's rays. */
export function layOutTiles(
  visibleMedia: readonly VisibleMedium[],
  samplings: readonly Sampling[],
  maxSide: number,
  frameIndex: number,
): TileLayout {
  const { rects, width, height } = packRects(
    visibleMedia.map(({ footprint }, i) => raysOf(footprint, samplings[i].spacing)),
  )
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

/** Visits each pixel of a ray's cell once, in long strides. Frame 0 leaves the ray in the middle. */
function shiftOf(spacing: Vec2, frameIndex: number): Vec2 {
  if (frameIndex === 0) return [0, 0]
  const [across, down] = spacing.map((pixels) => Math.ceil(pixels - 1e-6))
  const count = across * down
  let stride = Math.round(0.618 * count)
  while (greatestCommonDivisor(stride, count) > 1) stride++
  const pixel = (frameIndex * stride) % count
  return [
    (((pixel % across) + 0.5) / across - 0.5) * spacing[0],
    ((Math.floor(pixel / across) + 0.5) / down - 0.5) * spacing[1],
  ]
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b)
}

/** The width of a pixel in unit space, where the medium is nearest. */
export function pixelSizeOf(view: View, { eyeFromUnit, footprint }: VisibleMedium): number {
  return view.pixelSizeAt(footprint.nearest) / Math.cbrt(Math.abs(eyeFromUnit.determinant()))
}
