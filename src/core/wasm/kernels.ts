import hex from './assembly/index.ts?assemblyscript'

/** A byte offset into the WebAssembly memory. */
export type Address = number
type Points = [xs: Address, ys: Address, zs: Address]
type Triple = [x: number, y: number, z: number]

/** The exports of assembly/index.ts. */
export interface Kernels {
  readonly memory: WebAssembly.Memory
  heapStart(): Address
  fill(out: Address, bytes: number, value: number): void
  addScaled(out: Address, bytes: number, source: Address, scale: number): void
  clamp(out: Address, bytes: number, min: number, max: number): void
  fold(out: Address, bytes: number, source: Address, period: number): void
  blend(out: Address, bytes: number, other: Address, outSign: number, otherSign: number, smoothness: number): void
  capsule(out: Address, bytes: number, ...rest: [...Points, ...from: Triple, ...along: Triple, radius: number]): void
  ridge(out: Address, bytes: number, source: Address, scale: number): void
  torus(out: Address, bytes: number, ...rest: [...Points, radius: number, tube: number]): void
  box(out: Address, bytes: number, ...rest: [...Points, ...half: Triple, rounding: number]): void
  boxAround(out: Address, bytes: number, ...points: Points): void
  caverns(
    out: Address,
    bytes: number,
    ...rest: [...Points, table: Address, count: number, lists: Address, seed: number]
  ): void
  skipSides(sides: number): void
  addNoise(
    out: Address,
    bytes: number,
    ...rest: [...Points, ...frequency: Triple, amplitude: number, seed: number]
  ): void
  classify(
    grid: Address,
    ...rest: [...size: Triple, apron: number, iso: number, signs: Address, rowBytes: number]
  ): number
  triangulate(
    cases: Address,
    vertexIds: Address,
    positions: Address,
    normals: Address,
    indices: Address,
    ...spacing: Triple
  ): number
}

const PAGE_BYTES = 65536
/** Vector reads and writes may run this far past the end of an array. */
const OVERRUN_BYTES = 64
/** WebAssembly memory never shrinks, so an instance that has grown past this is dropped after use. */
const KEPT_BYTES = 128 * 2 ** 20

/** The kernels, and a stack of arrays in their memory. */
export class Workspace {
  readonly kernels: Kernels
  private top: Address

  constructor(module: WebAssembly.Module) {
    this.kernels = new WebAssembly.Instance(module).exports as unknown as Kernels
    this.top = Math.ceil(this.kernels.heapStart() / 16) * 16
  }

  /** The memory. A view of it lasts until the next `allocate`. */
  get buffer(): ArrayBuffer {
    return this.kernels.memory.buffer
  }

  allocate(bytes: number): Address {
    const address = this.top
    this.top += Math.ceil((bytes + OVERRUN_BYTES) / 16) * 16
    const lacking = this.top - this.buffer.byteLength
    if (lacking > 0) this.kernels.memory.grow(Math.ceil(lacking / PAGE_BYTES))
    return address
  }

  /** Runs `work`, then frees what it allocated. */
  scoped<T>(work: () => T): T {
    const top = this.top
    try {
      return work()
    } finally {
      this.top = top
    }
  }
}

/** The kernels' bytes. A worker's bundle lacks them, so that a page downloads them once, and is sent them as it starts. */
export const kernelCode = { hex }

let compiled: WebAssembly.Module | undefined
let workspace: Workspace | undefined

export function withWorkspace<T>(work: (workspace: Workspace) => T): T {
  compiled ??= compile()
  const current = workspace ?? new Workspace(compiled)
  try {
    return current.scoped(() => work(current))
  } finally {
    workspace = current.buffer.byteLength > KEPT_BYTES ? undefined : current
  }
}

function compile(): WebAssembly.Module {
  try {
    return new WebAssembly.Module(
      Uint8Array.from(kernelCode.hex.match(/../g) ?? [], (byte) => Number.parseInt(byte, 16)),
    )
  } catch (cause) {
    throw new Error(
      "meshing needs WebAssembly SIMD: use a current browser, and allow 'wasm-unsafe-eval' in any content security policy",
      { cause },
    )
  }
}
