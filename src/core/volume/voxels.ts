import type { Vec3 } from '../schema.js'
import type { VoxelArray } from './volume.js'

/** The most voxel data that is read from one file: 1024³ voxels of 16 bits. */
export const MAX_VOLUME_BYTES = 2 ** 31

const ARRAYS = {
  int8: Int8Array,
  uint8: Uint8Array,
  int16: Int16Array,
  uint16: Uint16Array,
  int32: Int32Array,
  uint32: Uint32Array,
  int64: BigInt64Array,
  uint64: BigUint64Array,
  float32: Float32Array,
  float64: Float64Array,
}
export type VoxelType = keyof typeof ARRAYS

export const VOXEL_TYPES = Object.keys(ARRAYS) as VoxelType[]

const MAX_FRAMES = 65536

/** The numbers of the frames to read: one, or all. */
export function framesAmong(count: number, frame?: number): number[] {
  if (frame === undefined && count > MAX_FRAMES)
    throw new Error(`its header claims ${count} frames, more than the limit of ${MAX_FRAMES}`)
  if (frame === undefined) return Array.from({ length: count }, (_, i) => i)
  if (frame >= count) throw new Error(`it has no frame ${frame}: its last is ${count - 1}`)
  return [frame]
}

export function bytesPerVoxel(type: VoxelType): number {
  return ARRAYS[type].BYTES_PER_ELEMENT
}

/** One frame's size in bytes. Throws if that exceeds `MAX_VOLUME_BYTES`, so call it before allocating. */
export function frameBytes(dims: Vec3, type: VoxelType): number {
  if (!dims.every((size) => Number.isInteger(size) && size > 0)) {
    throw new Error(`its header gives the impossible size ${dims.join(' × ')}`)
  }
  const bytes = dims[0] * dims[1] * dims[2] * bytesPerVoxel(type)
  if (bytes > MAX_VOLUME_BYTES) {
    throw new Error(`its header claims ${dims.join(' × ')} ${type} voxels, more than the limit of 2 GiB`)
  }
  return bytes
}

export function cutShort(found: number, needed: number, unit = 'bytes'): Error {
  return new Error(
    `it is cut short: its header calls for ${needed} ${unit} of data, and ${Math.max(found, 0)} are there`,
  )
}

/** Bytes as numbers. They must be aligned, and are put in this machine's order in place. */
export function voxelsIn(bytes: Uint8Array, type: VoxelType, littleEndian: boolean): VoxelArray {
  const width = bytesPerVoxel(type)
  for (let low = 0, high = width - 1; !littleEndian && low < high; low++, high--) {
    for (let at = 0; at < bytes.length; at += width) {
      const byte = bytes[at + low]
      bytes[at + low] = bytes[at + high]
      bytes[at + high] = byte
    }
  }
  const place = [bytes.buffer as ArrayBuffer, bytes.byteOffset, bytes.length / width] as const
  if (type === 'int64' || type === 'uint64') return Float64Array.from(new ARRAYS[type](...place), Number)
  return new ARRAYS[type](...place)
}

export function createVoxels(type: VoxelType, count: number): VoxelArray {
  return type === 'int64' || type === 'uint64' ? new Float64Array(count) : new ARRAYS[type](count)
}
