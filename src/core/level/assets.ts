import type { Image } from '../image.js'
import { parseImage } from '../image.js'
import type { Field } from '../schema.js'
import {
  automatic,
  checked,
  FieldError,
  flag,
  isObject,
  list,
  number,
  record,
  text,
  variant,
  vector,
} from '../schema.js'
import { checkPoints, isSplatModel } from '../volume/checkData.js'
import { packSplatModel, unpackSplatModel } from '../volume/pack.js'
import type { Points } from '../volume/points.js'
import { parseVolume, type Volume } from '../volume/volume.js'
import { encodeArray, encodedArrays, within } from './arrays.js'
import type { MeshPart, PlainMaterial } from './embeddedModel.js'
import { ATTRIBUTES, EmbeddedModel } from './embeddedModel.js'
// The data that a level embeds, to and from JSON. docs/formats.md has the layout.

/** An asset's JSON, with the arrays in it encoded. */
export async function encodeAsset(asset: object): Promise<object> {
  const first = [asset].flat()[0]
  if (typeof first === 'string') {
    if ((asset as string[]).some((url) => url.startsWith('blob:')))
      throw new Error('its blob: URLs expire with the page; give it the Files themselves')
    return { type: 'urls', urls: asset }
  }
  if (first instanceof File) {
    const encode = async (file: File): Promise<object> => ({
      name: file.name,
      data: await encodeArray(new Uint8Array(await file.arrayBuffer())),
    })
    return { type: 'files', files: await Promise.all(([asset].flat() as File[]).map(encode)) }
  }
  if (asset instanceof EmbeddedModel) {
    const encode = async (part: MeshPart): Promise<object> => ({
      ...part,
      attributes: await encodeEach(part.attributes),
      indices: await encodeArray(part.indices),
    })
    return { type: 'model', matrix: asset.matrix, parts: await Promise.all(asset.parts.map(encode)) }
  }
  if (isSplatModel(asset)) return { type: 'splatModel', data: await encodeArray(packSplatModel(asset)) }
  if ('positions' in asset) {
    const { positions, radii, values, colors } = asset as Points
    return {
      type: 'points',
      ...(await encodeEach({ positions, values, colors, radii: typeof radii === 'number' ? [radii] : radii })),
    }
  }
  if ('width' in asset && !('dims' in asset)) {
    const { width, height, data } = asset as Image
    return { type: 'image', width, height, data: await encodeArray(data) }
  }
  const frames = [asset].flat().map((frame) => parseVolume(frame, 'volume'))
  const encode = async ({ data, rgb, temperature, ...rest }: Volume): Promise<object> => ({
    ...rest,
    ...(await encodeEach({ data, rgb, temperature })),
  })
  return { type: 'volume', frames: await Promise.all(frames.map(encode)) }
}

async function encodeEach(arrays: Record<string, ArrayLike<number> | null | undefined>): Promise<object> {
  const entries = Object.entries(arrays).map(async ([name, array]) => [
    name,
    array ? await encodeArray(array) : undefined,
  ])
  return Object.fromEntries(await Promise.all(entries))
}

const matrix = list(number(), { min: 16, max: 16 })

/** A field that decodes the assets of one level. The caller supplies `material`, since checking one needs Babylon. */
export function encodedAssets(material: Field<PlainMaterial>): Field<object> {
  const array = encodedArrays()
  const several = <T>(item: Field<T>): Field<T[]> => list(item, { min: 1, max: 65536 })
  const attributes = record(Object.fromEntries(Object.keys(ATTRIBUTES).map((name) => [name, automatic(array)])))
  const part = record({
    name: text(),
    matrix,
    isClockwise: flag(false),
    receiveShadows: flag(false),
    material: automatic(material),
    attributes,
    indices: array,
  })
  const frame = record({
    dims: vector(),
    spacing: vector([1, 1, 1]),
    orientation: automatic(list(vector(), { min: 3, max: 3 })),
    origin: automatic(vector()),
    kind: automatic(text()),
    data: array,
    rgb: automatic(array),
    temperature: automatic(array),
  })
  const kinds = variant({
    urls: { urls: several(text()) },
    files: { files: several(record({ name: text(), data: array })) },
    model: { matrix, parts: several(checked(part, checkPart)) },
    splatModel: { data: array },
    points: { positions: array, radii: automatic(array), values: automatic(array), colors: automatic(array) },
    image: { width: number(), height: number(), data: array },
    volume: { frames: several(frame) },
  })

  function parse(value: unknown, path: string): object {
    const asset = kinds.parse(value, path)
    switch (asset.type) {
      case 'urls':
        return asset.urls
      case 'files':
        return asset.files.map(({ name, data }) => new File([data as BufferSource], name))
      case 'model':
        return new EmbeddedModel(asset.matrix, asset.parts)
      case 'splatModel':
        return within(`${path}.data`, () => unpackSplatModel(asset.data.buffer as ArrayBuffer))
      case 'image':
        return parseImage(asset, path)
      case 'points': {
        const { positions, radii, values, colors } = asset
        const points = {
          positions,
          radii: radii?.length === 1 ? radii[0] : (radii ?? undefined),
          values: values ?? undefined,
          colors: colors ?? undefined,
        }
        checkPoints(points, path)
        return points
      }
      case 'volume': {
        const frames = asset.frames.map((each, i) =>
          parseVolume(
            Object.fromEntries(Object.entries(each).filter(([, given]) => given !== null)),
            `${path}.frames[${i}]`,
          ),
        )
        return frames.length === 1 ? frames[0] : frames
      }
    }
  }
  return { kind: 'data', parse }
}

function checkPart({ attributes, indices }: MeshPart, path: string): void {
  const count = Math.floor((attributes.position?.length ?? 0) / 3)
  for (const [name, size] of Object.entries(ATTRIBUTES)) {
    const values = attributes[name as keyof typeof ATTRIBUTES]
    if (values && values.length !== size * count)
      throw new FieldError(`${path}.attributes.${name}`, `must hold ${size} values for each of ${count} vertices`)
  }
  if (Array.from(indices).some((index) => !(Number.isInteger(index) && index >= 0 && index < count)))
    throw new FieldError(`${path}.indices`, 'names a vertex that is not there')
}

/** A copy of a field's value with each of the assets in it, at any depth, replaced. */
export function mapAssets(
  field: Field<unknown>,
  value: unknown,
  path: string,
  replace: (asset: unknown, path: string) => unknown,
): unknown {
  if (field.kind === 'asset') return value === null || value === undefined ? value : replace(value, path)
  const { item } = field
  // Of the lists, only a terrain's rocks hold assets. A particle's sprites are stored in place.
  if (Array.isArray(value) && field.kind === 'data' && item)
    return value.map((entry, i) => mapAssets(item, entry, `${path}[${i}]`, replace))
  if (!isObject(value) || Array.isArray(value)) return value
  const fields =
    field.kind === 'mood' && item ? Object.fromEntries(Object.keys(value).map((eid) => [eid, item])) : field.fields
  if (!fields) return value
  return Object.fromEntries(
    Object.entries(value).map(([name, entry]) => [
      name,
      Object.hasOwn(fields, name) ? mapAssets(fields[name], entry, path ? `${path}.${name}` : name, replace) : entry,
    ]),
  )
}
