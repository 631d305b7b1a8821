// Small files in the formats that Mesoscape reads, written from their specifications.

export const bytesOf = (...parts) => {
  const pieces = parts.map((part) =>
    typeof part === 'string' ? new TextEncoder().encode(part) : new Uint8Array(part.buffer ?? part),
  )
  return new Uint8Array(pieces.flatMap((piece) => [...piece]))
}

const CORNERS = [
  [0, 0, 0],
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
]
const FACES = [
  [0, 2, 1],
  [0, 1, 3],
  [0, 3, 2],
  [1, 2, 3],
]

export const tetrahedronObj = [
  ...CORNERS.map((corner) => `v ${corner.join(' ')}`),
  ...FACES.map((face) => `f ${face.map((i) => i + 1).join(' ')}`),
].join('\n')

export const tetrahedronPly = [
  'ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z',
  'element face 4\nproperty list uchar int vertex_indices\nend_header',
  ...CORNERS.map((corner) => corner.join(' ')),
  ...FACES.map((face) => `3 ${face.join(' ')}`),
].join('\n')

/** With its normals left at zero, as many exporters do. */
export const tetrahedronStl = [
  'solid tetrahedron',
  ...FACES.map(
    (face) =>
      `facet normal 0 0 0\nouter loop\n${face.map((i) => `vertex ${CORNERS[i].join(' ')}\n`).join('')}endloop\nendfacet`,
  ),
  'endsolid tetrahedron',
].join('\n')

/** One mesh of two primitives that share a material: a unit square on each side of x = 0, with a gap between. */
export function twoSquaresGltf() {
  const square = (x) => [x, -0.5, 0, x + 1, -0.5, 0, x + 1, 0.5, 0, x, -0.5, 0, x + 1, 0.5, 0, x, 0.5, 0]
  const lefts = [-1.1, 0.1]
  const bin = bytesOf(new Float32Array(lefts.flatMap(square)))
  const json = {
    asset: { version: '2.0' },
    scene: 0,
    scenes: [{ nodes: [0] }],
    nodes: [{ mesh: 0 }],
    meshes: [{ primitives: [0, 1].map((i) => ({ attributes: { POSITION: i }, material: 0 })) }],
    materials: [{ doubleSided: true, pbrMetallicRoughness: { metallicFactor: 0 } }],
    accessors: lefts.map((x, i) => ({
      bufferView: i,
      componentType: 5126,
      count: 6,
      type: 'VEC3',
      min: [x, -0.5, 0],
      max: [x + 1, 0.5, 0],
    })),
    bufferViews: [0, 1].map((i) => ({ buffer: 0, byteOffset: 72 * i, byteLength: 72 })),
    buffers: [{ byteLength: bin.length, uri: 'squares.bin' }],
  }
  return { json, bin }
}

export function twoSquaresGlb() {
  const { json, bin } = twoSquaresGltf()
  json.buffers[0].uri = undefined
  const text = JSON.stringify(json)
  const padded = text.padEnd(Math.ceil(text.length / 4) * 4)
  const word = (value) => new Uint32Array([value])
  return bytesOf(
    'glTF',
    word(2),
    word(28 + padded.length + bin.length),
    word(padded.length),
    'JSON',
    padded,
    word(bin.length),
    'BIN\0',
    bin,
  )
}

export function nrrd(fields, data = '') {
  return bytesOf(
    `NRRD0004\n${Object.entries(fields)
      .map(([name, value]) => `${name}: ${value}\n`)
      .join('')}\n`,
    data,
  )
}

/** A little-endian NIfTI-1 file of bytes. `edit` is given its header. */
export function nifti(dims, data, edit = () => {}) {
  const header = new DataView(new ArrayBuffer(352))
  header.setInt32(0, 348, true)
  for (const [i, size] of [dims.length, ...dims].entries()) header.setInt16(40 + 2 * i, size, true)
  header.setInt16(70, 2, true)
  for (let i = 0; i < 4; i++) header.setFloat32(76 + 4 * i, 1, true)
  header.setFloat32(108, 352, true)
  header.setUint32(344, 0x00312b6e, true)
  edit(header)
  return bytesOf(header, data)
}
