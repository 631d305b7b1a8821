import { clamp } from '../../scalar.js'
import type { Box } from '../density/field.js'
import { grown, overlaps } from '../density/field.js'
import type { PointList } from '../rocks/rockField.js'
import { samplePoints } from '../rocks/rockField.js'
import { boxOfBrush, fieldOfBrush } from './brushes.js'
import type { EditHistory } from './editHistory.js'
import type { Edit } from './edits.js'
import { MARGIN } from './edits.js'

/** The points that are tested at a time, and the most such batches. A large brush gets a point for each voxel. */
const [POINTS, MOST_BATCHES] = [2 ** 15, 32]
/** The R3 sequence (Martin Roberts, 2018). No two of its points share a coordinate, so it resolves a thin, level vein. */
const STEPS = [0.8191725133961645, 0.6710436067037893, 0.5497004779019703]

const boxes = new WeakMap<Edit, Box>()

/**
 * The volume of each rock that is solid within an edit's brush, before that edit, by quasi-Monte Carlo integration. It
 * goes by the exact shapes of the earlier edits, since voxels round a small hole's rim by a tenth of its volume.
 */
export function volumesIn(edit: Edit, history: EditHistory): number[] {
  const [box, brush] = [boxOfBrush(edit, 0), fieldOfBrush(edit)]
  const { voxelSize } = history.deltas
  const volume = box.reduce((product, [min, max]) => product * (max - min), 1)
  const batches = clamp(Math.round(volume / voxelSize ** 3 / POINTS), 1, MOST_BATCHES)
  // A fill paints the air round its brush too.
  const near = grown(box, MARGIN * voxelSize)
  const earlier = history.edits.filter((other) => {
    if (!boxes.has(other)) boxes.set(other, boxOfBrush(other, 0))
    return overlaps(boxes.get(other) as Box, other.type === 'fill' ? near : box)
  })
  const volumes = history.hardnesses.map(() => 0)
  for (let batch = 0; batch < batches; batch++) {
    const all = pointsIn(box, batch * POINTS)
    const points = positiveOf(all, samplePoints(brush, all))
    for (const rocks of solidRocksAt(points, earlier, history))
      for (const rock of rocks) volumes[rock] += volume / (batches * POINTS)
  }
  return volumes
}

/** The rock at each of the points that are solid. The last edit that covers a point says whether it is. */
function solidRocksAt(given: PointList, earlier: readonly Edit[], history: EditHistory): Uint8Array[] {
  const { base, field, rockField, hardnesses } = history
  const solid: Uint8Array[] = []
  let [points, isRepainted] = [given, false]
  for (const edit of earlier.toReversed()) {
    if (points[0].length === 0) break
    isRepainted ||= edit.mode === 'paint' || (edit.type === 'fill' && history.paint.layers.size > 0)
    if (edit.mode === 'paint') continue
    const depths = samplePoints(fieldOfBrush(edit), points)
    const { strength } = edit
    if (edit.type === 'fill') solid.push(rockField.indicesAt(positiveOf(points, depths)))
    else if (edit.type === 'smooth' || (strength !== undefined && isRepainted)) {
      // Only the voxels know what these have left.
      const [xs, ys, zs] = points
      const densities = depths.map((depth, i) => (depth > 0 ? field.at(xs[i], ys[i], zs[i]) : 0))
      solid.push(rockField.indicesAt(positiveOf(points, densities)))
    } else if (strength !== undefined) {
      const rocks = rockField.indicesAt(points)
      for (let i = 0; i < rocks.length; i++) if (hardnesses[rocks[i]] > strength) depths[i] = 0
    }
    points = chosen(points, (i) => depths[i] <= 0)
  }
  solid.push(rockField.indicesAt(positiveOf(points, samplePoints(base, points))))
  return solid
}

function pointsIn(box: Box, first: number): PointList {
  const [xs, ys, zs] = box.map(([min, max], axis) => {
    const parts = new Float32Array(POINTS)
    for (let i = 0; i < POINTS; i++) {
      const turns = (first + i + 1) * STEPS[axis]
      parts[i] = min + (max - min) * (turns - Math.floor(turns))
    }
    return parts
  })
  return [xs, ys, zs]
}

function positiveOf(points: PointList, values: Float32Array): PointList {
  return chosen(points, (i) => values[i] > 0)
}

function chosen([xs, ys, zs]: PointList, isKept: (index: number) => boolean): PointList {
  const [us, vs, ws] = [xs, ys, zs].map(({ length }) => new Float32Array(length))
  let count = 0
  for (let i = 0; i < xs.length; i++) {
    if (!isKept(i)) continue
    us[count] = xs[i]
    vs[count] = ys[i]
    ws[count++] = zs[i]
  }
  return [us.subarray(0, count), vs.subarray(0, count), ws.subarray(0, count)]
}
