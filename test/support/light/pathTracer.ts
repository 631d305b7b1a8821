// The reference for light in caves: a plain path tracer (Kajiya, 1986) over exact shapes. It shares no code with src/.

export type V = [number, number, number]

export const plus = (a: V, b: V, times = 1): V => [a[0] + times * b[0], a[1] + times * b[1], a[2] + times * b[2]]
export const inner = (a: V, b: V) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
export const unit = (a: V) => plus([0, 0, 0], a, 1 / Math.sqrt(inner(a, a)))

/** Park and Miller's generator. */
export function seeded(seed: number) {
  let state = seed * 7919 + 104729
  return () => {
    state = (state * 48271) % 2147483647
    return state / 2147483647
  }
}

export function anyDirection(random: () => number): V {
  const [y, turn] = [2 * random() - 1, 2 * Math.PI * random()]
  return [Math.sqrt(1 - y * y) * Math.cos(turn), y, Math.sqrt(1 - y * y) * Math.sin(turn)]
}

/** Where a line is inside a convex shape, and the normal into the shape where it leaves. */
type Span = { enter: number; leave: number; normal: V } | undefined
type Convex = (from: V, along: V) => Span

/** The side of a plane that `normal` points to. */
export const halfSpace =
  (normal: V, offset: number): Convex =>
  (from, along) => {
    const [height, rise] = [inner(from, normal) - offset, inner(along, normal)]
    if (rise === 0) return height > 0 ? { enter: -Infinity, leave: Infinity, normal } : undefined
    return rise > 0
      ? { enter: -height / rise, leave: Infinity, normal }
      : { enter: -Infinity, leave: -height / rise, normal }
  }

/** A ball, or with an `axis` an endless cylinder. */
export const round =
  (center: V, radius: number, axis: V = [0, 0, 0]): Convex =>
  (from, along) => {
    const across = (v: V) => plus(v, axis, -inner(v, axis))
    const [p, d] = [across(plus(from, center, -1)), across(along)]
    const [a, b] = [inner(d, d), inner(p, d)]
    const root = Math.sqrt(b * b - a * (inner(p, p) - radius * radius))
    if (!(root > 0)) return undefined
    const leave = (root - b) / a
    return { enter: (-root - b) / a, leave, normal: plus([0, 0, 0], plus(p, d, leave), -1 / radius) }
  }

export const common =
  (...parts: Convex[]): Convex =>
  (from, along) => {
    let [enter, first]: [number, Span] = [-Infinity, undefined]
    for (const part of parts) {
      const span = part(from, along)
      if (!span) return undefined
      enter = Math.max(enter, span.enter)
      if (!first || span.leave < first.leave) first = span
    }
    return enter < first.leave ? { enter, leave: first.leave, normal: first.normal } : undefined
  }

/** A tube with round ends, as three convex parts. */
export function tube(from: V, to: V, radius: number): Convex[] {
  const axis = unit(plus(to, from, -1))
  const ends = [halfSpace(axis, inner(axis, from)), halfSpace(plus([0, 0, 0], axis, -1), -inner(axis, to))]
  return [round(from, radius), round(to, radius), common(round(from, radius, axis), ...ends)]
}

export interface Cave {
  /** The air is the union of these. All else is rock. */
  air: Convex[]
  albedo: V
  bounces: number
  sky?: V
  /** A point light with linear falloff. */
  torch?: { position: V; color: V; range: number }
  /** A level disc that shines upwards, and stops no light. */
  pool?: { center: V; radius: number; radiance: V }
}

/** Where a ray from the air first meets rock. */
export function firstWall({ air }: Cave, from: V, along: V) {
  const spans = air.map((shape) => shape(from, along))
  let [distance, normal]: [number, V] = [0, along]
  for (;;) {
    const next = spans.find((span) => span && span.enter <= distance + 1e-9 && span.leave > distance)
    if (!next) break
    distance = next.leave
    normal = next.normal
  }
  return { distance, normal, point: plus(plus(from, along, distance), normal, 1e-6) }
}

function torchLight(cave: Cave, point: V, normal: V): V {
  if (!cave.torch) return [0, 0, 0]
  const { position, color, range } = cave.torch
  const toTorch = plus(position, point, -1)
  const [distance, cosine] = [Math.sqrt(inner(toTorch, toTorch)), inner(unit(toTorch), normal)]
  if (distance > range || cosine <= 0 || firstWall(cave, point, unit(toTorch)).distance < distance) return [0, 0, 0]
  return plus([0, 0, 0], color, ((1 - distance / range) * cosine) / Math.PI)
}

function meetsPool({ center, radius }: Cave['pool'], from: V, along: V, within: number) {
  const distance = (center[1] - from[1]) / along[1]
  const offset = plus(plus(from, along, distance), center, -1)
  return along[1] < 0 && distance > 0 && distance < within && inner(offset, offset) < radius * radius
}

/** The irradiance over π: what a white surface would show. */
export function tracedLight(cave: Cave, start: V, facing: V, paths: number, random = seeded(1)): V {
  let sum: V = [0, 0, 0]
  const collect = (light: V, bounce: number) => {
    sum = plus(sum, light.map((part, i) => part * cave.albedo[i] ** bounce) as V, 1 / paths)
  }
  for (let path = 0; path < paths; path++) {
    let [point, normal] = [start, facing]
    for (let bounce = 0; bounce <= cave.bounces; bounce++) {
      if (cave.torch) collect(torchLight(cave, point, normal), bounce)
      const along = unit(plus(normal, anyDirection(random)))
      const wall = firstWall(cave, point, along)
      if (cave.pool && meetsPool(cave.pool, point, along, wall.distance)) collect(cave.pool.radiance, bounce)
      if (wall.distance === Infinity) {
        collect(cave.sky ?? [0, 0, 0], bounce)
        break
      }
      point = wall.point
      normal = wall.normal
    }
  }
  return sum
}
