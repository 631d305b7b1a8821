import type { ColorGrid } from '../colorGrid.js'
import { automatic, number, record, type ValuesOf, type Vec3 } from '../schema.js'
import { type TransferStop, transferField } from '../transfer.js'
import { AtlasWriter, atlasCapacity, NO_BRICK } from './atlas.js'
import { buildFields } from './buildFields.js'
import { variance, visualVariation } from './criteria.js'
import { boxOf, longestSideOf, type VoxelBox } from './lattice.js'
import { storedStopsOf } from './look/stops.js'
import { cutOctree, growOctree, type OctreeNode } from './octree.js'
import { BRICK_CELLS, BRICK_SIDE, Pyramid, pagesAt } from './pyramid.js'
import { BlockGrid } from './sparse/blockGrid.js'
import { type Channels, channelsOf, shownAs } from './sparse/channels.js'
import { colorGridOf, type HeatGrid, heatGridOf, type TextureLimits } from './sparse/voxelTextures.js'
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
  readonly heat?: HeatGrid
  /** Set where it was built never to mix values. */
  readonly isNearest?: boolean
  /** Set where a sparse file's box was too large for its own voxels, so that each of these is the mean of many. */
  readonly isMerged?: boolean
  /** What made it coarser than its tolerance, if anything did. */
  readonly limitedBy?: 'memory' | 'device'
}

/** Views from afar use these levels above the finest. The first is left out: it would cost most and save least. */
const FAR_LEVELS = [2, 3, 4]

/** Turns a volume into an octree of splats. It blocks, so a game lets `VolumeSplat` do it in a worker. */
export function buildSplatModel(volume: Volume, { onProgress, ...options }: BuildOptions = {}): SplatModel {
  const [parsed, checked] = [parseVolume(volume, 'volume'), optionsField.parse(options, 'options')]
  const channels = shownAs(channelsOf(parsed), checked.noData)
  return buildModel(channels, survey([channels.data]), { ...checked, onProgress })
}

/** `isHasty` is for data that is replaced every frame: it keeps every voxel, and has no levels for afar. */
export function buildModel(
  volume: Channels,
  values: Survey,
  options: BuildOptions & { isHasty?: boolean },
): SplatModel {
  const given = Object.keys(optionsField.fields ?? {}).map((name) => [name, options[name as keyof BuildOptions]])
  const checked = optionsField.parse(Object.fromEntries(given), 'options')
  const { interpolation, maxTextureSide } = checked
  const { data, temperature, rgb, isMerged } = volume
  const isNearest = interpolation ? interpolation === 'nearest' : volume.kind === 'labels'
  const kind = volume.kind ?? (isNearest && values.bytesPerVoxel === 1 ? 'labels' : undefined)

  // These textures are dense, so those of a sparse volume are kept in proportion to its data.
  const limit = checked.memoryLimitMiB * 2 ** 20
  const dataBytes = data instanceof BlockGrid ? data.pool.byteLength : Number.POSITIVE_INFINITY
  const within = (share: number): TextureLimits => ({
    bytes: share * Math.min(limit, Math.max(16 * dataBytes, 2 ** 24)),
    maxTextureSide,
  })
  const heat = temperature && heatGridOf(volume, temperature, within(0.25))
  const colors = rgb && colorGridOf(volume, rgb, within(0.5))
  const left = limit - textureBytesOf({ heat, colors })
  const pyramid = new Pyramid(volume, values.range, isNearest)
  const isExact = isNearest || options.isHasty
  return {
    ...boxOf(volume),
    ...values,
    ...buildBricks(
      volume,
      pyramid,
      { ...values, kind },
      { ...checked, limit: left, isExact, onProgress: options.onProgress },
    ),
    ...(kind && { kind }),
    ...(colors && { colors }),
    ...(heat && { heat }),
    ...(isNearest && { isNearest }),
    ...(isMerged && { isMerged }),
  }
}

interface BrickOptions extends Required<Omit<BuildOptions, 'onProgress'>>, Pick<BuildOptions, 'onProgress'> {
  /** The bytes that the atlas and the page table may take. */
  readonly limit: number
  /** Set where only a lack of memory may merge voxels. */
  readonly isExact?: boolean
}

function buildBricks(
  box: VoxelBox,
  pyramid: Pyramid,
  values: Survey & Pick<Volume, 'kind'>,
  { tolerance, criterion, minSplatSize, transfer, maxTextureSide, limit, isExact, onProgress = () => {} }: BrickOptions,
): Pick<SplatModel, 'levels' | 'splats' | 'atlasDims' | 'atlas' | 'limitedBy'> {
  const { dims, spacing } = box
  const voxel = Math.min(...spacing) / longestSideOf(box)
  const measure =
    criterion === 'visual' ? visualVariation(storedStopsOf(transfer, values), values.range, voxel) : variance
  const root = growOctree(dims, pyramid, isExact ? undefined : measure, (share) => onProgress(0.7 * share))

  const levelsFrom = (finest: number): number[] => [
    finest,
    ...(isExact ? [] : FAR_LEVELS).map((rise) => finest + rise).filter((level) => level < root.level),
  ]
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
    tolerance: isExact ? 0 : tolerance,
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
    const share = shares[i]
    if (share < min) min = share
    if (share > max) max = share
    sum += share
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
export function gpuBytesOf(model: SplatModel): number {
  return model.atlas.length + pageTableBytes(model.dims, model.levels) + textureBytesOf(model)
}

function textureBytesOf({ colors, heat }: Pick<SplatModel, 'colors' | 'heat'>): number {
  return (colors?.texels.length ?? 0) + (heat?.texels.length ?? 0)
}
