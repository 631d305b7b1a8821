import { clamp } from '../../../core/scalar.js'
import type { Rect } from '../../../gpu/rect.js'
import { areaOf } from '../../../gpu/rect.js'
import type { Tile } from '../../view/tiles.js'
import type { View } from '../../view/view.js'

/** Below this many rays, finding the strips costs more than it saves. */
const FEWEST_RAYS = 96 ** 2
const STRIPS = 32

export function mayHaveStrips(view: View, { medium, texels, footprint }: Tile): boolean {
  return medium.outline !== undefined && areaOf(texels) >= FEWEST_RAYS && footprint.nearest > view.near
}

/**
 * The texels between where a tile's matter starts and ends in each of its horizontal strips, so that no ray is cast
 * beside it. It is undefined where the whole tile must be marched.
 */
export function screenBoundsOf(view: View, tile: Tile): Rect[] | undefined {
  const { medium, eyeFromUnit, cover, texels } = tile
  if (!medium.outline || !mayHaveStrips(view, tile)) return undefined
  const { boxes, margin } = medium.outline
  const { m } = eyeFromUnit.multiply(view.cropTo(cover))
  const strips = Array.from({ length: STRIPS }, () => ({ left: 2, right: -2 }))
  for (let at = 0; at < boxes.length; at += 6) {
    const w = m[3] * boxes[at] + m[7] * boxes[at + 1] + m[11] * boxes[at + 2] + m[15]
    const x = (m[0] * boxes[at] + m[4] * boxes[at + 1] + m[8] * boxes[at + 2] + m[12]) / w
    const y = (m[1] * boxes[at] + m[5] * boxes[at + 1] + m[9] * boxes[at + 2] + m[13]) / w
    const nearest = w - reachOf(boxes, at, margin, m[3], m[7], m[11])
    if (nearest <= 0) return undefined
    const wide = reachOf(boxes, at, margin, m[0] - x * m[3], m[4] - x * m[7], m[8] - x * m[11]) / nearest
    const tall = reachOf(boxes, at, margin, m[1] - y * m[3], m[5] - y * m[7], m[9] - y * m[11]) / nearest
    const last = Math.min(((y + tall + 1) * STRIPS) / 2, STRIPS - 1)
    for (let strip = Math.max(Math.floor(((y - tall + 1) * STRIPS) / 2), 0); strip <= last; strip++) {
      strips[strip].left = Math.min(strips[strip].left, x - wide)
      strips[strip].right = Math.max(strips[strip].right, x + wide)
    }
  }
  const acrossAt = (clip: number): number => texels.x + (clamp(clip, -1, 1) + 1) * (texels.width / 2)
  const upAt = (strip: number): number => texels.y + Math.round((strip * texels.height) / STRIPS)
  return strips.flatMap(({ left, right }, strip) => {
    const [x, y] = [acrossAt(left), upAt(strip)]
    return right > left ? { x, y, width: acrossAt(right) - x, height: upAt(strip + 1) - y } : []
  })
}

/** The most that a linear function changes from a box's centre to anywhere within `margin` of the box. */
function reachOf(boxes: Float32Array, at: number, margin: number, x: number, y: number, z: number): number {
  return (
    Math.abs(x) * boxes[at + 3] +
    Math.abs(y) * boxes[at + 4] +
    Math.abs(z) * boxes[at + 5] +
    margin * Math.sqrt(x * x + y * y + z * z)
  )
}
