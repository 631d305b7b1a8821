// NanoVDB (Ken Museth, 2021) lays a tree out in one buffer, with offsets for pointers. Offsets here are in bytes.

import type { Vec3 } from '../../schema.js'
import { MOST_INFLATION } from '../formats/gzip.js'
import { MAX_VOLUME_BYTES } from '../voxels.js'
import { unblosc, unzip } from './codecs.js'
import { Cursor, damaged } from './cursor.js'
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
} from './tree.js'

const MAJOR_VERSION = 32
const TYPES = 'unknown float double int16 int32 int64 vec3s vec3d mask half uint32 bool rgba8 fp4 fp8 fp16 fpN'.split(
  ' ',
)
const CLASSES = ['unknown', 'level set', 'fog volume', 'staggered']
/** The bits of a voxel. Those of `fpN` differ from leaf to leaf. */
const BITS: Record<string, number | undefined> = { float: 32, fp4: 4, fp8: 8, fp16: 16, fpN: 0 }
const CODECS = { none: 0, zip: 1, blosc: 2 }
const BLOSC_CHUNK_BYTES = 2 ** 30

const META = { type: 32, nameSize: 136, size: 176 }
const GRID = { version: 16, size: 32, name: 40, matrix: 384, translation: 528, class: 632, tree: 672 }
const ROOT = { tileCount: 24, tiles: 64, tileSize: 32 }
const NODE = { masks: 32, statistics: 32 }
const LEAF = { flags: 15, mask: 16, least: 80, values: 96 }

export function isNanoVdb(bytes: Uint8Array): boolean {
  return /^NanoVDB[012]$/.test(String.fromCharCode(...bytes.subarray(0, 8)))
}

/** A file is segments, each with a list of its grids and then their buffers; or it is bare buffers. */
export function nanoVdbGrids(bytes: Uint8Array): StoredGrid[] {
  const cursor = new Cursor(bytes)
  const grids: StoredGrid[] = []
  while (cursor.at < bytes.length) {
    const rest = bytes.subarray(cursor.at)
    if (!isNanoVdb(rest)) throw damaged(`it has no NanoVDB header at byte ${cursor.at}`)
    const mark = String.fromCharCode(rest[7])
    const isBare =
      mark === '1' ||
      (mark === '0' && majorAt(rest, 8) !== MAJOR_VERSION && majorAt(rest, GRID.version) === MAJOR_VERSION)
    const major = majorAt(rest, isBare ? GRID.version : 8)
    if (major !== MAJOR_VERSION)
      throw new Error(`its NanoVDB version is ${major}, not ${MAJOR_VERSION}: convert it to .vdb with nanovdb_convert`)
    for (const grid of isBare ? [readBare(cursor)] : readSegment(cursor)) grids.push(grid)
  }
  return grids
}

function majorAt(bytes: Uint8Array, at: number): number {
  return new Cursor(bytes, at).uint32() >>> 21
}

function readBare(cursor: Cursor): StoredGrid {
  const buffer = cursor.take(new Cursor(cursor.bytes, cursor.at + GRID.size).int64())
  const kinds = new Cursor(buffer, GRID.class)
  const [gridClass, type] = [kinds.uint32(), kinds.uint32()]
  return gridOf(new Cursor(buffer, GRID.name).text(256), type, gridClass, () => buffer)
}

function readSegment(cursor: Cursor): StoredGrid[] {
  cursor.skip(12)
  const [count, codec] = [cursor.uint16(), cursor.uint16()]
  const heads = Array.from({ length: count }, () => {
    const meta = cursor.take(META.size)
    const [sizes, kinds] = [new Cursor(meta), new Cursor(meta, META.type)]
    const name = cursor.text(new Cursor(meta, META.nameSize).uint32())
    return { name, length: sizes.int64(), stored: sizes.int64(), type: kinds.uint32(), gridClass: kinds.uint32() }
  })
  return heads.map(({ name, length, stored, type, gridClass }) => {
    const packed = cursor.take(stored)
    return gridOf(name, type, gridClass, () => (codec === CODECS.none ? packed : inflate(packed, codec, length)))
  })
}

function inflate(packed: Uint8Array, codec: number, length: number): Uint8Array {
  if (codec !== CODECS.zip && codec !== CODECS.blosc) throw damaged(`its codec ${codec} is unknown`)
  if (!(length > 0 && length <= Math.min(MOST_INFLATION * packed.length, MAX_VOLUME_BYTES)))
    throw damaged(`it claims that ${packed.length} bytes inflate to ${length}`)
  const [cursor, buffer] = [new Cursor(packed), new Uint8Array(length + 1)]
  if (codec === CODECS.zip) unzip(cursor.take(cursor.int64()), buffer, length)
  else {
    for (let at = 0; at < length; at += BLOSC_CHUNK_BYTES)
      unblosc(cursor.take(cursor.int64()), buffer.subarray(at), Math.min(length - at, BLOSC_CHUNK_BYTES))
  }
  return buffer.subarray(0, length)
}

