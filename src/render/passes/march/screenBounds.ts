import type { UniformValues } from '../../../gpu/uniformBlock.js'
import type { Tile } from '../../view/tiles.js'
import type { View } from '../../view/view.js'
import type { screenBoundsUniforms } from './uniforms.js'
import { STRIPS } from './uniforms.js'

/** Below this many rays, finding the strips costs more than it saves. */
const FEWEST_RAYS = 96 ** 2

/** Two triangles per strip. A vertex is its side, 0 or 1; its height in strips; and its strip. */
export const STRIP_VERTICES = /* @__PURE__ */ Float32Array.from({ length: 18 * STRIPS }, (_, i) => {
  const [strip, corner] = [Math.floor(i / 18), [0, 1, 2, 2, 1, 3][Math.floor(i / 3) % 6]]
  return [corner & 1, strip + (corner >> 1), strip][i % 3]
})

type Strip = UniformValues<typeof screenBoundsUniforms>['strips'][number]

/** One strip that is the whole tile. */
export const WHOLE_TILE: Strip[] = [{ left: -1, right: 1, stretch: STRIPS - 1 }]

/**
 * Where a tile's matter starts and ends in each of its horizontal strips, in clip space, so that no ray is cast beside
 * it. It is undefined where the whole tile must be marched.
 */
export function screenBoundsOf(
  view: View,
  { medium, eyeFromUnit, cover, texels, footprint }: Tile,
): Strip[] | undefined {
  if (!medium.outline || texels.width * texels.height < FEWEST_RAYS || footprint.nearest <= view.near) return undefined
  const { boxes, margin } = medium.outline
  const { m } = eyeFromUnit.multiply(view.cropTo(cover))
  const strips = Array.from({ length: STRIPS }, () => ({ left: 2, right: -2, stretch: 0 }))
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
  return strips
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
