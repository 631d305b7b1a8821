// AssemblyScript. Marching cubes (Lorensen and Cline, 1987) over one sign bit per sample: a row's crossed edges and
// mixed cells fall out of a few 64-bit operations, so empty space costs almost nothing.

/** Samples handled per 64-bit read: whole bytes, with a bit to spare for the neighbour. */
const SPAN: i32 = 56
/** Bytes per case in the table: the index count, then that many edge numbers. */
const CASE_BYTES: usize = 16

let samples: usize = 0
let signs: usize = 0
let sizeX: i32 = 0
let sizeY: i32 = 0
let sizeZ: i32 = 0
let signBytesPerRow: i32 = 0
/** Samples at each side of the grid that only serve the normals. */
let apron: i32 = 0
let isoValue: f32 = 0
/** Bits 2a and 2a + 1 leave out the first and the last slice of cells along axis a. */
let skipped: i32 = 0

/** Sets which outer slices of cells get no triangles. Call it after `classify`, which resets them. */
export function skipSides(sides: i32): void {
  skipped = sides
}

/** Takes a grid, writes its sign bits, and returns how many vertices its surface has. */
export function classify(grid: usize, x: i32, y: i32, z: i32, margin: i32, iso: f32, bits: usize, rowBytes: i32): i32 {
  samples = grid
  sizeX = x
  sizeY = y
  sizeZ = z
  apron = margin
  isoValue = iso
  skipped = 0
  signs = bits
  signBytesPerRow = rowBytes
  writeSigns()
  return countVertices()
}

function writeSigns(): void {
  const iso = f32x4.splat(isoValue)
  const width = sizeX - 2 * apron
  for (let row = 0; row < sizeY * sizeZ; row++) {
    const from = samples + usize(row * sizeX + apron) * 4
    const to = signs + usize(row * signBytesPerRow)
    for (let x = 0; x < width; x += 16) {
      const at = from + usize(x) * 4
      const low = i16x8.narrow_i32x4_s(f32x4.gt(v128.load(at), iso), f32x4.gt(v128.load(at, 16), iso))
      const high = i16x8.narrow_i32x4_s(f32x4.gt(v128.load(at, 32), iso), f32x4.gt(v128.load(at, 48), iso))
      store<u16>(to + usize(x >> 3), i8x16.bitmask(i8x16.narrow_i16x8_s(low, high)))
    }
  }
}

function signsAt(x: i32, y: i32, z: i32): u64 {
  return load<u64>(signs + usize((z * sizeY + y) * signBytesPerRow + ((x - apron) >> 3)))
}

/** The bits of the span from `x` that lie before `end`. */
function spanMask(x: i32, end: i32): u64 {
  return (u64(1) << u64(min(end - x, SPAN))) - 1
}

/** The edges along `axis` that the surface crosses, one bit per sample of the span. */
function crossings(axis: i32, x: i32, y: i32, z: i32): u64 {
  const here = inline.always(signsAt(x, y, z))
  const end = sizeX - apron
  if (axis === 0) return (here ^ (here >> 1)) & inline.always(spanMask(x, end - 1))
  if (axis === 1 ? y + 1 === sizeY - apron : z + 1 === sizeZ - apron) return 0
  return (here ^ inline.always(signsAt(x, y + i32(axis === 1), z + i32(axis === 2)))) & inline.always(spanMask(x, end))
}

function countVertices(): i32 {
  let count: u64 = 0
  for (let z = apron; z < sizeZ - apron; z++) {
    for (let y = apron; y < sizeY - apron; y++) {
      for (let x = apron; x < sizeX - apron; x += SPAN) {
        count += popcnt(inline.always(crossings(0, x, y, z)))
        count += popcnt(inline.always(crossings(1, x, y, z)))
        count += popcnt(inline.always(crossings(2, x, y, z)))
      }
    }
  }
  return i32(count)
}

/** The negated derivative per sample along one axis: a central difference, or one-sided at the grid's border. */
function negativeSlope(at: usize, index: i32, size: i32, stride: usize): f32 {
  if (u32(index - 1) < u32(size - 2)) return (load<f32>(at - stride) - load<f32>(at + stride)) * 0.5
  return index === 0 ? load<f32>(at) - load<f32>(at + stride) : load<f32>(at - stride) - load<f32>(at)
}

function negativeGradient(at: usize, x: i32, y: i32, z: i32): v128 {
  const alongX = inline.always(negativeSlope(at, x, sizeX, 4))
  const alongY = inline.always(negativeSlope(at, y, sizeY, usize(sizeX) * 4))
  return f32x4(alongX, alongY, inline.always(negativeSlope(at, z, sizeZ, usize(sizeX * sizeY) * 4)), 0)
}

let positions: usize = 0
let normals: usize = 0
let vertexCount: i32 = 0
/** The vertex on each of a sample's three edges, for two slices of the grid. */
let vertexIds: usize = 0

function vertexIdAt(x: i32, y: i32, z: i32): usize {
  return vertexIds + usize(((z & 1) * sizeY + y) * sizeX + x) * 12
}

