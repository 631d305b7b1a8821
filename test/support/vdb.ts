// A small writer of OpenVDB files, from the format's description. test/fixtures/vdb has files that OpenVDB itself wrote.

import { zlibSync } from 'fflate'
import { concatenate } from '../../src/core/files/bytes.ts'

const raw = (array) => new Uint8Array(array.buffer)
const word = (...values) => raw(Int32Array.from(values))
const long = (value) => raw(BigInt64Array.of(BigInt(value)))
const text = (value) => concatenate([word(value.length), new TextEncoder().encode(value)])
const ZIP = 1
const ACTIVE_MASK = 2

/** The levels below the root: the log of a node's children per side, and the log of a child's side. */
const LEVELS = [
  { log: 5, shift: 7 },
  { log: 4, shift: 3 },
  { log: 3, shift: 0 },
]

/** Sorts voxels into a tree of maps by slot, whose root is by corner. */
function treeOf({ boxes, valueAt }) {
  const root = new Map()
  for (const [first, dims] of boxes) {
    for (let i = 0; i < dims[0] * dims[1] * dims[2]; i++) {
      const [x, y, z] = [i % dims[0], Math.floor(i / dims[0]) % dims[1], Math.floor(i / dims[0] / dims[1])].map(
        (part, axis) => part + first[axis],
      )
      const value = valueAt(x, y, z)
      if (value === undefined) continue
      const slots = LEVELS.map(({ log, shift }) =>
        [x, y, z].reduce((slot, part) => (slot << log) | ((part >> shift) & ((1 << log) - 1)), 0),
      )
      let node = root
      for (const key of [[x, y, z].map((part) => part & ~4095).join(), slots[0], slots[1]])
        node = node.get(key) ?? node.set(key, new Map()).get(key)
      node.set(slots[2], value)
    }
  }
  return root
}

function treeBytes(grid, isZipped) {
  const background = [grid.background ?? 0].flat()
  const [topology, buffers] = [[], []]
  const inOrder = (node) => [...node].sort(([a], [b]) => a - b).map(([, child]) => child)
  const values = (active) => {
    const plain = raw(Float32Array.from(active.flat()))
    const stored = isZipped ? zlibSync(plain) : plain
    return [Uint8Array.of(0), ...(isZipped ? [long(stored.length)] : []), stored]
  }
  function write(node, depth) {
    const mask = new Uint8Array(8 ** (LEVELS[depth].log - 1))
    for (const slot of node.keys()) mask[slot >> 3] |= 1 << (slot & 7)
    topology.push(mask)
    if (depth === 2) return buffers.push(mask, ...values(inOrder(node)))
    topology.push(new Uint8Array(mask.length), ...values([]))
    for (const child of inOrder(node)) write(child, depth + 1)
  }
  const corners = [...treeOf(grid)].map(([key, node]) => [key.split(',').map(Number), node])
  corners.sort(([a], [b]) => a[0] - b[0] || a[1] - b[1] || a[2] - b[2])
  for (const [corner, node] of corners) {
    topology.push(word(...corner))
    write(node, 0)
  }
  return [
    concatenate([word(1), raw(Float32Array.from(background)), word(0, corners.length), ...topology]),
    concatenate(buffers),
  ]
}

/**
 * A file of grids by name. Each has `boxes` of `[first, dims]`, in which `valueAt(x, y, z)` gives the value of each active
 * voxel; and may have a `class`, a `voxelSize` and a `background`, which is a list for a grid of vectors.
 */
export function vdb(grids, { isZipped = false } = {}) {
  const entries = Object.entries(grids)
  const uuid = new TextEncoder().encode('00000000-0000-4000-8000-000000000000')
  let file = concatenate([word(0x56444220, 0, 224, 10, 0), Uint8Array.of(1), uuid, word(0, entries.length)])
  for (const [name, grid] of entries) {
    const size = grid.voxelSize ?? 1
    const head = concatenate([
      text(name),
      text(`Tree_${Array.isArray(grid.background) ? 'vec3s' : 'float'}_5_4_3`),
      text(''),
    ])
    const scales = [size, size, 1 / size, size ** -2, 0.5 / size].flatMap((part) => [part, part, part])
    const [topology, buffers] = treeBytes(grid, isZipped)
    const front = concatenate([
      word(ACTIVE_MASK | (isZipped ? ZIP : 0), 1),
      ...['class', 'string', grid.class ?? 'fog volume', 'UniformScaleMap'].map(text),
      raw(Float64Array.from(scales)),
      topology,
    ])
    const start = file.length + head.length + 24
    const offsets = [start, start + front.length, start + front.length + buffers.length].map(long)
    file = concatenate([file, head, ...offsets, front, buffers])
  }
  return file
}

/** A grid that has one value in a box. */
export const block = (first, dims, value, rest = {}) => ({ boxes: [[first, dims]], valueAt: () => value, ...rest })
