import type { Vec3 } from '../../schema.js'
import { Cursor, damaged } from './cursor.js'
import { NodeValues, VALUE_TYPES } from './nodeValues.js'
import {
  ActiveBox,
  cornerOf,
  isOn,
  LEAF_VOXELS,
  LOWER,
  type NodeLevel,
  ROOT_TILE_SIDE,
  type StoredGrid,
  type Tree,
  type TreeVisitor,
  transformOf,
  UPPER,
  type Values,
} from './tree.js'

const OLDEST_FORMAT = 222
const UUID_BYTES = 36
/** A grid whose name is taken has this, and a number, after it. */
const SUFFIX_MARK = '\x1e'

export function isOpenVdb(bytes: Uint8Array): boolean {
  return String.fromCharCode(...bytes.subarray(0, 8)) === ' BDV\0\0\0\0'
}

/** A grid's head in the file. Its transform comes next, and then its tree, unless it shares its parent's. */
interface Entry {
  readonly type: string
  readonly isHalved: boolean
  readonly compression: number
  readonly transformAt: number
}

export function openVdbGrids(bytes: Uint8Array): StoredGrid[] {
  const cursor = new Cursor(bytes, 8)
  const format = cursor.uint32()
  if (format < OLDEST_FORMAT)
    throw new Error(`its OpenVDB format, ${format}, is older than ${OLDEST_FORMAT}: save it again with a newer program`)
  cursor.skip(8)
  const hasOffsets = cursor.uint8() !== 0
  cursor.skip(UUID_BYTES)
  readClass(cursor)

  const entries = new Map<string, Entry>()
  const grids: StoredGrid[] = []
  for (let left = cursor.uint32(); left > 0; left--) {
    const [uniqueName, treeType, parent] = [cursor.text(), cursor.text(), cursor.text()]
    const [, , end] = [cursor.int64(), cursor.int64(), cursor.int64()]
    const [, type = treeType, levels, halved] = /^Tree_(.+?)((?:_\d+)+)(_HalfFloat)?$/.exec(treeType) ?? []
    const compression = cursor.uint32()
    const gridClass = readClass(cursor)
    const entry = { type, isHalved: halved !== undefined, compression, transformAt: cursor.at }
    entries.set(uniqueName, entry)
    const name = uniqueName.split(SUFFIX_MARK)[0]
    const refusal = refusalOf(type, levels, new Cursor(bytes, cursor.at).text())
    const open = (): Tree => {
      const owner = parent ? entries.get(parent) : entry
      if (owner?.type !== type) throw damaged(`its grid "${name}" shares the tree of a grid that is not there`)
      return { ...readTree(bytes, owner), ...readTransform(new Cursor(bytes, entry.transformAt)) }
    }
    grids.push({ name, type, class: gridClass, refusal, open })

    if (hasOffsets) cursor.skip(end - cursor.at)
    else if (left === 1) break
    // A file that was written as a stream says nowhere where a grid ends.
    else if (refusal) throw new Error(`its grid "${name}" ${refusal}, and hides the grids after it`)
    else if (parent) readTransform(cursor)
    else cursor.at = readTree(bytes, entry).findEnd()
  }
  return grids
}

function refusalOf(type: string, levels: string | undefined, map: string): string | undefined {
  if (type.startsWith('pt')) return 'holds points, not voxels: rasterise them to a fog volume, or export them as PLY'
  if (!VALUE_TYPES.has(type)) return `holds ${type} values, not numbers: convert it to floats`
  if (levels !== '_5_4_3') return `has a tree of the unusual shape ${levels}: save it as a standard grid`
  return map.includes('Frustum') ? "lies in a camera's frustum: resample it to a linear transform" : undefined
}

/** Passes over metadata, of which only the class matters. */
function readClass(cursor: Cursor): string {
  let found = 'unknown'
  for (let left = cursor.uint32(); left > 0; left--) {
    const [name, type, value] = [cursor.text(), cursor.text(), cursor.text()]
    if (name === 'class' && type === 'string') found = value.toLowerCase()
  }
  return found
}

function readTransform(cursor: Cursor): ReturnType<typeof transformOf> {
  const map = cursor.text()
  if (map === 'AffineMap' || map === 'UnitaryMap') {
    const [x, y, z, origin] = [0, 1, 2, 3].map(() => cursor.float64s(4).slice(0, 3))
    return transformOf([x, y, z], origin)
  }
  if (!/^((Uniform)?Scale(Translate)?|Translation)Map$/.test(map))
    throw new Error(`its transform "${map.slice(0, 40)}" is unknown, or the file is damaged`)
  const origin = map.includes('Translat') ? cursor.float64s(3) : [0, 0, 0]
  // Four vectors that follow from the scale come after it.
  const scale = map.includes('Scale') ? cursor.float64s(15) : [1, 1, 1]
  return transformOf(
    [0, 1, 2].map((axis) => [0, 1, 2].map((part) => (part === axis ? scale[axis] : 0))),
    origin,
  )
}

