// AssemblyScript. Density operations on arrays of floats, four at a time; core/terrain has their scalar forms.
import { dot } from './noise'

function saturate(value: v128): v128 {
  return f32x4.pmin(f32x4.pmax(value, f32x4.splat(0)), f32x4.splat(1))
}

export function fill(out: usize, bytes: usize, value: f32): void {
  for (let at: usize = 0; at < bytes; at += 16) v128.store(out + at, f32x4.splat(value))
}

/** out += scale × source */
export function addScaled(out: usize, bytes: usize, source: usize, scale: f32): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(out + at, f32x4.add(v128.load(out + at), f32x4.mul(v128.load(source + at), f32x4.splat(scale))))
  }
}

export function clamp(out: usize, bytes: usize, min: f32, max: f32): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(out + at, f32x4.pmin(f32x4.pmax(v128.load(out + at), f32x4.splat(min)), f32x4.splat(max)))
  }
}

/** Folds `source` into the period that is centred on 0. */
export function fold(out: usize, bytes: usize, source: usize, period: f32): void {
  const length = f32x4.splat(period)
  for (let at: usize = 0; at < bytes; at += 16) {
    const value = v128.load(source + at)
    v128.store(out + at, f32x4.sub(value, f32x4.mul(f32x4.nearest(f32x4.div(value, length)), length)))
  }
}

/** out = outSign × smoothMax(outSign × out, otherSign × other) */
export function blend(out: usize, bytes: usize, other: usize, outSign: f32, otherSign: f32, smoothness: f32): void {
  const scale = f32x4.splat(smoothness > 0 ? 0.25 / smoothness : 0)
  for (let at: usize = 0; at < bytes; at += 16) {
    const a = f32x4.mul(v128.load(out + at), f32x4.splat(outSign))
    const b = f32x4.mul(v128.load(other + at), f32x4.splat(otherSign))
    const overlap = f32x4.pmax(f32x4.sub(f32x4.splat(smoothness), f32x4.abs(f32x4.sub(a, b))), f32x4.splat(0))
    const blended = f32x4.add(f32x4.pmax(a, b), f32x4.mul(f32x4.mul(overlap, overlap), scale))
    v128.store(out + at, f32x4.mul(blended, f32x4.splat(outSign)))
  }
}

/** out = radius − the distance to the segment that starts at `from` and runs `along`. */
export function capsule(
  out: usize,
  bytes: usize,
  xs: usize,
  ys: usize,
  zs: usize,
  fromX: f32,
  fromY: f32,
  fromZ: f32,
  alongX: f32,
  alongY: f32,
  alongZ: f32,
  radius: f32,
): void {
  const lengthSquared = alongX * alongX + alongY * alongY + alongZ * alongZ
  const inverse = f32x4.splat(lengthSquared > 0 ? 1 / lengthSquared : 0)
  const ax = f32x4.splat(alongX)
  const ay = f32x4.splat(alongY)
  const az = f32x4.splat(alongZ)
  for (let at: usize = 0; at < bytes; at += 16) {
    const x = f32x4.sub(v128.load(xs + at), f32x4.splat(fromX))
    const y = f32x4.sub(v128.load(ys + at), f32x4.splat(fromY))
    const z = f32x4.sub(v128.load(zs + at), f32x4.splat(fromZ))
    const share = inline.always(saturate(f32x4.mul(inline.always(dot(x, y, z, ax, ay, az)), inverse)))
    const dx = f32x4.sub(x, f32x4.mul(ax, share))
    const dy = f32x4.sub(y, f32x4.mul(ay, share))
    const dz = f32x4.sub(z, f32x4.mul(az, share))
    v128.store(out + at, f32x4.sub(f32x4.splat(radius), f32x4.sqrt(inline.always(dot(dx, dy, dz, dx, dy, dz)))))
  }
}

/** out += scale × (1 − 2 |source|) */
export function ridge(out: usize, bytes: usize, source: usize, scale: f32): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    const crest = f32x4.sub(f32x4.splat(scale), f32x4.mul(f32x4.abs(v128.load(source + at)), f32x4.splat(2 * scale)))
    v128.store(out + at, f32x4.add(v128.load(out + at), crest))
  }
}

function lengthOf(x: v128, y: v128, z: v128): v128 {
  return f32x4.sqrt(inline.always(dot(x, y, z, x, y, z)))
}

/** out = the distance inside a ring that lies flat about the origin. */
export function torus(out: usize, bytes: usize, xs: usize, ys: usize, zs: usize, radius: f32, tube: f32): void {
  const zero = f32x4.splat(0)
  for (let at: usize = 0; at < bytes; at += 16) {
    const aside = f32x4.sub(inline.always(lengthOf(v128.load(xs + at), zero, v128.load(zs + at))), f32x4.splat(radius))
    v128.store(out + at, f32x4.sub(f32x4.splat(tube), inline.always(lengthOf(aside, v128.load(ys + at), zero))))
  }
}

/** out = the distance inside a box about the origin that is grown by `rounding`. */
export function box(
  out: usize,
  bytes: usize,
  xs: usize,
  ys: usize,
  zs: usize,
  halfX: f32,
  halfY: f32,
  halfZ: f32,
  rounding: f32,
): void {
  const zero = f32x4.splat(0)
  for (let at: usize = 0; at < bytes; at += 16) {
    const x = f32x4.sub(f32x4.abs(v128.load(xs + at)), f32x4.splat(halfX))
    const y = f32x4.sub(f32x4.abs(v128.load(ys + at)), f32x4.splat(halfY))
    const z = f32x4.sub(f32x4.abs(v128.load(zs + at)), f32x4.splat(halfZ))
    const outside = inline.always(lengthOf(f32x4.pmax(x, zero), f32x4.pmax(y, zero), f32x4.pmax(z, zero)))
    const inside = f32x4.pmin(f32x4.pmax(x, f32x4.pmax(y, z)), zero)
    v128.store(out + at, f32x4.sub(f32x4.splat(rounding), f32x4.add(outside, inside)))
  }
}
