// The STL format of 3D Systems, as text or binary. Its normals are often wrong or 0, so they follow from the corners.

import { decodeText } from '../files/text.js'
import type { Polygons } from './polygons.js'
import { numberOf } from './words.js'

const BINARY = { count: 80, facets: 84, facetBytes: 50, normalBytes: 12 }
/** Writers pad a file to a whole block, or add a line's end. */
const MOST_SPARE_BYTES = 4096

function statedCountOf(bytes: Uint8Array): number {
  return bytes.length < BINARY.facets ? 0 : new DataView(bytes.buffer, bytes.byteOffset).getUint32(BINARY.count, true)
}

/** The facets of a binary file, or 0 if it is not one. A binary file may start with "solid" too, so its size decides. */
function facetCountOf(bytes: Uint8Array): number {
  const [stated, held] = [statedCountOf(bytes), (bytes.length - BINARY.facets) / BINARY.facetBytes]
  // A writer that streams its facets leaves the count at 0.
  if (stated === 0) return Number.isInteger(held) && held > 0 ? held : 0
  return held >= stated && (held - stated) * BINARY.facetBytes <= MOST_SPARE_BYTES ? stated : 0
}

function isText(bytes: Uint8Array): boolean {
  return /^\s*solid[\s\S]*\b(facet|endsolid)\b/i.test(decodeText(bytes.subarray(0, 4096)))
}

export function isStl(bytes: Uint8Array): boolean {
  return facetCountOf(bytes) > 0 || isText(bytes)
}

/** One for each solid. */
export function parseStl(bytes: Uint8Array): Polygons[] {
  const count = facetCountOf(bytes)
  if (count === 0 && isText(bytes)) return parseText(decodeText(bytes))
  if (count === 0)
    throw new Error(
      `it is cut short, or is not an STL file: ${bytes.length} bytes are not the ${statedCountOf(bytes)} facets that it claims`,
    )
  const view = new DataView(bytes.buffer, bytes.byteOffset)
  const positions = new Float32Array(9 * count).map((_, i) =>
    view.getFloat32(BINARY.facets + Math.floor(i / 9) * BINARY.facetBytes + BINARY.normalBytes + 4 * (i % 9), true),
  )
  return [solidOf('', positions, new Uint8Array(count).fill(3))]
}

function parseText(text: string): Polygons[] {
  const solids: Polygons[] = []
  // A name runs to the end of its line, unless the whole file is one line.
  const statement = /(end ?)?solid([^\r\n]*?)(?=\sfacet\s+normal|[\r\n]|$)|vertex\s+(\S+)\s+(\S+)\s+(\S+)|endloop/gi
  let solid = { name: '', positions: [] as number[], sizes: [] as number[] }
  let corners = 0
  for (const [whole, isEnd, name, ...coordinates] of text.matchAll(statement)) {
    if (coordinates[0] !== undefined) {
      const point = coordinates.map(numberOf)
      if (point.includes(undefined))
        throw new Error(`its "${whole.replace(/\s+/g, ' ').slice(0, 60)}" is not three numbers`)
      solid.positions.push(...(point as number[]))
      corners++
    } else if (name === undefined) {
      if (corners < 3) throw new Error(`its facet ${solid.sizes.length + 1} has only ${corners} vertices`)
      solid.sizes.push(corners)
      corners = 0
    } else if (isEnd) {
      solids.push(solidOf(solid.name, solid.positions, solid.sizes))
      solid = { name: '', positions: [], sizes: [] }
    } else solid.name = name.trim()
  }
  if (solid.positions.length > 0 || solids.length === 0) throw new Error('it is cut short: it has no "endsolid"')
  return solids
}

function solidOf(name: string, positions: ArrayLike<number>, sizes: ArrayLike<number>): Polygons {
  const corners = new Uint32Array(positions.length / 3).map((_, i) => i)
  return { name: name || 'stlmesh', positions, sizes, corners, groupOf: () => 0 }
}
