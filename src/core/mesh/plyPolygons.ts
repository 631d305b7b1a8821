import { colorsOf, columnsOf, interleave, type Ply, type PlyElement, type Property } from './ply.js'
import type { Attribute, Polygons } from './polygons.js'

/** A PLY file's faces or triangle strips, with the normals, colours and texture coordinates of its vertices or faces. */
export function polygonsOfPly({ elements, vertices }: Ply): Polygons {
  const faces = elements.get('face')
  const { sizes, corners } = facesOf(faces) ?? stripsOf(elements.get('tristrips'))
  if (sizes.length === 0) throw new Error('it has points but no faces: show it with VolumeSplat')
  if (corners.some((index) => !(Number.isInteger(index) && index >= 0 && index < vertices.count)))
    throw new Error('one of its faces names a vertex that is not there')

  const perVertex = (...groups: string[]): Attribute | undefined => {
    const columns = columnsOf(vertices, ...groups)
    return columns && { values: interleave(columns) }
  }
  const cornerUvs = faces?.properties.get('texcoord')?.values
  const faceColors = faces && sharesOf(faces)
  const colors = sharesOf(vertices)
  return {
    name: 'ply',
    positions: interleave(columnsOf(vertices, 'x y z') as Property[]),
    sizes,
    corners,
    normals: perVertex('nx ny nz', 'normal_x normal_y normal_z'),
    uvs:
      cornerUvs?.length === 2 * corners.length
        ? { values: cornerUvs, picks: corners.map((_, corner) => corner) }
        : perVertex('s t', 'u v', 'texture_u texture_v', 'texture_s texture_t'),
    colors: colors
      ? { values: colors }
      : faceColors && { values: faceColors, picks: sizes.flatMap((size, face) => Array<number>(size).fill(face)) },
  }
}

interface Faces {
  readonly sizes: number[]
  readonly corners: number[]
}

function cornerListOf(element: PlyElement | undefined): Property | undefined {
  return [...(element?.properties ?? [])].find(([name, { lengths }]) => lengths && name.startsWith('vertex_ind'))?.[1]
}

function facesOf(element: PlyElement | undefined): Faces | undefined {
  const list = cornerListOf(element)
  return list?.lengths?.length ? { sizes: list.lengths, corners: list.values as number[] } : undefined
}

/** A strip ends with its row, or at -1. */
function stripsOf(element: PlyElement | undefined): Faces {
  const { values = [], lengths = [] } = cornerListOf(element) ?? {}
  const corners: number[] = []
  let at = 0
  for (const length of lengths) {
    for (let end = at + length, start = at; at < end; at++) {
      const odd = (at - start) % 2
      if (values[at] < 0) start = at + 1
      else if (at - start >= 2) corners.push(values[at - 2 + odd], values[at - 1 - odd], values[at])
    }
  }
  return { sizes: Array<number>(corners.length / 3).fill(3), corners }
}

function sharesOf(element: PlyElement): Float32Array | undefined {
  const colors = colorsOf(element)
  return colors instanceof Uint8ClampedArray ? new Float32Array(colors).map((byte) => byte / 255) : colors
}