/** An internal node, whose values are decoded only when they are visited. */
interface Node {
  readonly corner: Vec3
  readonly level: NodeLevel
  readonly children: Uint8Array
  readonly mask: Uint8Array
  readonly valuesAt: number
}

function readTree(
  bytes: Uint8Array,
  { type, isHalved, compression, transformAt }: Entry,
): Tree & { findEnd(): number } {
  const cursor = new Cursor(bytes, transformAt)
  const transform = readTransform(cursor)
  if (cursor.uint32() !== 1) throw damaged('its tree does not have one buffer for each leaf')
  const reader = new NodeValues(cursor, type, isHalved, compression)
  const active = new ActiveBox()
  const tiles: { corner: Vec3; value: Values; isActive: boolean }[] = []
  const nodes: Node[] = []
  const leaves: Vec3[] = []

  const taken = new Set<string>()
  function readCorner(): Vec3 {
    const corner: Vec3 = [cursor.int32(), cursor.int32(), cursor.int32()]
    if (corner.some((part) => part % ROOT_TILE_SIDE !== 0) || taken.has(corner.join()))
      throw damaged(`it has a node at ${corner.join(', ')}, where none can be`)
    taken.add(corner.join())
    return corner
  }

  function readNode(corner: Vec3, level: NodeLevel): void {
    const [children, mask] = [0, 1].map(() => cursor.take(8 ** (level.log - 1)))
    nodes.push({ corner, level, children, mask, valuesAt: cursor.at })
    reader.skip(cursor, mask)
    for (let slot = 0; slot < 8 * mask.length; slot++) {
      if ((children[slot >> 3] | mask[slot >> 3]) === 0) slot += 7
      else if (!isOn(children, slot)) {
        if (isOn(mask, slot)) active.addTile(cornerOf(corner, level, slot), level.childSide)
      } else if (level === UPPER) readNode(cornerOf(corner, level, slot), LOWER)
      else {
        const leaf = cornerOf(corner, level, slot)
        active.addLeaf(leaf, cursor.take(LEAF_VOXELS / 8))
        leaves.push(leaf)
      }
    }
  }

  const [tileCount, childCount] = [cursor.uint32(), cursor.uint32()]
  for (let i = 0; i < tileCount; i++) {
    tiles.push({ corner: readCorner(), value: reader.one(cursor), isActive: cursor.uint8() !== 0 })
    if (tiles[i].isActive) active.addTile(tiles[i].corner, ROOT_TILE_SIDE)
  }
  for (let i = 0; i < childCount; i++) readNode(readCorner(), UPPER)

  /** The leaves' values follow the whole topology, in its order, each after its mask again. */
  function forEachLeaf(use: (corner: Vec3, buffers: Cursor, mask: Uint8Array) => void): number {
    const buffers = new Cursor(bytes, cursor.at)
    for (const corner of leaves) use(corner, buffers, buffers.take(LEAF_VOXELS / 8))
    return buffers.at
  }

  return {
    ...transform,
    background: reader.background,
    active,
    leafCount: leaves.length,
    findEnd: () => forEachLeaf((_, buffers, mask) => reader.skip(buffers, mask)),
    visit(visitor) {
      for (const { corner, value, isActive } of tiles) visitor.tile(corner, ROOT_TILE_SIDE, value, isActive)
      for (const node of nodes)
        visitTiles(node, reader.read(new Cursor(bytes, node.valuesAt), node.mask), reader, visitor)
      forEachLeaf((corner, buffers, mask) => visitor.leaf(corner, reader.read(buffers, mask), mask))
    },
  }
}

/** Leaves out the tiles that are only background. */
function visitTiles(node: Node, values: Values, { components, background }: NodeValues, visitor: TreeVisitor): void {
  const { corner, level, children, mask } = node
  for (let slot = 0, at = 0; slot < 8 * mask.length; slot++, at += components) {
    let matters = isOn(mask, slot)
    for (let part = 0; part < components; part++) matters ||= values[at + part] !== background[part]
    if (matters && !isOn(children, slot))
      visitor.tile(
        cornerOf(corner, level, slot),
        level.childSide,
        values.subarray(at, at + components),
        isOn(mask, slot),
      )
  }
}
