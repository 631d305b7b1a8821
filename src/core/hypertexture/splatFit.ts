import { parseNumber } from '../schema.js'
import { MAX_SPLATS } from './body.js'
import type { MeshField, Triangles } from './meshField.js'
import { bakeMeshField } from './meshField.js'
import type { BodyField } from './shapeField.js'
import { MELT, sampleSplats } from './splatBody.js'

/** Cells along the longest side of the field of splats that are fitted to a mesh. */
const FIT_RESOLUTION = 56

/** Splats that fill a mesh: x, y, z and radius for each, in the mesh's own units. */
export function fitSplats(
  mesh: { positions: ArrayLike<number>; indices: ArrayLike<number> },
  count = 400,
): Float32Array {
  parseNumber(count, 'count', { whole: true, min: 1, max: MAX_SPLATS })
  const field = bakeMeshField({
    positions: Float32Array.from(mesh.positions),
    indices: Uint32Array.from(mesh.indices),
    shell: 0.05,
  })
  return Float32Array.from(packBalls(field, count), (part, i) => part * field.longestSide + (field.center[i % 4] ?? 0))
}

/** The field of a mesh's approximation by `count` splats. */
export function bakeSplatField({ count, ...triangles }: Triangles & { count: number }): MeshField {
  const field = bakeMeshField({ ...triangles, shell: 0.05 })
  return {
    ...field,
    ...sampleSplats(shrinkToSurface(packBalls(field, count), field), FIT_RESOLUTION, 0.05),
    kind: 'sheet',
  }
}

/** Greedy sphere packing: up to `count` balls, largest first, each at the deepest sample that is not yet covered. */
function packBalls(field: BodyField, count: number): number[] {
  const { cell, texels } = field
  const depthAt = (i: number): number => texels[4 * i + 3]
  const candidates = Array.from({ length: texels.length / 4 }, (_, i) => i)
    .filter((i) => depthAt(i) > 0.4 * cell)
    .sort((a, b) => depthAt(b) - depthAt(a))
  const pack = (slack: number): number[] => {
    const balls: number[] = []
    for (const i of candidates) {
      const [x, y, z] = positionOf(field, i)
      let isUncovered = true
      for (let at = balls.length - 4; at >= 0 && isUncovered; at -= 4) {
        isUncovered =
          Math.sqrt((x - balls[at]) ** 2 + (y - balls[at + 1]) ** 2 + (z - balls[at + 2]) ** 2) + depthAt(i) >
          balls[at + 3] + slack
      }
      if (isUncovered && balls.push(x, y, z, depthAt(i)) > 4 * count) break
    }
    return balls
  }
  // Finds the smallest tolerance at which `count` balls cover the whole field, so that thin parts get balls too.
  let best = pack(1)
  for (let slack = 0.25; slack > 0.3 * cell; slack *= 0.75) {
    const balls = pack(slack)
    if (balls.length > 4 * count) break
    best = balls
  }
  return best
}

/**
 * Overlapping kernels sum to a body larger than the mesh. Each radius is reduced by the mean excess depth on the mesh's
 * surface, weighted by that kernel's contribution.
 */
function shrinkToSurface(balls: number[], field: BodyField): number[] {
  const blendWidth = MELT / FIT_RESOLUTION
  const [excesses, totals, kernels] = [0, 1, 2].map(() => new Float64Array(balls.length / 4))
  for (let i = 0; i < field.texels.length / 4; i++) {
    const depth = field.texels[4 * i + 3]
    if (Math.abs(depth) > field.cell / 4) continue
    const [x, y, z] = positionOf(field, i)
    let sum = 0
    for (let k = 0, at = 0; at < balls.length; k++, at += 4) {
      const squared = (x - balls[at]) ** 2 + (y - balls[at + 1]) ** 2 + (z - balls[at + 2]) ** 2
      kernels[k] = Math.exp((balls[at + 3] ** 2 - squared) / (2 * balls[at + 3] * blendWidth))
      sum += kernels[k]
    }
    const excess = blendWidth * Math.log(sum) - depth
    for (let k = 0; k < kernels.length && excess > 0; k++) {
      excesses[k] += (excess * kernels[k]) / sum
      totals[k] += kernels[k] / sum
    }
  }
  return balls.map((part, at) =>
    at % 4 === 3 ? Math.max(part - excesses[at >> 2] / (totals[at >> 2] || 1), part / 2) : part,
  )
}

function positionOf({ dims, cell }: BodyField, sample: number): number[] {
  return [sample % dims[0], Math.floor(sample / dims[0]) % dims[1], Math.floor(sample / dims[0] / dims[1])].map(
    (place, axis) => (place - (dims[axis] - 1) / 2) * cell,
  )
}
