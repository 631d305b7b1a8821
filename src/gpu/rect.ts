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

/** The scale, in xy, and the offset, in zw, that take one rectangle to another. */
export function mapping(from: Rect, to: Rect): Vec4 {
  const [scaleX, scaleY] = [to.width / from.width, to.height / from.height]
  return [scaleX, scaleY, to.x - from.x * scaleX, to.y - from.y * scaleY]
}

/** A rectangle under the mapping that takes `from` to `to`. */
export function remapped({ x, y, width, height }: Rect, from: Rect, to: Rect): Rect {
  const scaleX = to.width / from.width
  const scaleY = to.height / from.height
  return {
    x: to.x + (x - from.x) * scaleX,
    y: to.y + (y - from.y) * scaleY,
    width: width * scaleX,
    height: height * scaleY,
  }
}

export function areaOf({ width, height }: Size): number {
  return width * height
}

/** The pixels that two rectangles share. */
export function sharedArea(a: Rect, b: Rect): number {
  const width = Math.min(a.x + a.width, b.x + b.width) - Math.max(a.x, b.x)
  const height = Math.min(a.y + a.height, b.y + b.height) - Math.max(a.y, b.y)
  return Math.max(width, 0) * Math.max(height, 0)
}

export function unionOf(footprints: Iterable<Footprint>): Footprint {
  let [x, y, nearest] = [Infinity, Infinity, Infinity]
  let [right, top, farthest] = [-Infinity, -Infinity, -Infinity]
  for (const each of footprints) {
    x = Math.min(x, each.x)
    y = Math.min(y, each.y)
    nearest = Math.min(nearest, each.nearest)
    right = Math.max(right, each.x + each.width)
    top = Math.max(top, each.y + each.height)
    farthest = Math.max(farthest, each.farthest)
  }
  return { x, y, width: right - x, height: top - y, nearest, farthest }
}

/** For each rectangle, the indices of those that share a pixel with it. It sweeps along x. */
export function overlapsAmong(rects: readonly Rect[]): number[][] {
  const overlaps = rects.map((): number[] => [])
  const order = indicesBy(rects, ({ x }) => x)
  for (let i = 0; i < order.length; i++) {
    const { x, y, width, height } = rects[order[i]]
    for (let k = i + 1; k < order.length; k++) {
      const other = rects[order[k]]
      if (other.x >= x + width) break
      if (other.y >= y + height || y >= other.y + other.height) continue
      overlaps[order[i]].push(order[k])
      overlaps[order[k]].push(order[i])
    }
  }
  return overlaps
}

/** Packs rectangles on shelves, tallest first, in an atlas that is at least `leastWidth` wide if they need more than one. */
export function packRects(sizes: readonly Size[], leastWidth = 0): Size & { rects: Rect[] } {
  let [area, widest] = [0, leastWidth]
  for (const { width, height } of sizes) {
    area += width * height
    widest = Math.max(widest, width)
  }
  const shelfWidth = Math.max(Math.ceil(0.7 * Math.sqrt(area)), widest)
  const rects = new Array<Rect>(sizes.length)
  let [x, y, right, top] = [0, 0, 0, 0]
  for (const i of indicesBy(sizes, ({ height }) => 2 ** 20 - height)) {
    const { width, height } = sizes[i]
    if (x + width > shelfWidth) [x, y] = [0, top]
    rects[i] = { x, y, width, height }
    x += width
    right = Math.max(right, x)
    top = Math.max(top, y + height)
  }
  return { rects, width: right, height: top }
}

/** The items' indices in order of a whole number from 0 to 2^20. Sorting typed numbers is far faster than with a callback. */
function indicesBy<T>(items: readonly T[], keyOf: (item: T) => number): Uint32Array {
  const keys = new Float64Array(items.length)
  for (let i = 0; i < keys.length; i++) keys[i] = keyOf(items[i]) * 2 ** 30 + i
  keys.sort()
  const indices = new Uint32Array(keys.length)
  for (let i = 0; i < keys.length; i++) indices[i] = keys[i] % 2 ** 30
  return indices
}

/** All of something's pixels. */
export function rectOf({ width, height }: Size): Rect {
  return { x: 0, y: 0, width, height }
}
