import type { BaseTexture } from '@babylonjs/core/Materials/Textures/baseTexture.js'
import { texelsFor } from '../../gpu/atlasTarget.js'
import type { Rect, Size, Vec2 } from '../../gpu/rect.js'
import { areaOf, packRects } from '../../gpu/rect.js'
import { layOutHistory } from './historyLayout.js'
import type { View } from './view.js'
import type { FoggedView } from './viewFog.js'
import type { VisibleMedium } from './visibleMedia.js'

/** However much the others take, yielding tiles keep this share of the room. */
const LEAST_YIELDING_SHARE = 0.4

export interface Sampling {
  readonly step: number
  /** How many times coarser than at its best its noise, bricks and shadows may be. */
  readonly coarsening: number
  /** The pixels from ray to ray. */
  readonly spacing: Vec2
  /** Unset where a medium has no hull, or is so small on screen that its distance field bounds it as well. */
  readonly usesHull: boolean
  /** Whether it gives up rays where the march targets are full. */
  readonly yields?: boolean
  /** The rays in each texel. */
  readonly rayCount?: number
}

/** A visible medium with its place in the march targets: one texel per ray. */
export interface Tile extends VisibleMedium, Sampling {
  readonly texels: Rect
  readonly rayCount: number
  /** The pixels that the texels cover. With a history they shift each frame, so that every pixel, or every part of one, gets a ray in turn. */
  readonly cover: Rect
  /** Its place in the resolved target, a texel per pixel, if it has one. */
  readonly resolved?: Rect
}

export interface TileLayout extends Size {
  readonly tiles: readonly Tile[]
  readonly resolvedSize: Size
  /** The share of its request that the view's fog gets. */
  readonly fogQuality?: number
}

/** Premultiplied colours, and depths. */
export interface TileTextures {
  readonly colors: BaseTexture
  readonly depths: BaseTexture
}

/** A view's finished media. A tile's pixels are in `resolved` if it has a place there, and otherwise in `marched`. */
export interface MarchedView {
  readonly view: View
  readonly tiles: readonly Tile[]
  readonly marched: TileTextures
  readonly resolved: TileTextures
  readonly sceneDepth: BaseTexture
  readonly fog?: FoggedView
}

/** Whether it has fewer rays than pixels. */
export function isSparse({ spacing }: Sampling): boolean {
  return spacing[0] * spacing[1] > 1
}

/** Whether it has a ray for each pixel, and its frames are blended. */
export function isAccumulated(tile: Tile): boolean {
  return tile.resolved !== undefined && !isSparse(tile)
}

export function raysOf({ width, height }: Size, spacing: Vec2): Size {
  return { width: Math.ceil(width / spacing[0] - 1e-6), height: Math.ceil(height / spacing[1] - 1e-6) }
}

export interface LayoutLimits {
  readonly maxSide: number
  /** The texels that the march targets should keep to. */
  readonly room?: number
  /** Picks the pixels that get this frame's rays. */
  readonly frameIndex: number
}

/** If the tiles overflow their room, the yielding ones lose resolution; and if they overflow `maxSide`, all do. */
export function layOutTiles(
  view: View,
  visibleMedia: readonly VisibleMedium[],
  samplings: readonly Sampling[],
  limits: LayoutLimits,
): TileLayout {
  const { maxSide, room = Number.POSITIVE_INFINITY, frameIndex } = limits
  const sizes = visibleMedia.map(({ footprint }, i) => raysOf(footprint, samplings[i].spacing))
  // A target never shrinks, so shelves of one width keep it from growing wide in one frame and tall in another.
  const { rects, width, height } = packRects(sizes, view.width)
  const isTooLong = Math.max(width, height) > maxSide
  const yieldingRays = (): number => sizes.reduce((sum, size, i) => sum + (samplings[i].yields ? areaOf(size) : 0), 0)
  if (
    isTooLong ||
    (texelsFor(Math.max(width, view.width), height) > room && yieldingRays() > LEAST_YIELDING_SHARE * room)
  ) {
    const sparser = samplings.map((each) =>
      isTooLong || each.yields ? { ...each, spacing: widened(each.spacing) } : each,
    )
    return layOutTiles(view, visibleMedia, sparser, limits)
  }
  const isBlended = (i: number): boolean => frameIndex > 0 && visibleMedia[i].medium.jitter !== 'none'
  const wantsHistory = samplings.map((sampling, i) => isSparse(sampling) || isBlended(i))
  const resolved = layOutHistory(view, visibleMedia, wantsHistory, maxSide)
  // Just after a cut the room is only reserved. The tiles are resolved all or none, so that they share their draws.
  const isResolved = visibleMedia.some(
    ({ history }, i) => wantsHistory[i] && (history.isWorthKeeping || isSparse(samplings[i])),
  )
  const tiles = visibleMedia.map((visible, i) => {
    const rect = isResolved ? resolved.rects[i] : undefined
    return tileOf(visible, samplings[i], rects[i], rect, rect ? frameIndex : 0)
  })
  return { tiles, width, height, resolvedSize: resolved }
}

/** Whole pixels stay whole, since a still view converges only with those. */
function widened([across, down]: Vec2): Vec2 {
  if (!Number.isInteger(across) || !Number.isInteger(down)) return [1.1 * across, 1.1 * down]
  return across > down ? [across, down + 1] : [across + 1, down]
}

/** Spreading the two objects would take ten times as long. */
function tileOf(
  { proxy, medium, box, eyeFromUnit, footprint, pixelSize, lighting, history, state }: VisibleMedium,
  { step, coarsening, spacing, usesHull, rayCount = 1 }: Sampling,
  texels: Rect,
  resolved: Rect | undefined,
  frameIndex: number,
): Tile {
  const isJittered = resolved && medium.jitter === 'pixels' && spacing[0] * spacing[1] === 1
  const shift = isJittered ? subpixelOf(history.turn) : shiftOf(spacing, frameIndex)
  const cover = {
    x: footprint.x + shift[0],
    y: footprint.y + shift[1],
    width: texels.width * spacing[0],
    height: texels.height * spacing[1],
  }
  // biome-ignore format: a list of names
  return {
    proxy, medium, box, eyeFromUnit, footprint, pixelSize, lighting, history, state,
    step, coarsening, spacing, usesHull, rayCount, texels, cover, resolved,
  }
}

const CENTERED: Vec2 = [0, 0]

const SUBPIXELS = 5

/** Visits a grid within the pixel, from its centre on. Each five places in turn have all its rows and all its columns. */
function subpixelOf(turn: number): Vec2 {
  const round = Math.floor(turn / SUBPIXELS)
  const offsetOf = (index: number): number => (((index + 2) % SUBPIXELS) - 2) / SUBPIXELS
  return [offsetOf(turn + round), offsetOf(2 * turn + 4 * round)]
}

/** Visits each pixel of a ray's cell once, in long strides. Frame 0 leaves the ray in the middle. */
function shiftOf(spacing: Vec2, frameIndex: number): Vec2 {
  if (frameIndex === 0) return CENTERED
  const across = Math.ceil(spacing[0] - 1e-6)
  const down = Math.ceil(spacing[1] - 1e-6)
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
