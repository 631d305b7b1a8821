import type { Vec3 } from './schema.js'

/** a + scale × b */
export function add(a: Vec3, b: Vec3, scale = 1): Vec3 {
  return [a[0] + scale * b[0], a[1] + scale * b[1], a[2] + scale * b[2]]
}

export function scaled(a: Vec3, scale: number): Vec3 {
  return [a[0] * scale, a[1] * scale, a[2] * scale]
}

export function dot(a: Vec3, b: Vec3): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

export function cross(a: Vec3, b: Vec3): Vec3 {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

export function length(a: Vec3): number {
  return Math.sqrt(dot(a, a))
}

/** Of length 1, or `fallback` if it has no direction. */
export function normalized(a: Vec3, fallback: Vec3 = [0, 0, 0]): Vec3 {
  const size = length(a)
  return size > 0 ? scaled(a, 1 / size) : fallback
}
