// AssemblyScript. The four-lane form of `densityOf` in core/terrain/caverns/primitives.ts, which documents the numbers.
import { dot, noiseAt } from './noise'

const DEPTH: f32 = 4
const FILLET: f32 = 0.8
const STEEPNESS: f32 = 4
const MOST_NOISE: f32 = 0.7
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
const LEAST_DEPTH: usize = 108
/** Primitives are culled against the box round each group of this many bytes of points, and then round each run. */
const GROUP: usize = 384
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

function within(value: v128, limit: f32): v128 {
  return f32x4.pmin(f32x4.pmax(value, f32x4.splat(-limit)), f32x4.splat(limit))
}

function steepened(value: v128, knee: f32): v128 {
  const beyond = f32x4.pmin(f32x4.add(value, f32x4.splat(knee)), f32x4.splat(0))
  return f32x4.pmax(f32x4.add(value, f32x4.mul(beyond, f32x4.splat(STEEPNESS - 1))), f32x4.splat(-DEPTH - FILLET))
}

let least = f32x4.splat(0)
let most = f32x4.splat(0)

/** The least and, negated, the greatest of the floats from `first` to `end`, as lanes 0 and 1. */
function extentOf(first: usize, end: usize): v128 {
  let low = splatAt(first)
  let high = low
  let at = first
  for (; at + 16 <= end; at += 16) {
    low = f32x4.pmin(low, v128.load(at))
    high = f32x4.pmax(high, v128.load(at))
  }
  for (; at < end; at += 4) {
    low = f32x4.pmin(low, splatAt(at))
    high = f32x4.pmax(high, splatAt(at))
  }
  high = f32x4.neg(high)
  const halves = f32x4.pmin(v128.shuffle<f32>(low, high, 0, 4, 1, 5), v128.shuffle<f32>(low, high, 2, 6, 3, 7))
  return f32x4.pmin(halves, v128.shuffle<f32>(halves, halves, 2, 3, 0, 1))
}

/** Sets `least` and `most` to the corners of the box round some points. */
function bound(xs: usize, ys: usize, zs: usize, first: usize, end: usize): void {
  const x = inline.always(extentOf(xs + first, xs + end))
  const y = inline.always(extentOf(ys + first, ys + end))
  const z = inline.always(extentOf(zs + first, zs + end))
  const level = v128.shuffle<f32>(x, y, 0, 4, 1, 5)
  least = v128.shuffle<f32>(level, z, 0, 1, 4, 4)
  most = f32x4.neg(v128.shuffle<f32>(level, z, 2, 3, 5, 5))
}

/** Writes the box round the points to `out`: its least corner and then its greatest, as four floats each. */
export function boxAround(out: usize, bytes: usize, xs: usize, ys: usize, zs: usize): void {
  bound(xs, ys, zs, 0, bytes)
  v128.store(out, least)
  v128.store(out + 16, most)
}

/** Copies to `kept` those of a list of primitives' addresses that touch the box, and gives the end of that list. */
function cull(list: usize, end: usize, kept: usize): usize {
  const low = least
  const high = most
  let keptEnd = kept
  for (let entry = list; entry < end; entry += 4) {
    const each = load<usize>(entry)
    const isApart = v128.or(f32x4.gt(v128.load(each), high), f32x4.lt(v128.load(each + MAX), low))
    store<usize>(keptEnd, each)
    keptEnd += select<usize>(4, 0, (i32x4.bitmask(isApart) & 7) === 0)
  }
  return keptEnd
}

/** Carves `out`, which holds the ground, by `count` primitives. `lists` has room for three addresses for each. */
export function caverns(
  out: usize,
  bytes: usize,
  xs: usize,
  ys: usize,
  zs: usize,
  table: usize,
  count: usize,
  lists: usize,
  seed: i32,
): void {
  const inGroup = lists + 4 * count
  const inRun = inGroup + 4 * count
  for (let i: usize = 0; i < count; i++) store<usize>(lists + 4 * i, table + i * PRIMITIVE_BYTES)
  let groupEnd = inGroup
  for (let first: usize = 0; first < bytes; first += RUN) {
    if (first % GROUP === 0) {
      bound(xs, ys, zs, first, min(first + GROUP, bytes))
      groupEnd = cull(lists, inGroup, inGroup)
    }
    const end = min(first + RUN, bytes)
    if (groupEnd > inGroup) bound(xs, ys, zs, first, end)
    const runEnd = cull(inGroup, groupEnd, inRun)
    for (let at = first; at < end; at += 16) {
      const ground = f32x4.pmin(v128.load(out + at), f32x4.splat(DEPTH))
      v128.store(
        out + at,
        densityOf(inRun, runEnd, seed, ground, v128.load(xs + at), v128.load(ys + at), v128.load(zs + at)),
      )
    }
  }
}

function densityOf(list: usize, end: usize, seed: i32, ground: v128, x: v128, y: v128, z: v128): v128 {
  let hollow = f32x4.splat(-DEPTH)
  let solid = hollow
  let clearance = hollow
  // The noises are worked out when a primitive first needs them, which deep in the rock none does.
  let hasNoise = false
  let bulges = hollow
  let ledges = hollow
  let scallops = hollow
  let bumps = hollow
  for (let entry = list; entry < end; entry += 4) {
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
    const distance = f32x4.sqrt(inline.always(dot(du, dv, dw, du, dv, dw)))
    const depth = f32x4.mul(f32x4.sub(radius, distance), splatAt(each + GAIN))
    if (!v128.any_true(f32x4.gt(depth, splatAt(each + LEAST_DEPTH)))) continue
    if (!hasNoise) {
      const broad = noiseAt(x, y, z, 0.075, 0.09, seed + 1)
      const middle = noiseAt(x, y, z, 0.2, 0.22, seed + 2)
      const fine = noiseAt(x, y, z, 0.5, 0.5, seed + 3)
      ledges = within(noiseAt(x, y, z, 0.04, 0.42, seed + 4), MOST_NOISE)
      bulges = within(inline.always(weighted(broad, middle, fine, 0.72, 0.3, 0.08)), MOST_NOISE)
      scallops = inline.always(weighted(f32x4.abs(middle), f32x4.abs(fine), f32x4.splat(1), 1.6, 0.4, -0.5))
      scallops = within(scallops, MOST_NOISE)
      bumps = inline.always(weighted(broad, middle, fine, 0.3, 0.22, 0.08))
      hasNoise = true
    }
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
  if (!hasNoise) return ground
  solid = inline.always(steepened(solid, 1))
  const carved = inline.always(within(f32x4.pmin(ground, f32x4.neg(inline.always(steepened(hollow, 2)))), DEPTH))
  const built = f32x4.add(f32x4.pmax(carved, solid), inline.always(fillet(carved, solid)))
  const cleared = f32x4.pmin(built, f32x4.neg(inline.always(steepened(clearance, 1))))
  const apart = f32x4.pmax(f32x4.mul(f32x4.sub(f32x4.splat(-DEPTH), solid), f32x4.splat(1 / FILLET)), f32x4.splat(0))
  const sky = f32x4.mul(f32x4.pmin(f32x4.add(ground, f32x4.splat(DEPTH)), f32x4.splat(0)), apart)
  return f32x4.add(inline.always(within(cleared, DEPTH)), sky)
}
