/** Reads little-endian values one after another, and refuses to read past the end. */
export class Cursor {
  readonly bytes: Uint8Array
  at = 0
  private readonly view: DataView

  constructor(bytes: Uint8Array, at = 0) {
    this.bytes = bytes
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
    this.skip(at)
  }

  /** Passes over bytes, and returns where they start. */
  skip(length: number): number {
    const start = this.at
    if (!(length >= 0 && start + length <= this.bytes.length))
      throw new Error(
        `it is cut short or damaged: it calls for ${length} bytes at byte ${start} of ${this.bytes.length}`,
      )
    this.at += length
    return start
  }

  take(length: number): Uint8Array {
    return this.bytes.subarray(this.skip(length), this.at)
  }

  uint8(): number {
    return this.bytes[this.skip(1)]
  }

  uint16(): number {
    return this.view.getUint16(this.skip(2), true)
  }

  int32(): number {
    return this.view.getInt32(this.skip(4), true)
  }

  uint32(): number {
    return this.view.getUint32(this.skip(4), true)
  }

  int64(): number {
    return this.uint32() + this.int32() * 2 ** 32
  }

  float32(): number {
    return this.view.getFloat32(this.skip(4), true)
  }

  float64s(count: number): number[] {
    return Array.from({ length: count }, () => this.view.getFloat64(this.skip(8), true))
  }

  /** Text of the given length, or else of the length that comes before it. */
  text(length = this.uint32()): string {
    return new TextDecoder().decode(this.take(length).subarray(0, 1024))
  }
}

export function damaged(what: string): Error {
  return new Error(`it is damaged: ${what}`)
}
