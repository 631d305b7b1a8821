import { concatenate } from '../files/bytes.js'
import type { BakedMaps, MaterialValues } from '../material/bake.js'
import { bakeMaps } from '../material/bake.js'
import type { Vec3 } from '../schema.js'
import { automatic, FieldError, flag, number, record } from '../schema.js'
import type { SurfaceMesh } from '../terrain/surface.js'
import { add, normalized } from '../vector.js'
import { encodePng } from './png.js'

export interface GlbOptions {
  /** A mesh, such as from `terrain.extract` or `extractSurface`. Without a mesh the material is put on a square. */
  mesh?: SurfaceMesh
  /** The material is baked to tiling maps, which are projected on each triangle along its normal's dominant axis. */
  material?: MaterialValues
  /** The side of the maps in pixels. The default is 512. */
  resolution?: number
  /** The mesh's units that one tile spans. The default is 4 on a mesh and 1 on the square. */
  tileSize?: number
  /** Whether the mesh is from a right-handed scene. Babylon loads the file back to the same place either way. */
  rightHanded?: boolean
  signal?: AbortSignal
}

const optionsField = record({
  resolution: number(512, { whole: true, min: 1, max: 8192 }),
  tileSize: automatic(number(1, { above: 0 })),
  rightHanded: flag(false),
})

const [FLOAT, UNSIGNED_INT, ARRAY_BUFFER, ELEMENT_ARRAY_BUFFER] = [5126, 5125, 34962, 34963]

/** A mesh and a baked material as a binary glTF file. */
export async function exportGlb({ mesh, material, signal, ...options }: GlbOptions): Promise<Uint8Array<ArrayBuffer>> {
  signal?.throwIfAborted()
  const { resolution, tileSize, rightHanded } = optionsField.parse(options, 'options')
  if (mesh && !(mesh.indices?.length > 0)) throw new FieldError('options.mesh', 'has no triangles')
  const size = tileSize ?? (mesh ? 4 : 1)
  const { indices, ...attributes } = unwrap(mesh ?? square(size), size, rightHanded)
  const [chunks, bufferViews]: [Uint8Array[], object[]] = [[], []]
  let byteLength = 0
  function addView(data: ArrayBufferView, target?: number): number {
    const byteOffset = byteLength
    chunks.push(padded(new Uint8Array(data.buffer), 0))
    byteLength += chunks[chunks.length - 1].length
    return bufferViews.push({ buffer: 0, byteOffset, byteLength: data.byteLength, target }) - 1
  }
  const count = attributes.POSITION.length / 3
  const boundOf = (pick: typeof Math.min): number[] =>
    [0, 1, 2].map((axis) => attributes.POSITION.filter((_, i) => i % 3 === axis).reduce((a, b) => pick(a, b)))
  const accessors = [
    ...Object.values(attributes).map((values, i) => ({
      ...{
        bufferView: addView(values, ARRAY_BUFFER),
        componentType: FLOAT,
        count,
        type: `VEC${values.length / count}`,
      },
      ...(i === 0 && { min: boundOf(Math.min), max: boundOf(Math.max) }),
    })),
    {
      bufferView: addView(indices, ELEMENT_ARRAY_BUFFER),
      componentType: UNSIGNED_INT,
      count: indices.length,
      type: 'SCALAR',
    },
  ]
  const maps = material && bakeMaps(material, { width: resolution, height: resolution, size, seamless: true })
  const pngs = await Promise.all(maps ? [maps.albedo, maps.roughness, maps.normal, maps.emission].map(encodePng) : [])
  const images = pngs.map((png) => ({ bufferView: addView(png), mimeType: 'image/png' }))
  const json = {
    asset: { version: '2.0', generator: 'Mesoscape' },
    scene: 0,
    scenes: [{ nodes: [0] }],
    nodes: [{ mesh: 0 }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0, NORMAL: 1, TEXCOORD_0: 2 }, indices: 3, material: 0 }] }],
    materials: [
      maps
        ? mappedMaterial(maps)
        : { pbrMetallicRoughness: { baseColorFactor: [0.4, 0.38, 0.35, 1], metallicFactor: 0 } },
    ],
    ...(maps && { images, textures: images.map((_, source) => ({ source })) }),
    ...{ accessors, bufferViews, buffers: [{ byteLength }] },
  }
  const encoder = new TextEncoder()
  const text = padded(encoder.encode(JSON.stringify(json)), 32)
  const words = (...values: number[]): Uint8Array => new Uint8Array(Uint32Array.from(values).buffer)
  return concatenate([
    encoder.encode('glTF'),
    words(2, 28 + text.length + byteLength, text.length),
    encoder.encode('JSON'),
    text,
    words(byteLength),
    encoder.encode('BIN\0'),
    ...chunks,
  ])
}

