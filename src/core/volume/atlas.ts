import { mix } from '../scalar.js'
import type { Vec3 } from '../schema.js'
import type { OctreeNode } from './octree.js'
import { BRICK_CELLS, BRICK_SIDE, type Pyramid, pagesAt } from './pyramid.js'

/** A page table names a brick by a byte each for its x in texels, its row and its layer. Layer 255 means "none". */
export const NO_BRICK = 255
const BRICKS_PER_ROW = 28

const bricksPerRow = (maxSide: number): number => Math.min(Math.floor(maxSide / BRICK_SIDE), BRICKS_PER_ROW)

/** The most bricks that are sure to fit a number of texels, and a texture with no side above `maxSide`. */
export function atlasCapacity(texels: number, maxSide: number): number {
  const [bricks, across] = [Math.floor(texels / BRICK_SIDE ** 3), bricksPerRow(maxSide)]
  if (bricks < 2 * across) return Math.max(Math.min(bricks, across), 1)
  const rows = Math.min(Math.floor(bricks / across), Math.min(Math.floor(maxSide / BRICK_SIDE), NO_BRICK) ** 2)
  return across * Math.floor(Math.sqrt(rows)) ** 2
}

/** Puts bricks in rows. One that continues the last along x shares its face, which saves a ninth of its texels. */
function layOut(nodes: readonly OctreeNode[], maxSide: number): { places: Map<OctreeNode, Vec3>; dims: Vec3 } {
  const width = BRICK_SIDE * Math.max(Math.min(nodes.length, bricksPerRow(maxSide)), 1)
  const sorted = nodes.toSorted(
    (a, b) => a.level - b.level || a.page[2] - b.page[2] || a.page[1] - b.page[1] || a.page[0] - b.page[0],
  )
  let [x, row] = [-BRICK_SIDE, 0]
  const slots = sorted.map(({ level, page }, i) => {
    const last = sorted[i - 1]
    const continues =
      last?.level === level && page.every((place, axis) => place === last.page[axis] + Number(axis === 0))
    x += continues ? BRICK_CELLS : BRICK_SIDE
    if (x + BRICK_SIDE > width) [x, row] = [0, row + 1]
    return [x, row]
  })
  const height = Math.ceil(Math.sqrt(row + 1))
  return {
    places: new Map(slots.map(([across, down], i) => [sorted[i], [across, down % height, Math.floor(down / height)]])),
    dims: [width, height * BRICK_SIDE, Math.ceil((row + 1) / height) * BRICK_SIDE],
  }
}

function isCoarse({ level, uniform }: OctreeNode): boolean {
  return level > 0 && uniform === undefined
}

/** `row` and `layer` are the atlas's strides in bytes. */
function writeBrick(
  shares: Float32Array,
  texels: Uint8Array,
  origin: number,
  row: number,
  layer: number,
  isFine: boolean,
): void {
  for (let z = 0, at = 0; z < BRICK_SIDE; z++) {
    for (let y = 0; y < BRICK_SIDE; y++) {
      let to = (origin + z * layer + y * row) >>> 0
      if (!isFine) for (let x = 0; x < BRICK_SIDE; x++) texels[to++] = shares[at++] * 255 + 0.5
      else {
        for (let x = 0; x < BRICK_SIDE; x++) {
          const whole = (shares[at++] * 65025 + 0.5) | 0
          const high = (whole / 255) | 0
          texels[to++] = high
          texels[to++] = whole - 255 * high
        }
      }
    }
  }
}

/** Bricks in one 3D texture. A value is a byte, or a byte and a second one for the fraction of it. */
export class AtlasWriter {
  readonly dims: Vec3
  readonly places: ReadonlyMap<OctreeNode, Vec3>
  readonly texels: Uint8Array
  private readonly bytesPerVoxel: number
  private readonly pyramid: Pyramid
  private readonly shares = new Float32Array(BRICK_SIDE ** 3)

  private readonly pages: Vec3
  private readonly hasCoarseLeaves: boolean
  /** The leaf that covers each of the finest pages. */
  private readonly leafAt: OctreeNode[]

  constructor(
    pyramid: Pyramid,
    nodes: readonly OctreeNode[],
    leaves: readonly OctreeNode[],
    bytesPerVoxel: number,
    maxSide: number,
  ) {
    const { places, dims } = layOut(
      nodes.filter(({ uniform }) => uniform === undefined),
      maxSide,
    )
    this.pyramid = pyramid
    this.bytesPerVoxel = bytesPerVoxel
    this.places = places
    this.dims = dims
    this.texels = new Uint8Array(dims[0] * dims[1] * dims[2] * bytesPerVoxel)
    this.pages = pagesAt(pyramid.dims, 0)
    this.hasCoarseLeaves = leaves.some(isCoarse)
    this.leafAt = new Array(this.pages[0] * this.pages[1] * this.pages[2])
    for (const leaf of leaves) {
      forEachPage(this.pages, leaf.page, leaf.level, (page) => {
        this.leafAt[page] = leaf
      })
    }
  }

