import { CHUNK_CELLS } from './layout.js'

/** Cells along each side of a block, which is the unit of visibility. */
export const BLOCK_CELLS = 4
export const CHUNK_BLOCKS = CHUNK_CELLS / BLOCK_CELLS
export const HAS_SURFACE = 64
/** A vertex within this many blocks of a face counts as on it. */
const TOLERANCE = 1e-4

/** Where a ray can pass through a chunk that has a surface. */
export interface Portals {
  /**
   * For each block, x fastest: `HAS_SURFACE`, and bits 2a and 2a + 1 where its low and its high face along axis a is a
   * portal, which is to say not wholly inside the mesh.
   */
  readonly blocks: Uint8Array
  /** At full detail only: a word for each row of cells along x, with a bit for each cell that is wholly air. */
  readonly airCells?: Uint32Array
}

export type ChunkInterior = Portals | 'air' | 'rock'

/** A chunk's samples, x fastest, with `apron` more on each side. */
export interface ChunkSamples {
  readonly values: Float32Array
  readonly apron: number
}

/** It goes by the mesh's vertices as well as by the samples, because transition cells are meshed from finer samples. */
export function interiorOf(
  positions: Float32Array,
  { values, apron }: ChunkSamples,
  cellSize: number,
  isFullDetail: boolean,
): ChunkInterior {
  const side = CHUNK_CELLS + 1 + 2 * apron
  const isRock = (x: number, y: number, z: number): boolean =>
    values[((z + apron) * side + y + apron) * side + x + apron] > 0
  if (positions.length === 0) return isRock(0, 0, 0) ? 'rock' : 'air'

  // A face that the surface does not touch is all rock or all air, so one corner tells which.
  const blocks = new Uint8Array(CHUNK_BLOCKS ** 3)
  const end = CHUNK_CELLS
  for (let z = 0, at = 0; z < end; z += BLOCK_CELLS)
    for (let y = 0; y < end; y += BLOCK_CELLS)
      for (let x = 0; x < end; x += BLOCK_CELLS)
        blocks[at++] =
          (isRock(x, y, z) ? 0 : 0b010101) | (isRock(x + BLOCK_CELLS, y + BLOCK_CELLS, z + BLOCK_CELLS) ? 0 : 0b101010)
  markSurface(blocks, positions, 1 / (BLOCK_CELLS * cellSize))
  return { blocks, airCells: isFullDetail ? airCellsOf(isRock) : undefined }
}

function markSurface(blocks: Uint8Array, positions: Float32Array, blocksPerUnit: number): void {
  const [first, last] = [new Int32Array(3), new Int32Array(3)]
  const faceAt = (place: number, axis: number): number =>
    first[axis] === last[axis] ? 0 : 1 << (2 * axis + Number(place === first[axis]))
  for (let i = 0; i < positions.length; i += 3) {
    for (let axis = 0; axis < 3; axis++) {
      first[axis] = Math.floor(positions[i + axis] * blocksPerUnit - TOLERANCE)
      last[axis] = Math.floor(positions[i + axis] * blocksPerUnit + TOLERANCE)
    }
    for (let z = Math.max(first[2], 0); z <= last[2] && z < CHUNK_BLOCKS; z++)
      for (let y = Math.max(first[1], 0); y <= last[1] && y < CHUNK_BLOCKS; y++)
        for (let x = Math.max(first[0], 0); x <= last[0] && x < CHUNK_BLOCKS; x++)
          blocks[(z * CHUNK_BLOCKS + y) * CHUNK_BLOCKS + x] |= HAS_SURFACE | faceAt(x, 0) | faceAt(y, 1) | faceAt(z, 2)
  }
}

function airCellsOf(isRock: (x: number, y: number, z: number) => boolean): Uint32Array {
  const side = CHUNK_CELLS + 1
  const rockEdges = new Uint32Array(side * side).map((_, row) => {
    const [y, z] = [row % side, Math.floor(row / side)]
    let bits = 0
    for (let x = 0; x < CHUNK_CELLS; x++) bits |= Number(isRock(x, y, z)) << x
    return bits | (bits >>> 1) | (Number(isRock(CHUNK_CELLS, y, z)) << (CHUNK_CELLS - 1))
  })
  return new Uint32Array(CHUNK_CELLS * CHUNK_CELLS).map((_, row) => {
    const at = row + Math.floor(row / CHUNK_CELLS)
    return ~(rockEdges[at] | rockEdges[at + 1] | rockEdges[at + side] | rockEdges[at + side + 1])
  })
}
