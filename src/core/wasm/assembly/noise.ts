// AssemblyScript. The four-lane form of core/noise.ts, which documents the constants.

const PRIME_X: i32 = 0x1dde90c9
const PRIME_Y: i32 = 0x43c42e4d
const PRIME_Z: i32 = 0x668b6e2f
const PRIME_SEED: i32 = 0x2c1b3c6d
const UNSKEW: f32 = 1.0 / 6.0
/** The normaliser over 2^31, which turns the hash's integers into gradients. */
const SCALE: f32 = 62.0 / 2147483648.0

export function dot(ax: v128, ay: v128, az: v128, bx: v128, by: v128, bz: v128): v128 {
  return f32x4.add(f32x4.add(f32x4.mul(ax, bx), f32x4.mul(ay, by)), f32x4.mul(az, bz))
}

function corner(key: v128, x: v128, y: v128, z: v128): v128 {
  const mixed = i32x4.mul(v128.xor(key, i32x4.shr_u(key, 15)), i32x4.splat(0x7feb352d))
  const hash = v128.xor(mixed, i32x4.shr_u(mixed, 16))
  const gx = f32x4.convert_i32x4_s(hash)
  const gy = f32x4.convert_i32x4_s(i32x4.shl(hash, 8))
  const gz = f32x4.convert_i32x4_s(i32x4.shl(hash, 16))
  const falloff = f32x4.pmax(f32x4.sub(f32x4.splat(0.5), inline.always(dot(x, y, z, x, y, z))), f32x4.splat(0))
  const square = f32x4.mul(falloff, falloff)
  return f32x4.mul(f32x4.mul(square, square), inline.always(dot(gx, gy, gz, x, y, z)))
}

/** A corner between the first and the last. Each mask is set where it lies one step along that axis. */
function middleCorner(key: v128, x: v128, y: v128, z: v128, maskX: v128, maskY: v128, maskZ: v128, shift: f32): v128 {
  const one = f32x4.splat(1)
  const unskew = f32x4.splat(shift)
  const stepXY = i32x4.add(v128.and(maskX, i32x4.splat(PRIME_X)), v128.and(maskY, i32x4.splat(PRIME_Y)))
  return inline.always(
    corner(
      i32x4.add(i32x4.add(key, stepXY), v128.and(maskZ, i32x4.splat(PRIME_Z))),
      f32x4.sub(f32x4.add(x, unskew), v128.and(maskX, one)),
      f32x4.sub(f32x4.add(y, unskew), v128.and(maskY, one)),
      f32x4.sub(f32x4.add(z, unskew), v128.and(maskZ, one)),
    ),
  )
}

/** A whole float as an integer times `prime`. Adding 1.5 × 2^23 converts faster than the saturating instruction. */
function keyPart(whole: v128, prime: i32): v128 {
  const magic = f32x4.splat(12582912)
  return i32x4.mul(i32x4.sub(f32x4.add(whole, magic), magic), i32x4.splat(prime))
}

function noise(x: v128, y: v128, z: v128, seedKey: v128): v128 {
  const skew = f32x4.mul(f32x4.add(f32x4.add(x, y), z), f32x4.splat(1.0 / 3.0))
  const i = f32x4.floor(f32x4.add(x, skew))
  const j = f32x4.floor(f32x4.add(y, skew))
  const k = f32x4.floor(f32x4.add(z, skew))
  const unskew = f32x4.mul(f32x4.add(f32x4.add(i, j), k), f32x4.splat(UNSKEW))
  const x0 = f32x4.add(f32x4.sub(x, i), unskew)
  const y0 = f32x4.add(f32x4.sub(y, j), unskew)
  const z0 = f32x4.add(f32x4.sub(z, k), unskew)
  const key = i32x4.add(
    i32x4.add(inline.always(keyPart(i, PRIME_X)), inline.always(keyPart(j, PRIME_Y))),
    i32x4.add(inline.always(keyPart(k, PRIME_Z)), seedKey),
  )

  const xy = f32x4.ge(x0, y0)
  const xz = f32x4.ge(x0, z0)
  const yz = f32x4.ge(y0, z0)
  const half = f32x4.splat(0.5)
  const lastKey = i32x4.add(key, i32x4.splat(PRIME_X + PRIME_Y + PRIME_Z))
  const first = inline.always(corner(key, x0, y0, z0))
  const second = inline.always(
    middleCorner(key, x0, y0, z0, v128.and(xy, xz), v128.andnot(yz, xy), v128.not(v128.or(xz, yz)), UNSKEW),
  )
  const third = inline.always(
    middleCorner(key, x0, y0, z0, v128.or(xy, xz), v128.or(yz, v128.not(xy)), v128.not(v128.and(xz, yz)), 2 * UNSKEW),
  )
  const last = inline.always(corner(lastKey, f32x4.sub(x0, half), f32x4.sub(y0, half), f32x4.sub(z0, half)))
  return f32x4.add(f32x4.add(first, second), f32x4.add(third, last))
}

/** Adds `amplitude × noise(point × frequency)` to `out`. Points are three arrays of `bytes` bytes each. */
export function addNoise(
  out: usize,
  bytes: usize,
  xs: usize,
  ys: usize,
  zs: usize,
  frequencyX: f32,
  frequencyY: f32,
  frequencyZ: f32,
  amplitude: f32,
  seed: i32,
): void {
  const seedKey = i32x4.splat(seed * PRIME_SEED)
  const scale = f32x4.splat(amplitude * SCALE)
  for (let at: usize = 0; at < bytes; at += 16) {
    const x = f32x4.mul(v128.load(xs + at), f32x4.splat(frequencyX))
    const y = f32x4.mul(v128.load(ys + at), f32x4.splat(frequencyY))
    const z = f32x4.mul(v128.load(zs + at), f32x4.splat(frequencyZ))
    v128.store(out + at, f32x4.add(v128.load(out + at), f32x4.mul(inline.always(noise(x, y, z, seedKey)), scale)))
  }
}

/** Noise with one frequency along x and z, and another along y. */
export function noiseAt(x: v128, y: v128, z: v128, level: f32, upright: f32, seed: i32): v128 {
  const across = f32x4.splat(level)
  const seedKey = i32x4.splat(seed * PRIME_SEED)
  const value = inline.always(
    noise(f32x4.mul(x, across), f32x4.mul(y, f32x4.splat(upright)), f32x4.mul(z, across), seedKey),
  )
  return f32x4.mul(value, f32x4.splat(SCALE))
}
