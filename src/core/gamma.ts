import type { Vec3 } from './schema.js'

/** The first three numbers, from gamma space to linear light as Babylon converts them. */
export function toLinear([red, green, blue]: readonly number[]): Vec3 {
  return [red ** 2.2, green ** 2.2, blue ** 2.2]
}
