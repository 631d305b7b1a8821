// An unbiased picture of even matter in a convex body, by following light through every order of scattering.

import { add, cross, dot, normalized } from '../../src/core/vector.ts'

/** Where a ray enters and leaves a ball of diameter 1, or a cube of side 1. */
export const CROSSINGS = {
  sphere(point, heading) {
    const middle = -dot(point, heading)
    const half = Math.sqrt(Math.max(0.25 - dot(point, point) + middle ** 2, 0))
    return [middle - half, middle + half]
  },
  box(point, heading) {
    const ends = heading.map((part, i) => [(-0.5 - point[i]) / part, (0.5 - point[i]) / part])
    return [Math.max(...ends.map((pair) => Math.min(...pair))), Math.min(...ends.map((pair) => Math.max(...pair)))]
  },
}

function henyeyGreenstein(cosine, g) {
  return (1 - g * g) / (4 * Math.PI * (1 + g * g - 2 * g * cosine) ** 1.5)
}

function scattered(heading, g, random) {
  const share = 2 * random() - 1
  const cosine = g === 0 ? share : (1 + g * g - ((1 - g * g) / (1 + g * share)) ** 2) / (2 * g)
  const [sine, turn] = [Math.sqrt(Math.max(1 - cosine ** 2, 0)), 2 * Math.PI * random()]
  const side = normalized(cross(heading, Math.abs(heading[0]) < 0.7 ? [1, 0, 0] : [0, 1, 0]))
  const aside = add(add([0, 0, 0], side, Math.cos(turn)), cross(heading, side), Math.sin(turn))
  return add(add([0, 0, 0], heading, cosine), aside, sine)
}

/**
 * The light that matter sends back along a ray. A `sun` or an `ambient` light of 1 makes a white matte surface that faces
 * it 1. `orders` is the most scatterings on a path.
 */
export function tracePaths(origin, heading, scene, paths) {
  const { body, extinction, albedo, anisotropy, toSun, sun = 0, ambient = 0, orders = 1000 } = scene
  const crossings = CROSSINGS[body]
  let state = 12345
  const random = () => {
    state = (state * 48271) % 2147483647
    return state / 2147483647
  }
  const [entry, exit] = crossings(origin, heading)
  let sum = 0
  for (let path = 0; path < paths && exit > entry; path++) {
    let [point, onward, weight] = [add(origin, heading, entry), heading, 1]
    for (let order = 0; order <= orders; order++) {
      const flight = -Math.log(order === 0 ? (path + 0.5) / paths : random()) / extinction
      if (flight > crossings(point, onward)[1]) {
        if (order > 0) sum += weight * ambient
        break
      }
      if (order === orders) break
      point = add(point, onward, flight)
      weight *= albedo
      const reaching = Math.PI * sun * Math.exp(-extinction * crossings(point, toSun)[1])
      sum += weight * reaching * henyeyGreenstein(dot(onward, toSun), anisotropy)
      onward = scattered(onward, anisotropy, random)
    }
  }
  return sum / paths
}
