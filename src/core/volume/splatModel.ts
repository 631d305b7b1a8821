import type { ColorGrid } from '../colorGrid.js'
import { automatic, number, record, type ValuesOf, type Vec3 } from '../schema.js'
import { type TransferStop, transferField } from '../transfer.js'
import { AtlasWriter, atlasCapacity, NO_BRICK } from './atlas.js'
import { buildFields } from './buildFields.js'
import { variance, visualVariation } from './criteria.js'
import { defaultTransfer } from './defaults.js'
import { cutOctree, growOctree, type OctreeNode } from './octree.js'
import { BRICK_CELLS, BRICK_SIDE, Pyramid, pagesAt } from './pyramid.js'
import { type Survey, survey } from './survey.js'
import { parseVolume, type Volume } from './volume.js'

const optionsField = record({
  ...buildFields,
  transfer: automatic(transferField()),
  maxTextureSide: number(2048, { whole: true, min: 2 * BRICK_SIDE }),
})

export interface BuildOptions extends Partial<ValuesOf<typeof buildFields>> {
  /** For the visual criterion. */
  transfer?: TransferStop[] | null
  /** The longest side that a 3D texture may have. */
  maxTextureSide?: number
  onProgress?(share: number): void
}

/** The values of one splat in `SplatModel.splats`. Places are in pages of its level, and values in shares of the range. */
export const SPLAT = { page: 0, level: 3, brick: 4, isLeaf: 7, min: 8, max: 9, mean: 10, stride: 11 } as const

/** A volume that is ready for the GPU. Make one with `buildSplatModel` or `unpackSplatModel`; its fields are private. */
export interface SplatModel extends Omit<Volume, 'data'>, Survey {
  /** The levels that it can be drawn at, finest first. */
  readonly levels: readonly number[]
  /** The leaves, and the nodes above them at those levels. */
  readonly splats: Float32Array
  readonly atlasDims: Vec3
  readonly atlas: Uint8Array
  readonly colors?: ColorGrid
  /** What made it coarser than its tolerance, if anything did. */
  readonly limitedBy?: 'memory' | 'device'
}

/** Views from afar use these levels above the finest. The first is left out: it would cost most and save least. */
const FAR_LEVELS = [2, 3, 4]

/** Turns a volume into an octree of splats. It blocks, so a game lets `VolumeSplat` do it in a worker. */
export function buildSplatModel(volume: Volume, { onProgress, ...options }: BuildOptions = {}): SplatModel {
  const parsed = parseVolume(volume, 'volume')
  return buildModel(parsed, survey([parsed.data]), { ...optionsField.parse(options, 'options'), onProgress })
}

/** `isHasty` is for data that is replaced every frame: it keeps every voxel, and has no levels for afar. */
export function buildModel(volume: Volume, values: Survey, options: BuildOptions & { isHasty?: boolean }): SplatModel {
  const { onProgress = () => {}, isHasty, ...rest } = options
  const { tolerance, memoryLimitMiB, criterion, minSplatSize, transfer, maxTextureSide } = optionsField.parse(
    rest,
    'options',
  )
  const { data: _, ...geometry } = volume
  const { dims, spacing } = volume
  const pyramid = new Pyramid(volume, values.range)
  const voxel = Math.min(...spacing) / Math.max(...dims.map((size, axis) => size * spacing[axis]))
  const measure =
    criterion === 'visual' ? visualVariation(transfer ?? defaultTransfer(values), values.range, voxel) : variance
  const root = growOctree(dims, pyramid, isHasty ? undefined : measure, (share) => onProgress(0.7 * share))

  const levelsFrom = (finest: number): number[] => [
    finest,
    ...(isHasty ? [] : FAR_LEVELS).map((rise) => finest + rise).filter((level) => level < root.level),
  ]
  const limit = memoryLimitMiB * 2 ** 20
  const asked = Math.min(Math.max(Math.ceil(Math.log2(minSplatSize / BRICK_CELLS)), 0), root.level)
  const fitsDevice = (level: number): boolean => Math.max(...pageTableDims(dims, levelsFrom(level))) <= maxTextureSide
  let finestLevel = asked
  while (
    finestLevel < root.level &&
    (!fitsDevice(finestLevel) || pageTableBytes(dims, levelsFrom(finestLevel)) > limit / 2)
  )
    finestLevel++
  const levels = levelsFrom(finestLevel)

  const byMemory = atlasCapacity((limit - pageTableBytes(dims, levels)) / values.bytesPerVoxel, maxTextureSide)
  const byDevice = atlasCapacity(Number.POSITIVE_INFINITY, maxTextureSide)
  const keepsBrick = (level: number): boolean => levels.includes(level)
  const { opened, isShort } = cutOctree(root, {
    tolerance: isHasty ? 0 : tolerance,
    finestLevel,
    maxBricks: byMemory,
    keepsBrick,
  })

  const nodes = [root]
  for (const node of nodes) if (opened.has(node)) nodes.push(...node.children)
  const kept = nodes.filter((node) => !opened.has(node) || keepsBrick(node.level))
  const writer = new AtlasWriter(
    pyramid,
    kept,
    kept.filter((node) => !opened.has(node)),
    values.bytesPerVoxel,
    maxTextureSide,
  )
  const splats = listSplats(kept, opened, writer, (share) => onProgress(0.7 + 0.3 * share))
  const limitedBy =
    !fitsDevice(asked) || (isShort && byDevice === byMemory)
      ? 'device'
      : isShort || finestLevel > asked
        ? 'memory'
        : undefined
  onProgress(1)
  return {
    ...geometry,
    ...values,
    levels,
    splats,
    atlasDims: writer.dims,
    atlas: writer.texels,
    ...(limitedBy && { limitedBy }),
  }
}

function listSplats(
  nodes: readonly OctreeNode[],
  opened: ReadonlySet<OctreeNode>,
  writer: AtlasWriter,
  onProgress: (share: number) => void,
): Float32Array {
  const splats = new Float32Array(nodes.length * SPLAT.stride)

  nodes.forEach((node, i) => {
    if (i % 4096 === 0) onProgress(i / nodes.length)
    const { page, level, uniform } = node
    const detail = uniform === undefined ? summarise(writer.add(node)) : [uniform, uniform, uniform]
    splats.set(
      [...page, level, ...(writer.places.get(node) ?? [0, 0, NO_BRICK]), Number(!opened.has(node)), ...detail],
      i * SPLAT.stride,
    )
  })
  return splats
}

function summarise(shares: Float32Array): [min: number, max: number, mean: number] {
  let min = 1
  let max = 0
  let sum = 0
  for (let i = 0; i < shares.length; i++) {
    if (shares[i] < min) min = shares[i]
    if (shares[i] > max) max = shares[i]
    sum += shares[i]
  }
  return [min, max, sum / shares.length]
}

/** The levels' tables are stacked along z. */
export function pageTableDims(dims: Vec3, levels: readonly number[]): Vec3 {
  const [width, height] = pagesAt(dims, levels[0])
  return [width, height, levels.reduce((depth, level) => depth + pagesAt(dims, level)[2], 0)]
}

function pageTableBytes(dims: Vec3, levels: readonly number[]): number {
  return pageTableDims(dims, levels).reduce((product, side) => product * side, 4)
}

/** What a model takes on the GPU, its transfer function aside. */
export function gpuBytesOf({ dims, levels, atlas, colors }: SplatModel): number {
  return atlas.length + pageTableBytes(dims, levels) + (colors?.texels.length ?? 0)
}
