import { mix } from '../scalar.js'
import type { Vec3 } from '../schema.js'
import type { Box } from '../terrain/density/field.js'

/** Where water is poured, in a terrain's space. */
export interface Pouring {
  /** A point on the surface. */
  readonly source: Vec3
  /** The most that it may fill. Its top is the level. */
  readonly box: Box
  /** The distance between samples, which lie at its whole multiples. */
  readonly cell: number
}

/** The samples that water has reached. Layer 0 lies at the level, and the others on the lattice below it. */
export interface Flood extends Pouring {
  /** The lattice index of the first sample along x and z, and of layer 1 along y. */
  readonly first: Vec3
  readonly dims: Vec3
  /** x is fastest, then z, then the layer. */
  readonly wet: Uint8Array
  /** For each sample of layer 0: the depth of the water, or on the shore about minus the height of the ground. */
  readonly depths: Float32Array
  /** Whether there is none, because the source is in rock. */
  readonly isDry: boolean
  /** Whether it reaches a side of the box, so that it is not rock alone that holds it. */
  readonly isCut: boolean
}

const MAX_SAMPLES = 2 ** 21
/** A source in rock looks this many cells round for air, so that a stalagmite or a small fill does not drain a pool. */
const SOURCE_REACH = 4

/** The voxel size, doubled until a box has no more samples than a flood may take. */
export function cellFor(box: Box, voxelSize: number): number {
  const samplesAt = (cell: number): number => box.reduce((all, [min, max]) => all * ((max - min) / cell + 2), 1)
  let cell = voxelSize
  while (samplesAt(cell) > MAX_SAMPLES) cell *= 2
  return cell
}

/**
 * Fills the air below the level that is joined to the source, from sample to sample as marching cubes joins them.
 * `sampleAt` gives the density at a lattice index, and is asked only in the water and at its border.
 */
export function floodFill(sampleAt: (x: number, y: number, z: number) => number, pouring: Pouring): Flood {
  const { source, box, cell } = pouring
  const [bottom, level] = box[1]
  const first: Vec3 = [Math.floor(box[0][0] / cell), Math.ceil(level / cell) - 1, Math.floor(box[2][0] / cell)]
  const [width, length] = [0, 2].map((axis) => Math.ceil(box[axis][1] / cell) - first[axis] + 1)
  const layers = 1 + Math.max(first[1] - Math.ceil(bottom / cell) + 1, 0)
  const area = width * length
  const values = new Float32Array(area * layers).fill(Number.NaN)
  const wet = new Uint8Array(values.length)
  const heightOf = (layer: number): number => (layer === 0 ? level : (first[1] + 1 - layer) * cell)

  function densityOf(at: number): number {
    if (!Number.isNaN(values[at])) return values[at]
    const [x, z] = [first[0] + (at % width), first[2] + Math.floor((at % area) / width)]
    values[at] =
      at < area
        ? mix(sampleAt(x, first[1], z), sampleAt(x, first[1] + 1, z), level / cell - first[1])
        : sampleAt(x, first[1] + 1 - Math.floor(at / area), z)
    return values[at]
  }

  const open: number[] = []
  function enter(at: number): void {
    if (wet[at] || !(densityOf(at) <= 0)) return
    wet[at] = 1
    open.push(at)
  }

  const start = samplesNear(source[0] / cell - first[0], source[2] / cell - first[2], width, length).find(
    (at) => densityOf(at) <= 0,
  )
  if (start !== undefined) enter(start)
  let isCut = false
  for (let at = open.pop(); at !== undefined; at = open.pop()) {
    const [x, z] = [at % width, Math.floor((at % area) / width)]
    isCut ||= x === 0 || z === 0 || x === width - 1 || z === length - 1
    if (x > 0) enter(at - 1)
    if (x < width - 1) enter(at + 1)
    if (z > 0) enter(at - width)
    if (z < length - 1) enter(at + width)
    if (at >= area) enter(at - area)
    if (at + area < wet.length) enter(at + area)
  }

  function depthUnder(column: number): number {
    let layer = 0
    while (layer + 1 < layers && wet[column + (layer + 1) * area]) layer++
    if (layer + 1 === layers) return level - bottom
    const [air, rock] = [densityOf(column + layer * area), densityOf(column + (layer + 1) * area)]
    return level - mix(heightOf(layer), heightOf(layer + 1), air / (air - rock))
  }

  const depths = new Float32Array(area)
  for (let column = 0; column < area; column++) {
    if (!wet[column]) continue
    depths[column] = depthUnder(column)
    for (const other of samplesAround(column % width, Math.floor(column / width), 1, width, length))
      if (!wet[other]) depths[other] = -Math.abs(densityOf(other))
  }
  return { source, box, cell, first, dims: [width, layers, length], wet, depths, isDry: start === undefined, isCut }
}

/** Whether a point of air is in the water. A point in the rock beside it may count too. */
export function isFlooded({ box, cell, first, dims, wet }: Flood, point: Vec3): boolean {
  if (point.some((part, axis) => part < box[axis][0] || part > box[axis][1])) return false
  const [width, layers, length] = dims
  const x = Math.min(Math.floor(point[0] / cell) - first[0], width - 2)
  const z = Math.min(Math.floor(point[2] / cell) - first[2], length - 2)
  const above = Math.min(Math.max(first[1] - Math.floor(point[1] / cell), 0), layers - 1)
  return [above, Math.min(above + 1, layers - 1)].some((layer) =>
    [0, 1, width, width + 1].some((corner) => wet[(layer * length + z) * width + x + corner]),
  )
}

/** The samples of layer 0 near a place, the nearest first. */
function samplesNear(x: number, z: number, width: number, length: number): number[] {
  const distanceOf = (at: number): number => Math.hypot((at % width) - x, Math.floor(at / width) - z)
  return samplesAround(Math.round(x), Math.round(z), SOURCE_REACH, width, length).sort(
    (a, b) => distanceOf(a) - distanceOf(b),
  )
}

function samplesAround(x: number, z: number, reach: number, width: number, length: number): number[] {
  const samples: number[] = []
  for (let k = Math.max(z - reach, 0); k <= Math.min(z + reach, length - 1); k++)
    for (let i = Math.max(x - reach, 0); i <= Math.min(x + reach, width - 1); i++) samples.push(k * width + i)
  return samples
}
