import type { Vec3 } from '../schema.js'
import { type Criterion, FINE_SIDE, refine } from './criteria.js'
import { BRICK_CELLS, BRICK_SIDE, type Pyramid, pagesAt } from './pyramid.js'

/** A cube of 8 × 2^level voxels. */
export interface OctreeNode {
  readonly level: number
  /** Its place among the cubes of its level. */
  readonly page: Vec3
  /** The one share that fills it, if it is uniform. */
  readonly uniform?: number
  readonly children: readonly OctreeNode[]
  /** What is lost if its own brick stands for all below it: the worst brick's mean square, and the total. */
  readonly worst: number
  readonly total: number
}

const NONE: readonly OctreeNode[] = []

/** The whole tree, down to bricks of single voxels. Without a criterion nothing may be merged but uniform cubes. */
export function growOctree(
  dims: Vec3,
  pyramid: Pyramid,
  criterion: Criterion | undefined,
  onProgress: (share: number) => void,
): OctreeNode {
  const [brick, fine, coarse] = [BRICK_SIDE, FINE_SIDE, FINE_SIDE].map((side) => new Float32Array(side ** 3))
  const top = Math.ceil(Math.log2(Math.max(...pagesAt(dims, 0))))
  const pages = Array.from({ length: top + 1 }, (_, level) => pagesAt(dims, level))
  const count = pages[0][0] * pages[0][1] * pages[0][2]
  let done = 0

  function isEven(corner: Vec3, side: number): boolean {
    pyramid.read(0, corner, side, brick)
    for (let at = side * side * side - 1; at > 0; at--) if (brick[at] !== brick[0]) return false
    return true
  }

  function grow(level: number, page: Vec3): OctreeNode {
    const known = pyramid.uniformIn(level, page)
    if (known !== undefined) return { level, page, uniform: known, children: NONE, worst: 0, total: 0 }
    const corner = page.map((place) => place * BRICK_CELLS) as Vec3
    if (level === 0) {
      if (++done % 4096 === 0) onProgress(done / count)
      // Its middle usually shows that it varies, which saves reading it all.
      const isUniform = isEven(corner.map((place) => place + 3) as Vec3, 2) && isEven(corner, BRICK_SIDE)
      return { level, page, uniform: isUniform ? brick[0] : undefined, children: NONE, worst: 0, total: 0 }
    }
    const children: OctreeNode[] = []
    for (let octant = 0; octant < 8; octant++) {
      const inner = page.map((place, axis) => 2 * place + ((octant >> axis) & 1)) as Vec3
      if (inner.every((place, axis) => place < pages[level - 1][axis])) children.push(grow(level - 1, inner))
    }
    const { uniform } = children[0]
    if (uniform !== undefined && children.every((child) => child.uniform === uniform))
      return { level, page, uniform, children: NONE, worst: 0, total: 0 }

    const errors = criterion?.(
      pyramid.read(level - 1, corner.map((place) => 2 * place) as Vec3, FINE_SIDE, fine),
      refine(pyramid.read(level, corner, BRICK_SIDE, brick), coarse),
      level,
    ) ?? [1]
    return {
      level,
      page,
      children,
      worst: Math.max(...errors) + Math.max(...children.map(({ worst }) => worst)),
      total:
        8 ** (level - 1) * errors.reduce((sum, error) => sum + error) +
        children.reduce((sum, { total }) => sum + total, 0),
    }
  }
  return grow(top, [0, 0, 0])
}

export interface Cut {
  /** The nodes that are opened to their children. */
  readonly opened: ReadonlySet<OctreeNode>
  /** Whether it ran out of bricks before it met the tolerance. */
  readonly isShort: boolean
}

export interface CutLimits {
  readonly tolerance: number
  readonly finestLevel: number
  readonly maxBricks: number
  /** Whether an opened node at a level keeps its brick, for views from afar. */
  keepsBrick(level: number): boolean
}

/** Opens the nodes that lose more than the tolerance, those that lose most first, while there are bricks left. */
export function cutOctree(root: OctreeNode, { tolerance, finestLevel, maxBricks, keepsBrick }: CutLimits): Cut {
  const wanted: { node: OctreeNode; parent?: OctreeNode }[] = []
  function gather(node: OctreeNode, parent?: OctreeNode): void {
    if (node.level <= finestLevel || node.worst <= tolerance ** 2) return
    wanted.push({ node, parent })
    for (const child of node.children) gather(child, node)
  }
  gather(root)
  // A node loses at least as much as its children, and the sort is stable, so parents come first.
  wanted.sort((a, b) => b.node.total - a.node.total)

  const opened = new Set<OctreeNode>()
  let bricks = 1
  for (const { node, parent } of wanted) {
    const added = node.children.filter(({ uniform }) => uniform === undefined).length - Number(!keepsBrick(node.level))
    if ((parent && !opened.has(parent)) || bricks + added > maxBricks) continue
    opened.add(node)
    bricks += added
  }
  return { opened, isShort: opened.size < wanted.length }
}
