import { buildSplatModel, noise } from 'mesoscape/core'
import { expect, test } from 'vitest'
import { cross, dot } from '../../src/core/vector.ts'
import { boundaryOf } from '../../src/core/volume/bounds/boundary.ts'
import { brickStatsOf } from '../../src/core/volume/bounds/brickStats.ts'
import { coarser, occupancyOf } from '../../src/core/volume/bounds/occupancy.ts'
import { volumeOf } from '../support/mesh.ts'

const DIMS = [41, 30, 19]
const isSet = (x, y, z) => noise(x / 6, y / 6, z / 6) > 0.45
const model = buildSplatModel(
  volumeOf(DIMS, (...voxel) => Number(isSet(...voxel))),
  { tolerance: 0 },
)
const occupancyIn = (mostCells) => occupancyOf(model, brickStatsOf(model), (_min, max) => max > 0.5, mostCells)

test.each([
  [64, 4],
  [8, 8],
  [3, 16],
])('in a grid of at most %i cells, one of %i voxels is occupied if it touches a voxel that shows', (most, side) => {
  const { dims, cells } = occupancyIn(most)
  const touches = (...cell) =>
    volumeOf([side + 1, side + 1, side + 1], (...offset) =>
      Number(isSet(...offset.map((part, axis) => Math.min(cell[axis] * side + part, DIMS[axis] - 1)))),
    ).data.includes(1)
  expect(dims).toEqual(DIMS.map((count) => Math.ceil((count - 1) / side)))
  expect([...cells]).toEqual([...volumeOf(dims, (...cell) => Number(touches(...cell))).data])
  if (side === 8) expect(coarser(occupancyIn(64))).toEqual(occupancyIn(most))
})

test('the boundary of the occupied cells encloses their volume, by the divergence theorem, and a box takes 12 triangles', () => {
  const occupancy = occupancyIn(64)
  const { positions, indices } = boundaryOf(occupancy, (plane) => plane + 3)
  const corner = (at) => [...positions.subarray(3 * indices[at], 3 * indices[at] + 3)]
  let volume = 0
  for (let at = 0; at < indices.length; at += 3) volume += dot(corner(at), cross(corner(at + 1), corner(at + 2))) / 6
  expect(volume).toBeCloseTo(occupancy.cells.filter(Boolean).length)
  expect(boundaryOf({ ...occupancy, cells: occupancy.cells.map(() => 1) }, (plane) => plane).indices.length).toBe(36)
})
