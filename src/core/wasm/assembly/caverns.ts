// AssemblyScript. The four-lane form of `densityOf` in core/terrain/caverns/primitives.ts, which documents the numbers.
import { dot, noiseAt } from './noise'

const DEPTH: f32 = 4
const FILLET: f32 = 0.8
const PRIMITIVE_BYTES: usize = 112
// The places of a primitive's numbers, in bytes.
const ROLE: usize = 12
const MAX: usize = 16
const FROM: usize = 32
const SQUASH: usize = 44
const ALONG: usize = 48
const INVERSE: usize = 60
const RADIUS: usize = 64
const TAPER: usize = 68
const GAIN: usize = 72
const UNEVEN: usize = 76
const RELIEF: usize = 80
const OFFSET: usize = 92
const SLOPE: usize = 96
/** Primitives are culled against the box round each run of this many bytes of points. */
const RUN: usize = 48

function splatAt(address: usize): v128 {
  return v128.load32_splat(address)
}

function dotAt(address: usize, x: v128, y: v128, z: v128): v128 {
  return inline.always(dot(x, y, z, splatAt(address), splatAt(address + 4), splatAt(address + 8)))
}

function weighted(a: v128, b: v128, c: v128, weightA: f32, weightB: f32, weightC: f32): v128 {
  return inline.always(dot(a, b, c, f32x4.splat(weightA), f32x4.splat(weightB), f32x4.splat(weightC)))
}

function fillet(a: v128, b: v128): v128 {
  const overlap = f32x4.pmax(f32x4.sub(f32x4.splat(FILLET), f32x4.abs(f32x4.sub(a, b))), f32x4.splat(0))
  return f32x4.mul(f32x4.mul(overlap, overlap), f32x4.splat(0.25 / FILLET))
}

function withinDepth(value: v128): v128 {
  return f32x4.pmin(f32x4.pmax(value, f32x4.splat(-DEPTH)), f32x4.splat(DEPTH))
}

/** Carves `out`, which holds the ground, by `count` primitives. `near` has room for the address of each. */
export function caverns(
  out: usize,
  bytes: usize,
  xs: usize,
  ys: usize,
  zs: usize,
  table: usize,
  count: usize,
  near: usize,
  seed: i32,
): void {
  for (let first: usize = 0; first < bytes; first += RUN) {
    const end = min(first + RUN, bytes)
    let least = f32x4.splat(Infinity)
    let most = f32x4.splat(-Infinity)
    for (let at = first; at < end; at += 4) {
      const point = f32x4(load<f32>(xs + at), load<f32>(ys + at), load<f32>(zs + at), 0)
      least = f32x4.pmin(least, point)
      most = f32x4.pmax(most, point)
    }
    let nearEnd = near
    for (let each = table; each < table + count * PRIMITIVE_BYTES; each += PRIMITIVE_BYTES) {
      const isApart = v128.or(f32x4.gt(v128.load(each), most), f32x4.lt(v128.load(each + MAX), least))
      store<usize>(nearEnd, each)
      if ((i32x4.bitmask(isApart) & 7) === 0) nearEnd += 4
    }
    for (let at = first; at < end; at += 16) {
      const ground = f32x4.pmin(v128.load(out + at), f32x4.splat(DEPTH))
      v128.store(
        out + at,
        nearEnd === near
          ? ground
          : densityOf(near, nearEnd, seed, ground, v128.load(xs + at), v128.load(ys + at), v128.load(zs + at)),
      )
    }
  }
}

function densityOf(near: usize, nearEnd: usize, seed: i32, ground: v128, x: v128, y: v128, z: v128): v128 {
  const broad = noiseAt(x, y, z, 0.075, 0.09, seed + 1)
  const middle = noiseAt(x, y, z, 0.2, 0.22, seed + 2)
  const fine = noiseAt(x, y, z, 0.5, 0.5, seed + 3)
  const ledges = noiseAt(x, y, z, 0.04, 0.42, seed + 4)
  const bulges = inline.always(weighted(broad, middle, fine, 0.72, 0.3, 0.08))
  const scallops = inline.always(weighted(f32x4.abs(middle), f32x4.abs(fine), f32x4.splat(1), 2, 0.5, -0.6))
  const bumps = inline.always(weighted(broad, middle, fine, 0.3, 0.22, 0.08))
  let hollow = f32x4.splat(-DEPTH - FILLET)
  let solid = hollow
  let clearance = hollow
  for (let entry = near; entry < nearEnd; entry += 4) {
    const each = load<usize>(entry)
    const u = f32x4.sub(x, splatAt(each + FROM))
    const up = f32x4.sub(y, splatAt(each + FROM + 4))
    const v = f32x4.mul(up, splatAt(each + SQUASH))
    const w = f32x4.sub(z, splatAt(each + FROM + 8))
    const along = f32x4.mul(inline.always(dotAt(each + ALONG, u, v, w)), splatAt(each + INVERSE))
    const share = f32x4.pmin(f32x4.pmax(along, f32x4.splat(0)), f32x4.splat(1))
    const du = f32x4.sub(u, f32x4.mul(splatAt(each + ALONG), share))
    const dv = f32x4.sub(v, f32x4.mul(splatAt(each + ALONG + 4), share))
    const dw = f32x4.sub(w, f32x4.mul(splatAt(each + ALONG + 8), share))
    const radius = f32x4.add(splatAt(each + RADIUS), f32x4.mul(splatAt(each + TAPER), share))
    const depth = f32x4.mul(
      f32x4.sub(radius, f32x4.sqrt(inline.always(dot(du, dv, dw, du, dv, dw)))),
      splatAt(each + GAIN),
    )
    const body = f32x4.add(depth, inline.always(dotAt(each + RELIEF, bulges, ledges, scallops)))
    const side = f32x4.add(
      f32x4.add(splatAt(each + OFFSET), f32x4.mul(splatAt(each + UNEVEN), bumps)),
      inline.always(dotAt(each + SLOPE, u, up, w)),
    )
    const value = f32x4.sub(f32x4.pmin(body, side), inline.always(fillet(body, side)))
    const role = load<f32>(each + ROLE)
    if (role === 0) hollow = f32x4.pmax(hollow, value)
    else if (role === 1) solid = f32x4.pmax(solid, value)
    else clearance = f32x4.pmax(clearance, value)
  }
  const carved = withinDepth(f32x4.pmin(ground, f32x4.neg(hollow)))
  const built = f32x4.add(f32x4.pmax(carved, solid), inline.always(fillet(carved, solid)))
  const apart = f32x4.pmax(f32x4.div(f32x4.sub(f32x4.splat(-DEPTH), solid), f32x4.splat(FILLET)), f32x4.splat(0))
  const sky = f32x4.mul(f32x4.pmin(f32x4.add(ground, f32x4.splat(DEPTH)), f32x4.splat(0)), apart)
  return f32x4.add(withinDepth(f32x4.pmin(built, f32x4.neg(clearance))), sky)
}
