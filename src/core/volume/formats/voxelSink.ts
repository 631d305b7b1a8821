// Decodes a file's voxels piece by piece, straight into the result, so that no whole copy of them is ever made.

import type { Vec3 } from '../../schema.js'
import type { Volume, VoxelArray } from '../volume.js'
import { bytesPerVoxel, createVoxels, cutShort, frameBytes, type VoxelType, voxelsIn } from '../voxels.js'
import { gunzipPieces, MOST_INFLATION } from './gzip.js'

/** How the values of a file's frames follow one another. */
export interface VoxelLayout {
  readonly dims: Vec3
  readonly type: VoxelType
  readonly littleEndian: boolean
  /** 1 for numbers, 3 for RGB and 4 for RGBA. */
  readonly parts?: number
  /**
   * Where the file takes turns between a colour's parts, or else between `frameCount` frames: the values in each turn.
   * 1 puts them side by side.
   */
  readonly turnLength?: number
  readonly frameCount?: number
  readonly slope?: number
  readonly intercept?: number
}

/** Stored bytes, as they come, and the most that there can be. */
export interface Stream {
  readonly pieces: Iterable<Uint8Array>
  readonly mostBytes: number
}

export function plainStream(bytes: Uint8Array): Stream {
  return { pieces: [bytes], mostBytes: bytes.length }
}

export function gzipStream(bytes: Uint8Array): Stream {
  return { pieces: gunzipPieces(bytes), mostBytes: MOST_INFLATION * bytes.length }
}

type Frame = Pick<Volume, 'data' | 'rgb'>

const BATCH_BYTES = 2 ** 16

export class VoxelSink {
  private readonly layout: VoxelLayout
  private readonly wanted: readonly number[]
  private readonly frames = new Map<number, Frame>()
  private readonly batch = new Uint8Array(BATCH_BYTES)
  private batched = 0
  private valuesRead = 0

  constructor(layout: VoxelLayout, wanted: readonly number[]) {
    const { dims, type, parts = 1 } = layout
    frameBytes([dims[0], dims[1], dims[2] * parts * wanted.length], type)
    this.layout = layout
    this.wanted = wanted
  }

  /** Takes `length` bytes that follow `skip` others. Returns whether the stream holds more than `spare` after them. */
  take({ pieces, mostBytes }: Stream, skip: number, length: number, spare: number): boolean {
    if (mostBytes < skip + length) {
      const found = Array.from(pieces, (piece) => piece.length).reduce((sum, each) => sum + each, 0)
      throw cutShort(found - skip, length)
    }
    if (this.frames.size === 0) for (const frame of this.wanted) this.frames.set(frame, this.createFrame())
    let at = -skip
    for (const piece of pieces) {
      this.push(piece.subarray(Math.max(-at, 0), Math.max(length - at, 0)))
      at += piece.length
      if (at > length + spare) return true
    }
    if (at < length) throw cutShort(at, length)
    return false
  }

  /** The wanted frames. The value of a colour is its alpha, or else its brightest part. */
  finish(): Frame[] {
    this.flush()
    for (const { data, rgb } of this.frames.values()) {
      if (!rgb || this.layout.parts !== 3) continue
      for (let i = 0; i < data.length; i++) data[i] = Math.max(rgb[3 * i], rgb[3 * i + 1], rgb[3 * i + 2])
    }
    return [...this.frames.values()]
  }

  private createFrame(): Frame {
    const { dims, type, parts = 1, slope = 1, intercept = 0 } = this.layout
    const isScaled = (slope !== 1 || intercept !== 0) && bytesPerVoxel(type) < 8
    const create = (each: number): VoxelArray =>
      createVoxels(isScaled ? 'float32' : type, each * dims[0] * dims[1] * dims[2])
    return { data: create(1), ...(parts > 1 && { rgb: create(3) }) }
  }

  private push(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length; ) {
      const part = bytes.subarray(at, at + BATCH_BYTES - this.batched)
      this.batch.set(part, this.batched)
      this.batched += part.length
      at += part.length
      if (this.batched === BATCH_BYTES) this.flush()
    }
  }

  private flush(): void {
    const { dims, type, littleEndian, parts = 1, frameCount = 1, slope = 1, intercept = 0 } = this.layout
    const values = voxelsIn(this.batch.subarray(0, this.batched), type, littleEndian)
    const voxels = dims[0] * dims[1] * dims[2]
    const turnLength = this.layout.turnLength ?? voxels
    const turns = parts > 1 ? parts : frameCount
    for (let at = 0; at < values.length; ) {
      const [index, turn] = [this.valuesRead % turnLength, Math.floor(this.valuesRead / turnLength)]
      const voxel = Math.floor(turn / turns) * turnLength + index
      const run = Math.min(turnLength - index, values.length - at)
      const frame = this.frames.get(parts > 1 ? Math.floor(voxel / voxels) : turn % turns)
      if (frame) {
        const rgb = turn % turns < 3 ? frame.rgb : undefined
        const [out, stride] = [rgb ?? frame.data, rgb ? 3 : 1]
        const start = stride * (voxel % voxels) + (rgb ? turn % turns : 0)
        if (run > 16 && !rgb && slope === 1 && intercept === 0) out.set(values.subarray(at, at + run), start)
        else for (let i = 0; i < run; i++) out[start + i * stride] = values[at + i] * slope + intercept
      }
      at += run
      this.valuesRead += run
    }
    this.batched = 0
  }
}
