import { Matrix, Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { Footprint } from '../../gpu/rect.js'
import type { Box } from '../media/bounds.js'
import type { View } from './view.js'

type Range = [least: number, most: number]

/** What the part of a box that lies beyond the near plane covers, or undefined if that is nothing. */
export function footprintOf(view: View, eyeFromBox: Matrix, box: Box): Footprint | undefined {
  const [ofCorners, ofRound] = [cornerRanges(view, eyeFromBox, box), roundRanges(view, eyeFromBox, box)]
  const [across, up, [nearest, farthest]] = ofCorners.map(
    ([least, most], axis): Range =>
      ofRound[axis] ? [Math.max(least, ofRound[axis][0]), Math.min(most, ofRound[axis][1])] : [least, most],
  )
  const [[x, width], [y, height]] = [pixelsIn(across, view.width), pixelsIn(up, view.height)]
  if (!(width > 0 && height > 0 && nearest < view.far && nearest <= farthest)) return undefined
  return { x, y, width, height, nearest, farthest: Math.max(farthest, nearest + 1e-4 * Math.abs(nearest) + 1e-9) }
}

/** In clip space along x and y, and in eye space along z. */
function cornerRanges({ near, clipFromEye }: View, eyeFromBox: Matrix, { center, half }: Box): Range[] {
  const corners = Array.from({ length: 8 }, (_, corner) => {
    const [x, y, z] = half.map((part, axis) => center[axis] + (corner & (1 << axis) ? part : -part))
    return Vector3.TransformCoordinates(new Vector3(x, y, z), eyeFromBox)
  })
  const points = corners.filter(({ z }) => z >= near)
  corners.forEach((from, corner) => {
    for (const to of [1, 2, 4].map((bit) => corners[corner ^ bit])) {
      if (from.z < near && to.z > near) points.push(Vector3.Lerp(from, to, (near - from.z) / (to.z - from.z)))
    }
  })
  const projected = points.map((point) => Vector3.TransformCoordinates(point, clipFromEye))
  return [projected.map(({ x }) => x), projected.map(({ y }) => y), points.map(({ z }) => z)].map((values) =>
    // A point on the near plane of a camera whose minZ is 0 projects nowhere.
    values.some(Number.isNaN) ? [-1, 1] : [Math.min(...values), Math.max(...values)],
  )
}

/** The same for the box's ellipsoid, from the planes that touch it. One that reaches behind the eye has no edges. */
function roundRanges({ clipFromEye }: View, eyeFromBox: Matrix, { center, round }: Box): (Range | undefined)[] {
  if (!round) return []
  const eyeFromBall = Matrix.Scaling(...round)
    .setTranslationFromFloats(...center)
    .multiply(eyeFromBox)
  const [eye, clip] = [eyeFromBall.m, eyeFromBall.multiply(clipFromEye).m]
  const dual = (a: number, b: number): number =>
    clip[a + 12] * clip[b + 12] - clip[a] * clip[b] - clip[a + 4] * clip[b + 4] - clip[a + 8] * clip[b + 8]
  const edges = [0, 1].map((axis): Range | undefined => {
    if (dual(3, 3) < 1e-4 * clip[15] ** 2) return undefined
    const middle = dual(axis, 3) / dual(3, 3)
    const reach = Math.sqrt(Math.max(middle ** 2 - dual(axis, axis) / dual(3, 3), 0))
    return [middle - reach, middle + reach]
  })
  const reach = Math.hypot(eye[2], eye[6], eye[10])
  return [...edges, [eye[14] - reach, eye[14] + reach]]
}

function pixelsIn([least, most]: Range, size: number): [start: number, length: number] {
  const start = Math.max(Math.floor(((least + 1) * size) / 2), 0)
  return [start, Math.min(Math.ceil(((most + 1) * size) / 2), size) - start]
}
