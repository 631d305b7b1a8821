// This runs for every medium in every view, so it works in scratch arrays.

import type { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import { mix } from '../../core/scalar.js'
import type { Vec3 } from '../../core/schema.js'
import type { ScreenRect } from '../../core/terrain/sight.js'
import type { Footprint } from '../../gpu/rect.js'
import type { Box } from '../media/bounds.js'
import type { View } from './view.js'

const GRAIN = 16

/** A point is four numbers: x, y and w in clip space, and its depth. These are the box's centre and its three axes. */
const frame = new Float64Array(16)
const corners = new Float64Array(32)
/** The least and the greatest x and y in clip space, and depth. */
const ranges = new Float64Array(6)

/** What the part of a box that lies beyond the near plane covers, or undefined if that is nothing. */
export function footprintOf(view: View, eyeFromBox: Matrix, box: Box): Footprint | undefined {
  project(view, eyeFromBox, box.center)
  spanCorners(box.half, view.near)
  if (box.round) narrowToEllipsoid(box.round)
  const x = Math.max(Math.floor(((ranges[0] + 1) * view.width) / 2), 0)
  const y = Math.max(Math.floor(((ranges[2] + 1) * view.height) / 2), 0)
  const width = Math.min(Math.ceil(((ranges[1] + 1) * view.width) / 2), view.width) - x
  const height = Math.min(Math.ceil(((ranges[3] + 1) * view.height) / 2), view.height) - y
  const nearest = ranges[4]
  if (!(width > 0 && height > 0 && nearest < view.far && nearest <= ranges[5])) return undefined
  return { x, y, width, height, nearest, farthest: Math.max(ranges[5], nearest + 1e-4 * Math.abs(nearest) + 1e-9) }
}

/** The part of a footprint that lies in a rectangle. Its sides are rounded outwards, so that they seldom move. */
export function narrowed(view: View, footprint: Footprint, rect?: ScreenRect): Footprint | undefined {
  if (!rect) return undefined
  const [left, bottom, right, top] = rect.map((side, i) => {
    const pixel = ((side + 1) * (i % 2 ? view.height : view.width)) / 2
    return GRAIN * (i < 2 ? Math.floor((pixel - 1) / GRAIN) : Math.ceil((pixel + 1) / GRAIN))
  })
  const [x, y] = [Math.max(left, footprint.x), Math.max(bottom, footprint.y)]
  const width = Math.min(right, footprint.x + footprint.width) - x
  const height = Math.min(top, footprint.y + footprint.height) - y
  return width > 0 && height > 0 ? { ...footprint, x, y, width, height } : undefined
}

function project({ clipFromEye: { m: clip } }: View, { m }: Matrix, center: Vec3): void {
  const put = (at: number, x: number, y: number, z: number, w: number): void => {
    frame[at] = x * clip[0] + y * clip[4] + z * clip[8] + w * clip[12]
    frame[at + 1] = x * clip[1] + y * clip[5] + z * clip[9] + w * clip[13]
    frame[at + 2] = x * clip[3] + y * clip[7] + z * clip[11] + w * clip[15]
    frame[at + 3] = z
  }
  for (let at = 0; at < 16; at += 4) put(at, m[at], m[at + 1], m[at + 2], m[at + 3])
  for (let part = 0; part < 4; part++)
    frame[12 + part] += center[0] * frame[part] + center[1] * frame[4 + part] + center[2] * frame[8 + part]
}

/** Sets the ranges to those of the corners beyond the near plane, and of the points where edges cross it. */
function spanCorners(half: Vec3, near: number): void {
  for (let at = 0; at < 6; at += 2) {
    ranges[at] = Number.POSITIVE_INFINITY
    ranges[at + 1] = Number.NEGATIVE_INFINITY
  }
  for (let at = 0; at < 32; at++) {
    const part = at & 3
    const x = (at & 4 ? half[0] : -half[0]) * frame[part]
    const y = (at & 8 ? half[1] : -half[1]) * frame[4 + part]
    corners[at] = frame[12 + part] + x + y + (at & 16 ? half[2] : -half[2]) * frame[8 + part]
  }
  for (let from = 0; from < 32; from += 4) {
    const depth = corners[from + 3]
    if (depth >= near) include(corners[from], corners[from + 1], corners[from + 2], depth)
    for (let bit = 4; bit <= 16 && depth < near; bit *= 2) {
      const to = from ^ bit
      const share = (near - depth) / (corners[to + 3] - depth)
      const along = (part: number): number => mix(corners[from + part], corners[to + part], share)
      if (corners[to + 3] > near) include(along(0), along(1), along(2), near)
    }
  }
}

function include(x: number, y: number, w: number, depth: number): void {
  // A point on the near plane of a camera whose minZ is 0 projects nowhere.
  const isNowhere = !(w > 1e-12)
  widen(0, isNowhere ? -1 : x / w, isNowhere ? 1 : x / w)
  widen(2, isNowhere ? -1 : y / w, isNowhere ? 1 : y / w)
  widen(4, depth, depth)
}

function widen(at: number, least: number, most: number): void {
  if (least < ranges[at]) ranges[at] = least
  if (most > ranges[at + 1]) ranges[at + 1] = most
}

/** Narrows the ranges to the planes that touch the box's ellipsoid. One that reaches behind the eye has no edges. */
function narrowToEllipsoid(radii: Vec3): void {
  narrow(4, frame[15], Math.sqrt(spreadOf(radii, 3, 3)))
  const ww = frame[14] ** 2 - spreadOf(radii, 2, 2)
  if (ww < 1e-4 * frame[14] ** 2) return
  for (let axis = 0; axis < 2; axis++) {
    const middle = (frame[12 + axis] * frame[14] - spreadOf(radii, axis, 2)) / ww
    const squared = middle ** 2 - (frame[12 + axis] ** 2 - spreadOf(radii, axis, axis)) / ww
    narrow(2 * axis, middle, Math.sqrt(Math.max(squared, 0)))
  }
}

/** The sum, over the ellipsoid's three radii, of the product of two of a point's parts. */
function spreadOf(radii: Vec3, a: number, b: number): number {
  return (
    radii[0] ** 2 * frame[a] * frame[b] +
    radii[1] ** 2 * frame[4 + a] * frame[4 + b] +
    radii[2] ** 2 * frame[8 + a] * frame[8 + b]
  )
}

function narrow(at: number, middle: number, reach: number): void {
  ranges[at] = Math.max(ranges[at], middle - reach)
  ranges[at + 1] = Math.min(ranges[at + 1], middle + reach)
}