function gridOf(name: string, typeCode: number, classCode: number, load: () => Uint8Array): StoredGrid {
  const type = TYPES[typeCode] ?? `type ${typeCode}`
  const bits = BITS[type]
  return {
    name: name.split('\0')[0],
    type,
    class: CLASSES[classCode] ?? 'unknown',
    refusal:
      bits === undefined
        ? `holds ${type} values, and only floats are read from NanoVDB: convert it to .vdb`
        : undefined,
    open: () => readTree(load(), bits as number),
  }
}

function readTree(buffer: Uint8Array, bits: number): Tree {
  const from = (at: number): Cursor => new Cursor(buffer, at)
  const matrix = from(GRID.matrix).float64s(9)
  const steps = [0, 1, 2].map((axis) => [matrix[axis], matrix[3 + axis], matrix[6 + axis]])
  const root = GRID.tree + from(GRID.tree + 24).int64()
  const counts = from(root + ROOT.tileCount)
  const [tileCount, background] = [counts.uint32(), counts.float32()]
  const value = new Float32Array(1)

  function walk(onTile: TreeVisitor['tile'], onLeaf: (corner: Vec3, at: number, mask: Uint8Array) => void): void {
    // No two nodes overlap, so a tree whose offsets lead to the same ones again runs out of bytes.
    let bytesLeft = buffer.length
    const claim = (bytes: number): void => {
      bytesLeft -= bytes
      if (bytesLeft < 0) throw damaged('its tree has more nodes than its bytes can hold')
    }
    const tile = (corner: () => Vec3, side: number, cursor: Cursor, isActive: boolean): void => {
      value[0] = cursor.float32()
      if (isActive || value[0] !== background) onTile(corner(), side, value, isActive)
    }
    function node(corner: Vec3, level: NodeLevel, start: number): void {
      const cursor = from(start + NODE.masks)
      const [mask, children] = [0, 1].map(() => cursor.take(8 ** (level.log - 1)))
      const table = cursor.at + NODE.statistics
      claim(64 * mask.length)
      for (let slot = 0; slot < 8 * mask.length; slot++) {
        const place = (): Vec3 => cornerOf(corner, level, slot)
        cursor.at = table + 8 * slot
        if (!isOn(children, slot)) tile(place, level.childSide, cursor, isOn(mask, slot))
        else if (level === UPPER) node(place(), LOWER, start + cursor.int64())
        else {
          const leaf = start + cursor.int64()
          claim(LEAF.values)
          onLeaf(place(), leaf, from(leaf + LEAF.mask).take(LEAF_VOXELS / 8))
        }
      }
    }
    for (let i = 0; i < tileCount; i++) {
      const cursor = from(root + ROOT.tiles + i * ROOT.tileSize)
      // The key has 21 bits for each of x, y and z, from the top, in units of a root tile.
      const [low, high, child, isActive] = [cursor.uint32(), cursor.uint32(), cursor.int64(), cursor.uint32() !== 0]
      const corner = [high >>> 10, (high << 11) | (low >>> 21), low].map((part) => part << 12) as Vec3
      if (child === 0) tile(() => corner, ROOT_TILE_SIDE, cursor, isActive)
      else node(corner, UPPER, root + child)
    }
  }

  const active = new ActiveBox()
  let leafCount = 0
  walk(
    (corner, side, _, isActive) => isActive && active.addTile(corner, side),
    (corner, _, mask) => {
      active.addLeaf(corner, mask)
      leafCount++
    },
  )
  const values = new Float32Array(LEAF_VOXELS)
  return {
    ...transformOf(steps, from(GRID.translation).float64s(3)),
    background: Float32Array.of(background),
    active,
    leafCount,
    visit: (visitor) =>
      walk(visitor.tile, (corner, at, mask) => visitor.leaf(corner, readLeaf(buffer, at, bits, values), mask)),
  }
}

/** A quantised leaf has codes, which count steps up from its least value. */
function readLeaf(buffer: Uint8Array, leaf: number, gridBits: number, values: Float32Array): Float32Array {
  const bits = gridBits || 1 << (buffer[leaf + LEAF.flags] >> 5)
  if (gridBits === 0 && bits > 16) throw damaged(`one of its leaves has ${bits} bits a voxel`)
  const codes = new Cursor(buffer, leaf + LEAF.values).take((bits * LEAF_VOXELS) / 8)
  if (bits === 32) new Uint8Array(values.buffer).set(codes)
  else {
    const head = new Cursor(buffer, leaf + LEAF.least)
    const [least, step] = [head.float32(), head.float32()]
    for (let i = 0, bit = 0; i < LEAF_VOXELS; i++, bit += bits) {
      const code =
        bits === 16 ? codes[2 * i] | (codes[2 * i + 1] << 8) : (codes[bit >> 3] >> (bit & 7)) & ((1 << bits) - 1)
      values[i] = least + code * step
    }
  }
  return values
}
