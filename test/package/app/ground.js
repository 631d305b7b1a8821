import { createTerrainShape, densities } from 'mesoscape/core'

/** Distances to the rock of one seed's caves, as text that keeps every bit. */
export function distances() {
  const shape = createTerrainShape({ density: densities.caves({ seed: 7 }) })
  const ways = Array.from({ length: 50 }, (_, i) => [(i % 5) - 2, ((i % 7) - 3) / 2, (i % 3) - 0.9])
  return ways.map((way) => shape.raycast([0, 0, 0], way)?.distance).join()
}
