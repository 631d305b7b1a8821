import { automatic, choice, list, number, record, vector } from '../schema.js'
import { isSplatModel } from './checkData.js'
import { pagesAt } from './pyramid.js'
import { SPLAT, type SplatModel } from './splatModel.js'
import { HISTOGRAM_BINS } from './survey.js'

const MAGIC = 'MESOSPLT'
const VERSION = 1
/** The magic, then the version, the checksum of all that follows, and the length of the description. */
const HEAD_BYTES = 20

const sizes = (max: number): ReturnType<typeof vector> => vector(undefined, { whole: true, min: 1, max })
const description = record({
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
})

export function isPacked(bytes: Uint8Array): boolean {
  return String.fromCharCode(...bytes.subarray(0, MAGIC.length)) === MAGIC
}

export function packSplatModel(model: SplatModel): Uint8Array {
  if (!isSplatModel(model)) throw new TypeError('packSplatModel takes a model from buildSplatModel')
  const { splats, atlas, colors: _, ...rest } = model
  const text = new TextEncoder().encode(JSON.stringify({ ...rest, splatCount: splats.length / SPLAT.stride }))
  const bytes = new Uint8Array(HEAD_BYTES + text.length + splats.byteLength + atlas.length)
  const view = new DataView(bytes.buffer)
  bytes.set(new TextEncoder().encode(MAGIC))
  view.setUint32(8, VERSION, true)
  view.setUint32(16, text.length, true)
  bytes.set(text, HEAD_BYTES)
  bytes.set(new Uint8Array(splats.buffer, splats.byteOffset, splats.byteLength), HEAD_BYTES + text.length)
  bytes.set(atlas, bytes.length - atlas.length)
  view.setUint32(12, checksum(bytes.subarray(16)), true)
  return bytes
}

export function unpackSplatModel(source: Uint8Array | ArrayBuffer): SplatModel {
  const bytes = source instanceof Uint8Array ? source : new Uint8Array(source)
  const refusal = (cause: string): Error => new Error(`Cannot unpack the splat model: ${cause}`)
  if (!isPacked(bytes) || bytes.length < HEAD_BYTES) throw refusal('these are not the bytes of one')
  const view = new DataView(bytes.buffer, bytes.byteOffset)
  const version = view.getUint32(8, true)
  if (version !== VERSION) throw refusal(`its format is version ${version}, and this Mesoscape reads up to ${VERSION}`)
  if (view.getUint32(12, true) !== checksum(bytes.subarray(16))) throw refusal('it is cut short or damaged')

  const splatsAt = HEAD_BYTES + view.getUint32(16, true)
  const { splatCount, orientation, limitedBy, ...rest } = description.parse(
    JSON.parse(new TextDecoder().decode(bytes.subarray(HEAD_BYTES, splatsAt))),
    'model',
  )
  const atlasAt = splatsAt + splatCount * SPLAT.stride * 4
  const atlasBytes = rest.atlasDims.reduce((product, side) => product * side, rest.bytesPerVoxel)
  const pageCount = pagesAt(rest.dims, Math.min(...rest.levels)).reduce((product, side) => product * side)
  if (bytes.length !== atlasAt + atlasBytes || pageCount > 2 ** 28)
    throw refusal('its parts do not have the sizes that it states')
  const splats = new Float32Array(new Uint8Array(bytes.subarray(splatsAt, atlasAt)).buffer)
  const atlas = new Uint8Array(bytes.subarray(atlasAt))
  return {
    ...rest,
    ...(orientation && { orientation }),
    ...(limitedBy && { limitedBy }),
    splats,
    atlas,
  } as unknown as SplatModel
}

/** 32-bit FNV-1a. */
function checksum(bytes: Uint8Array): number {
  let hash = 0x811c9dc5
  for (let i = 0; i < bytes.length; i++) hash = Math.imul(hash ^ bytes[i], 0x01000193)
  return hash >>> 0
}
