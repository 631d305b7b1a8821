import { concatenate } from '../files/bytes.js'
import { automatic, choice, flag, list, number, record, vector } from '../schema.js'
import { isSplatModel } from './checkData.js'
import { pagesAt } from './pyramid.js'
import { SPLAT, type SplatModel } from './splatModel.js'
import { HISTOGRAM_BINS } from './survey.js'
import { VOLUME_KINDS } from './volume.js'

const MAGIC = 'MESOSPLT'
/** A model is written as version 1 unless it has something that only version 2 can hold. */
const VERSION = 2
/** The magic, then the version, the checksum of all that follows, and the length of the description. */
const HEAD_BYTES = 20

const sizes = (max: number): ReturnType<typeof vector> => vector(undefined, { whole: true, min: 1, max })
const firstFields = {
  dims: sizes(2 ** 31),
  spacing: vector(undefined, { above: 0 }),
  orientation: automatic(list(vector(), { min: 3, max: 3 })),
  range: list(number(), { min: 2, max: 2 }),
  least: number(),
  peak: number(),
  bytesPerVoxel: number(undefined, { whole: true, min: 1, max: 2 }),
  histogram: list(number(undefined, { min: 0 }), { min: HISTOGRAM_BINS, max: HISTOGRAM_BINS }),
  levels: list(number(undefined, { whole: true, min: 0, max: 27 }), { min: 1, max: 8 }),
  atlasDims: sizes(4096),
  limitedBy: automatic(choice(['memory', 'device'])),
  splatCount: number(undefined, { whole: true, min: 1 }),
}
const secondFields = {
  origin: automatic(vector()),
  kind: automatic(choice(VOLUME_KINDS)),
  pit: automatic(number()),
  spike: automatic(number()),
  isNearest: automatic(flag(true)),
  isMerged: automatic(flag(true)),
  colors: automatic(record({ dims: sizes(4096), cell: number(undefined, { above: 0 }) })),
  heat: automatic(record({ dims: sizes(4096), peak: number(undefined, { above: 0 }) })),
}
const description = record({ ...firstFields, ...secondFields })

const countOf = (dims: readonly number[]): number => dims.reduce((product, side) => product * side)

export function isPacked(bytes: Uint8Array): boolean {
  return String.fromCharCode(...bytes.subarray(0, MAGIC.length)) === MAGIC
}

export function packSplatModel(model: SplatModel): Uint8Array {
  if (!isSplatModel(model)) throw new TypeError('packSplatModel takes a model from buildSplatModel')
  const { splats, atlas, colors, heat, ...rest } = model
  const stated: Record<string, unknown> = {
    ...rest,
    colors: colors && { dims: colors.dims, cell: colors.cell },
    heat: heat && { dims: heat.dims, peak: heat.peak },
    splatCount: splats.length / SPLAT.stride,
  }
  const text = new TextEncoder().encode(JSON.stringify(stated, [...Object.keys(description.fields ?? {}), 'cell']))
  const bytes = concatenate([
    new TextEncoder().encode(MAGIC.padEnd(HEAD_BYTES)),
    text,
    new Uint8Array(splats.buffer, splats.byteOffset, splats.byteLength),
    atlas,
    ...(colors ? [colors.texels] : []),
    ...(heat ? [heat.texels, heat.pagePeaks] : []),
  ])
  const view = new DataView(bytes.buffer)
  view.setUint32(8, Object.keys(secondFields).some((name) => stated[name] !== undefined) ? 2 : 1, true)
  view.setUint32(16, text.length, true)
  view.setUint32(12, checksum(bytes.subarray(16)), true)
  return bytes
}

export function unpackSplatModel(source: Uint8Array | ArrayBuffer): SplatModel {
  const bytes = source instanceof Uint8Array ? source : new Uint8Array(source)
  const refusal = (cause: string): Error => new Error(`Cannot unpack the splat model: ${cause}`)
  if (!isPacked(bytes) || bytes.length < HEAD_BYTES) throw refusal('these are not the bytes of one')
  const view = new DataView(bytes.buffer, bytes.byteOffset)
  const version = view.getUint32(8, true)
  if (version < 1 || version > VERSION)
    throw refusal(`its format is version ${version}, and this Mesoscape reads up to ${VERSION}`)
  if (view.getUint32(12, true) !== checksum(bytes.subarray(16))) throw refusal('it is cut short or damaged')

  const splatsAt = HEAD_BYTES + view.getUint32(16, true)
  const { splatCount, colors, heat, ...rest } = description.parse(
    JSON.parse(new TextDecoder().decode(bytes.subarray(HEAD_BYTES, splatsAt))),
    'model',
  )
  const lengths = [
    splatCount * SPLAT.stride * 4,
    countOf(rest.atlasDims) * rest.bytesPerVoxel,
    colors ? 4 * countOf(colors.dims) : 0,
    heat ? countOf(heat.dims) : 0,
    heat ? countOf(pagesAt(heat.dims, 0)) : 0,
  ]
  const endOf = (count: number): number => lengths.slice(0, count).reduce((end, length) => end + length, splatsAt)
  if (bytes.length !== endOf(lengths.length) || countOf(pagesAt(rest.dims, Math.min(...rest.levels))) > 2 ** 28)
    throw refusal('its parts do not have the sizes that it states')
  const [splats, atlas, colorTexels, heatTexels, pagePeaks] = lengths.map(
    (_, i) => new Uint8Array(bytes.subarray(endOf(i), endOf(i + 1))),
  )
  return {
    ...Object.fromEntries(Object.entries(rest).filter(([, value]) => value !== null)),
    splats: new Float32Array(splats.buffer),
    atlas,
    ...(colors && { colors: { ...colors, texels: colorTexels } }),
    ...(heat && { heat: { ...heat, texels: heatTexels, pagePeaks } }),
  } as unknown as SplatModel
}

/** 32-bit FNV-1a. */
function checksum(bytes: Uint8Array): number {
  let hash = 0x811c9dc5
  for (let i = 0; i < bytes.length; i++) hash = Math.imul(hash ^ bytes[i], 0x01000193)
  return hash >>> 0
}