function mappedMaterial({ albedo }: BakedMaps): object {
  return {
    pbrMetallicRoughness: { baseColorTexture: { index: 0 }, metallicRoughnessTexture: { index: 1 } },
    normalTexture: { index: 2 },
    emissiveTexture: { index: 3 },
    emissiveFactor: [1, 1, 1],
    alphaMode: albedo.data.some((byte, i) => i % 4 === 3 && byte < 250) ? 'BLEND' : 'OPAQUE',
  }
}

function padded(bytes: Uint8Array, filler: number): Uint8Array {
  return concatenate([bytes, Array(-bytes.length & 3).fill(filler)])
}

function square(side: number): SurfaceMesh {
  return {
    positions: Float32Array.of(0, 0, 0, 0, side, 0, side, side, 0, side, 0, 0),
    normals: new Float32Array(12).map((_, i) => (i % 3 === 2 ? -1 : 0)),
    indices: Uint32Array.of(0, 1, 2, 0, 2, 3),
  }
}

/**
 * Box-projects UVs, splitting the vertices that triangles of different dominant axes share. glTF is right-handed, so a
 * left-handed mesh has x negated and its winding reversed.
 */
function unwrap(
  { positions, normals, indices }: SurfaceMesh,
  size: number,
  rightHanded: boolean,
): Record<'POSITION' | 'NORMAL' | 'TEXCOORD_0', Float32Array> & { indices: Uint32Array } {
  const [outPositions, outNormals, uvs, outIndices]: number[][] = [[], [], [], []]
  const known = new Map<number, number>()
  const vectorAt = (values: Float32Array, vertex: number): Vec3 => [
    values[3 * vertex],
    values[3 * vertex + 1],
    values[3 * vertex + 2],
  ]
  const toRightHanded = ([x, y, z]: Vec3): Vec3 => [rightHanded ? x : -x, y, z]
  for (let i = 0; i < indices.length; i += 3) {
    const triangle = (rightHanded ? [0, 1, 2] : [0, 2, 1]).map((corner) => indices[i + corner])
    const facing = triangle.reduce<Vec3>((sum, vertex) => add(sum, vectorAt(normals, vertex)), [0, 0, 0]).map(Math.abs)
    const axis = facing.indexOf(Math.max(...facing))
    for (const vertex of triangle) {
      if (!known.has(3 * vertex + axis)) {
        const [x, y, z] = vectorAt(positions, vertex)
        known.set(3 * vertex + axis, outPositions.push(...toRightHanded([x, y, z])) / 3 - 1)
        outNormals.push(...toRightHanded(normalized(vectorAt(normals, vertex), [0, 1, 0])))
        uvs.push((axis === 0 ? z : x) / size, -(axis === 1 ? z : y) / size)
      }
      outIndices.push(known.get(3 * vertex + axis) as number)
    }
  }
  return {
    POSITION: Float32Array.from(outPositions),
    NORMAL: Float32Array.from(outNormals),
    TEXCOORD_0: Float32Array.from(uvs),
    indices: Uint32Array.from(outIndices),
  }
}