function writeVertices(axis: i32, start: i32, y: i32, z: i32, spacing: v128): void {
  const dx = i32(axis === 0)
  const dy = i32(axis === 1)
  const dz = i32(axis === 2)
  const along = f32x4(f32(dx), f32(dy), f32(dz), 0)
  for (let bits = inline.always(crossings(axis, start, y, z)); bits !== 0; bits &= bits - 1) {
    const x = start + i32(ctz(bits))
    const from = samples + usize((z * sizeY + y) * sizeX + x) * 4
    const to = from + usize((dz * sizeY + dy) * sizeX + dx) * 4
    const drop = load<f32>(from) - load<f32>(to)
    const exact = (load<f32>(from) - isoValue) / drop
    // Beside a NaN or an infinite sample the crossing is unknown, so it goes half way.
    const share = f32x4.splat(exact >= 0 ? exact : 0.5)
    const corner = f32x4(f32(x - apron), f32(y - apron), f32(z - apron), 0)
    v128.store(positions + usize(vertexCount) * 12, f32x4.mul(f32x4.add(corner, f32x4.mul(along, share)), spacing))

    const first = inline.always(negativeGradient(from, x, y, z))
    const second = inline.always(negativeGradient(to, x + dx, y + dy, z + dz))
    const outward = f32x4.div(f32x4.add(first, f32x4.mul(f32x4.sub(second, first), share)), spacing)
    const square = f32x4.mul(outward, outward)
    const length = sqrt(f32x4.extract_lane(square, 0) + f32x4.extract_lane(square, 1) + f32x4.extract_lane(square, 2))
    const normal =
      length > 0 && length < f32.MAX_VALUE
        ? f32x4.div(outward, f32x4.splat(length))
        : f32x4.mul(along, f32x4.splat(load<f32>(from) > isoValue ? 1 : -1))
    v128.store(normals + usize(vertexCount) * 12, normal)
    store<i32>(inline.always(vertexIdAt(x, y, z)) + usize(axis) * 4, vertexCount++)
  }
}

/** For each of a cell's twelve edges, the byte offset of its vertex id from the ids of the cell's first corner. */
const EDGE_OFFSETS = memory.data(48)

/** Edge 4a + 2v + u runs along axis a, from the corner at u on the next axis and v on the one after. */
function locateEdges(z: i32): void {
  for (let edge = 0; edge < 12; edge++) {
    const axis = edge >> 2
    const corner = ((edge & 1) << ((axis + 1) % 3)) | (((edge >> 1) & 1) << ((axis + 2) % 3))
    const offset = vertexIdAt(corner & 1, (corner >> 1) & 1, z + (corner >> 2)) - vertexIdAt(0, 0, z)
    store<usize>(EDGE_OFFSETS + usize(edge) * 4, offset + usize(axis) * 4)
  }
}

function writeTriangles(start: i32, y: i32, z: i32, cases: usize, out: usize): usize {
  const a = inline.always(signsAt(start, y, z))
  const b = inline.always(signsAt(start, y + 1, z))
  const c = inline.always(signsAt(start, y, z + 1))
  const d = inline.always(signsAt(start, y + 1, z + 1))
  const some = a | b | c | d
  const all = a & b & c & d
  let mixed =
    (some | (some >> 1)) &
    ~(all & (all >> 1)) &
    inline.always(spanMask(start, sizeX - apron - 1 - ((skipped >> 1) & 1)))
  if (start === apron) mixed &= ~u64(skipped & 1)
  let next = out
  for (; mixed !== 0; mixed &= mixed - 1) {
    const bit = ctz(mixed)
    const corners = ((a >> bit) & 3) | (((b >> bit) & 3) << 2) | (((c >> bit) & 3) << 4) | (((d >> bit) & 3) << 6)
    const entry = cases + usize(corners) * CASE_BYTES
    const ids = inline.always(vertexIdAt(start + i32(bit), y, z))
    const end = entry + usize(load<u8>(entry))
    for (let at = entry; at < end; at += 3, next += 12) {
      store<i32>(next, load<i32>(ids + load<usize>(EDGE_OFFSETS + usize(load<u8>(at, 1)) * 4)))
      store<i32>(next, load<i32>(ids + load<usize>(EDGE_OFFSETS + usize(load<u8>(at, 2)) * 4)), 4)
      store<i32>(next, load<i32>(ids + load<usize>(EDGE_OFFSETS + usize(load<u8>(at, 3)) * 4)), 8)
    }
  }
  return next
}

/** Meshes the grid last classified, and returns how many indices it wrote. */
export function triangulate(
  cases: usize,
  ids: usize,
  outPositions: usize,
  outNormals: usize,
  outIndices: usize,
  spacingX: f32,
  spacingY: f32,
  spacingZ: f32,
): i32 {
  vertexIds = ids
  positions = outPositions
  normals = outNormals
  vertexCount = 0
  const spacing = f32x4(spacingX, spacingY, spacingZ, 1)
  let next = outIndices
  for (let z = apron; z < sizeZ - apron; z++) {
    for (let y = apron; y < sizeY - apron; y++) {
      for (let x = apron; x < sizeX - apron; x += SPAN) {
        inline.always(writeVertices(0, x, y, z, spacing))
        inline.always(writeVertices(1, x, y, z, spacing))
        inline.always(writeVertices(2, x, y, z, spacing))
      }
    }
    if (z <= apron + ((skipped >> 4) & 1) || z >= sizeZ - apron - ((skipped >> 5) & 1)) continue
    locateEdges(z - 1)
    for (let y = apron + ((skipped >> 2) & 1); y < sizeY - apron - 1 - ((skipped >> 3) & 1); y++) {
      for (let x = apron; x < sizeX - apron - 1; x += SPAN)
        next = inline.always(writeTriangles(x, y, z - 1, cases, next))
    }
  }
  return i32((next - outIndices) >> 2)
}