  /** Writes a node's brick, and returns its shares. Coarser nodes must come first. */
  add(node: OctreeNode): Float32Array {
    const shares = this.pyramid.read(
      node.level,
      node.page.map((place) => place * BRICK_CELLS) as Vec3,
      BRICK_SIDE,
      this.shares,
    )
    if (node.level > 0 || (this.hasCoarseLeaves && this.hasCoarseNeighbour(node))) this.stitch(node, shares)
    const [origin, row, layer] = [this.originOf(node), this.texelAt(0, 1, 0), this.texelAt(0, 0, 1)]
    writeBrick(shares, this.texels, origin, row, layer, this.bytesPerVoxel === 2)
    return shares
  }

  private originOf(node: OctreeNode): number {
    const [x, row, layer] = this.places.get(node) as Vec3
    return this.texelAt(x, row * BRICK_SIDE, layer * BRICK_SIDE)
  }

  private texelAt(x: number, y: number, z: number): number {
    return ((z * this.dims[1] + y) * this.dims[0] + x) * this.bytesPerVoxel
  }

  private hasCoarseNeighbour({ page }: OctreeNode): boolean {
    return this.leavesAround(
      page.map((place) => place - 1),
      page.map((place) => place + 1),
    ).some(isCoarse)
  }

  private leavesAround(first: readonly number[], last: readonly number[]): OctreeNode[] {
    const [sizeX, sizeY, sizeZ] = this.pages
    const leaves: OctreeNode[] = []
    for (let z = Math.max(first[2], 0); z <= Math.min(last[2], sizeZ - 1); z++) {
      for (let y = Math.max(first[1], 0); y <= Math.min(last[1], sizeY - 1); y++) {
        for (let x = Math.max(first[0], 0); x <= Math.min(last[0], sizeX - 1); x++)
          leaves.push(this.leafAt[(z * sizeY + y) * sizeX + x])
      }
    }
    return leaves
  }

  /** Where a brick's face touches a uniform or a coarser leaf it takes that leaf's values, so the field has no step. */
  private stitch(node: OctreeNode, shares: Float32Array): void {
    const voxel: Vec3 = [0, 0, 0]
    const [first, last] = [
      [0, 0, 0],
      [0, 0, 0],
    ]
    for (let z = 0; z < BRICK_SIDE; z++) {
      for (let y = 0; y < BRICK_SIDE; y++) {
        const isFace = z % BRICK_CELLS === 0 || y % BRICK_CELLS === 0
        for (let x = 0; x < BRICK_SIDE; x += isFace ? 1 : BRICK_CELLS) {
          for (let axis = 0; axis < 3; axis++) {
            voxel[axis] = (node.page[axis] * BRICK_CELLS + (axis === 0 ? x : axis === 1 ? y : z)) << node.level
            last[axis] = Math.min(Math.floor(voxel[axis] / BRICK_CELLS), this.pages[axis] - 1)
            first[axis] = Math.min(Math.ceil(voxel[axis] / BRICK_CELLS) - 1, last[axis])
          }
          let ruler = node
          for (const leaf of this.leavesAround(first, last)) {
            if (ruler.uniform === undefined && (leaf.uniform !== undefined || leaf.level > ruler.level)) ruler = leaf
          }
          if (ruler !== node)
            shares[(z * BRICK_SIDE + y) * BRICK_SIDE + x] = ruler.uniform ?? this.shareIn(ruler, voxel)
        }
      }
    }
  }

  private shareIn(node: OctreeNode, voxel: Vec3): number {
    const [x, y, z] = voxel.map((place, axis) =>
      Math.min(place / 2 ** node.level - node.page[axis] * BRICK_CELLS, BRICK_CELLS - 1e-6),
    )
    const origin = this.originOf(node)
    const at = (dx: number, dy: number, dz: number): number => {
      const texel = origin + this.texelAt(Math.floor(x) + dx, Math.floor(y) + dy, Math.floor(z) + dz)
      return (this.texels[texel] + (this.bytesPerVoxel === 2 ? this.texels[texel + 1] / 255 : 0)) / 255
    }
    const along = (dy: number, dz: number): number => mix(at(0, dy, dz), at(1, dy, dz), x % 1)
    return mix(mix(along(0, 0), along(1, 0), y % 1), mix(along(0, 1), along(1, 1), y % 1), z % 1)
  }
}

/** Visits the index of every page of a grid within a cube that is 2^`levels` pages wide. */
export function forEachPage(
  [sizeX, sizeY, sizeZ]: Vec3,
  cube: ArrayLike<number>,
  levels: number,
  visit: (page: number) => void,
): void {
  for (let z = cube[2] << levels; z < Math.min((cube[2] + 1) << levels, sizeZ); z++) {
    for (let y = cube[1] << levels; y < Math.min((cube[1] + 1) << levels, sizeY); y++) {
      for (let x = cube[0] << levels; x < Math.min((cube[0] + 1) << levels, sizeX); x++)
        visit((z * sizeY + y) * sizeX + x)
    }
  }
}
