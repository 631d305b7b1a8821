// Rectangles of pixels or texels, from the bottom left.

export type Vec2 = readonly [number, number]
export type Vec4 = readonly [number, number, number, number]

export interface Size {
  readonly width: number
  readonly height: number
}

export interface Rect extends Size {
  readonly x: number
  readonly y: number
}

/** The whole pixels and the eye depths that something covers of a view. */
export interface Footprint extends Rect {
  readonly nearest: number
  readonly farthest: number
}

export function vectorOf({ x, y, width, height }: Rect): Vec4 {
  return [x, y, width, height]
}

/** The scale, in xy, and the offset, in zw, that take one rectangle to another. */
export function mapping(from: Rect, to: Rect): Vec4 {
  const [scaleX, scaleY] = [to.width / from.width, to.height / from.height]
  return [scaleX, scaleY, to.x - from.x * scaleX, to.y - from.y * scaleY]
}

/** The pixels that two rectangles share. */
export function sharedArea(a: Rect, b: Rect): number {
  const width = Math.min(a.x + a.width, b.x + b.width) - Math.max(a.x, b.x)
  const height = Math.min(a.y + a.height, b.y + b.height) - Math.max(a.y, b.y)
  return Math.max(width, 0) * Math.max(height, 0)
}

export function unionOf(footprints: readonly Footprint[]): Footprint {
  const least = (of: (footprint: Footprint) => number): number => Math.min(...footprints.map(of))
  const [x, y] = [least((each) => each.x), least((each) => each.y)]
  return {
    x,
    y,
    width: -least((each) => -each.x - each.width) - x,
    height: -least((each) => -each.y - each.height) - y,
    nearest: least((each) => each.nearest),
    farthest: -least((each) => -each.farthest),
  }
}

/** Packs rectangles on shelves, tallest first. */
export function packRects(sizes: readonly Size[]): Size & { rects: Rect[] } {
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

/** All of something's pixels. */
export function rectOf({ width, height }: Size): Rect {
  return { x: 0, y: 0, width, height }
}
