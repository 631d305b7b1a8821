import { clamp, toHalves } from '../scalar.js'
import type { Vec3 } from '../schema.js'
import { compileDensity } from '../terrain/density/operations.js'
import { Deltas } from '../terrain/edits/deltas.js'
import { sampleLattice } from '../terrain/lattice.js'
import type { PointList } from '../terrain/rocks/rockField.js'
import { type CoverRequest, coversAt } from './cover.js'
import { GROUND_BLOCK, GROUND_REACH } from './layout.js'

/** The ground within reach of a block lies among these samples, and one more gives its normals. */
const APRON = GROUND_REACH + 1
const SIDE = GROUND_BLOCK + 2 * APRON
const STRIDES = [1, SIDE, SIDE * SIDE]
const NEIGHBOURS = STRIDES.flatMap((stride) => [stride, -stride])
const COUNT = GROUND_BLOCK ** 3

export interface GroundRequest extends CoverRequest {
  readonly index: Vec3
}

export interface GroundBlock {
  /** Four half floats for each sample: the normal of the nearest ground, and the depth under it in voxels. */
  readonly texels: Uint16Array
  /** For each rule that covers any of that ground, a byte for each sample. */
  readonly covers: (Uint8Array | undefined)[]
}

/** The samples at the corners of the cells that the surface crosses. */
interface Seeds {
  readonly samples: number[]
  /** For each, the normal and the depth in voxels. */
  readonly planes: Float32Array
}

/** A block of the terrain as a signed distance field, with the cover of the nearest ground. */
export function sampleGround(request: GroundRequest): GroundBlock {
  const { density, voxelSize, index } = request
  const field = new Deltas(voxelSize, request.deltas).over(compileDensity(density))
  const first = index.map((at) => at * GROUND_BLOCK - APRON) as Vec3
  const [least, most] = field.range(first.map((at) => [at * voxelSize, (at + SIDE - 1) * voxelSize]))
  const texels = new Float32Array(4 * COUNT)
  if (least > 0 || most < 0) {
    for (let i = 0; i < COUNT; i++) texels[4 * i + 3] = least > 0 ? GROUND_REACH : -GROUND_REACH
    return { texels: toHalves(texels), covers: [] }
  }
  const values = sampleLattice(field, { first, dims: [SIDE, SIDE, SIDE], stride: 1, voxelSize })
  const { samples, planes } = seedsOf(values)
  const normals = [0, 1, 2].map((axis) => Float32Array.from(samples, (_, seed) => planes[4 * seed + axis]))
  const feet = normals.map((parts, axis) =>
    parts.map((part, seed) => (Math.floor(samples[seed] / STRIDES[axis]) % SIDE) - APRON + part * planes[4 * seed + 3]),
  )
  const { nearest, squares } = nearestOf(feet, samples, planes)
  for (let i = 0; i < COUNT; i++) {
    const [x, y, z] = [i % GROUND_BLOCK, Math.floor(i / GROUND_BLOCK) % GROUND_BLOCK, Math.floor(i / GROUND_BLOCK ** 2)]
    const sign = values[x + APRON + SIDE * (y + APRON + SIDE * (z + APRON))] > 0 ? 1 : -1
    const seed = nearest[i]
    texels[4 * i + 3] = sign * GROUND_REACH
    if (seed < 0) continue
    for (let axis = 0; axis < 3; axis++) texels[4 * i + axis] = planes[4 * seed + axis]
    const above = (x - feet[0][seed]) * normals[0][seed] + (y - feet[1][seed]) * normals[1][seed]
    const fromPlane = Math.abs(above + (z - feet[2][seed]) * normals[2][seed])
    // The nearest foot may be half a cell's diagonal from the nearest point of the ground.
    texels[4 * i + 3] = sign * Math.min(Math.max(fromPlane, Math.sqrt(Math.max(squares[i] - 0.75, 0))), GROUND_REACH)
  }
  const points = feet.map((parts, axis) => parts.map((part) => (first[axis] + APRON + part) * voxelSize))
  const ground = { points: points as unknown as PointList, normals: normals as unknown as PointList, cell: voxelSize }
  const covers = coversAt(request, ground).map((cover) => {
    const bytes =
      cover && new Uint8Array(COUNT).map((_, i) => (nearest[i] < 0 ? 0 : Math.round(255 * cover[nearest[i]])))
    return bytes?.some((share) => share > 0) ? bytes : undefined
  })
  return { texels: toHalves(texels), covers }
}

/** A density over the length of its gradient is the distance from its zeros, near them (Gabriel Taubin, 1991). */
function seedsOf(values: Float32Array): Seeds {
  const isSeed = new Uint8Array(values.length)
  const corners = Array.from({ length: 8 }, (_, i) => (i & 1) + SIDE * ((i >> 1) & 1) + SIDE * SIDE * (i >> 2))
  for (let z = 1; z < SIDE - 2; z++) {
    for (let y = 1; y < SIDE - 2; y++) {
      for (let x = 1, at = 1 + SIDE * (y + SIDE * z); x < SIDE - 2; x++, at++) {
        let solid = 0
        for (let i = 0; i < 8; i++) if (values[at + corners[i]] > 0) solid++
        if (solid % 8 > 0) for (let i = 0; i < 8; i++) isSeed[at + corners[i]] = 1
      }
    }
  }
  const samples: number[] = []
  for (let at = 0; at < isSeed.length; at++) if (isSeed[at]) samples.push(at)
  const planes = new Float32Array(4 * samples.length)
  const slopes = new Float32Array(values.length)
  for (let seed = 0; seed < samples.length; seed++) {
    const at = samples[seed]
    const dx = values[at - 1] - values[at + 1]
    const dy = values[at - SIDE] - values[at + SIDE]
    const dz = values[at - SIDE * SIDE] - values[at + SIDE * SIDE]
    const slope = Math.sqrt(dx * dx + dy * dy + dz * dz) || 1e-9
    planes[4 * seed] = dx / slope
    planes[4 * seed + 1] = dy / slope
    planes[4 * seed + 2] = dz / slope
    slopes[at] = slope / 2
  }
  const even = evenedOut(slopes, values, samples)
  for (const [seed, at] of samples.entries()) planes[4 * seed + 3] = clamp(values[at] / even[at], -2, 2)
  return { samples, planes }
}

/** The field crosses an edge where the mesh does only if both its ends are scaled alike, so they trade slopes. */
function evenedOut(given: Float32Array, values: Float32Array, samples: readonly number[]): Float32Array {
  let [slopes, next]: Float32Array[] = [given, new Float32Array(given.length)]
  // More rounds would reach beyond the apron, and blocks would disagree.
  for (let round = 0; round < APRON - 2; round++) {
    for (const at of samples) {
      let [sum, count] = [slopes[at], 1]
      for (const step of NEIGHBOURS) {
        if (values[at + step] > 0 === values[at] > 0 || slopes[at + step] === 0) continue
        sum += slopes[at + step]
        count++
      }
      next[at] = sum / count
    }
    ;[slopes, next] = [next, slopes]
  }
  return slopes
}

/** For each sample of the block, the seed whose foot on the ground is nearest, or -1. A seed keeps its own foot. */
function nearestOf(
  [xs, ys, zs]: readonly Float32Array[],
  samples: readonly number[],
  planes: Float32Array,
): { nearest: Int32Array; squares: Float32Array } {
  const nearest = new Int32Array(COUNT).fill(-1)
  const squares = new Float32Array(COUNT).fill((GROUND_REACH + 0.1) ** 2)
  const from = (part: number): number => Math.max(Math.ceil(part - GROUND_REACH), 0)
  const to = (part: number): number => Math.min(part + GROUND_REACH, GROUND_BLOCK - 1)
  for (let seed = 0; seed < samples.length; seed++) {
    // Those that are farther from the ground only repeat their neighbours' feet.
    if (Math.abs(planes[4 * seed + 3]) > 0.75) continue
    const [footX, footY, footZ] = [xs[seed], ys[seed], zs[seed]]
    const [firstX, lastX, firstY, lastY, lastZ] = [from(footX), to(footX), from(footY), to(footY), to(footZ)]
    for (let z = from(footZ); z <= lastZ; z++) {
      for (let y = firstY; y <= lastY; y++) {
        const row = GROUND_BLOCK * (y + GROUND_BLOCK * z)
        const across = (y - footY) ** 2 + (z - footZ) ** 2
        for (let x = firstX; x <= lastX; x++) {
          const square = across + (x - footX) ** 2
          if (square >= squares[row + x]) continue
          squares[row + x] = square
          nearest[row + x] = seed
        }
      }
    }
  }
  for (let seed = 0; seed < samples.length; seed++) {
    const [x, y, z] = STRIDES.map((stride) => (Math.floor(samples[seed] / stride) % SIDE) - APRON)
    if (Math.min(x, y, z) < 0 || Math.max(x, y, z) >= GROUND_BLOCK) continue
    nearest[x + GROUND_BLOCK * (y + GROUND_BLOCK * z)] = seed
    squares[x + GROUND_BLOCK * (y + GROUND_BLOCK * z)] = 0
  }
  return { nearest, squares }
}
