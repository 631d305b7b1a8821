// Runs the light solver, and shades with its results as the shaders do.

import { probeLightAt } from '../../../src/core/light/probeGrid.ts'
import { rockVisibility } from '../../../src/core/light/rockMap.ts'
import type { ProbeRequest } from '../../../src/core/light/solver.ts'
import { LightSolver } from '../../../src/core/light/solver.ts'
import { compileDensity } from '../../../src/core/terrain/density/operations.ts'
import type { V } from './pathTracer.ts'
import { inner, plus, unit } from './pathTracer.ts'

export const VOXEL = 0.5

export const solverOf = (density) => new LightSolver(compileDensity(density), VOXEL, [1, 3])

export const requestOf = (values: Partial<ProbeRequest> = {}): ProbeRequest => ({
  cascade: 0,
  center: [0, 0, 0],
  lights: [],
  glows: new Float32Array(),
  albedo: [0.5, 0.5, 0.5],
  emission: [0, 0, 0],
  bounces: 3,
  ...values,
})

/** What a white surface shows under ambient lights, and point lights with linear falloff. */
export function shaderOf(solver: LightSolver, request: ProbeRequest): (point: V, normal: V) => V {
  const grid = solver.solve(request)
  const maps = request.lights.map(
    ({ type, position, range }) => type === 'point' && solver.castRockMap(position, range),
  )
  return (point, normal) => {
    const { sky, indirect } = probeLightAt(grid, point, normal)
    return request.lights.reduce((sum, { type, color, position, range }, i) => {
      if (type !== 'point') return plus(sum, color, type === 'ambient' ? sky : 0)
      const toLight = plus(position, point, -1)
      const share = Math.max(1 - Math.hypot(...toLight) / range, 0) * Math.max(inner(unit(toLight), normal), 0)
      return plus(sum, color, (share * rockVisibility(maps[i], point, normal, VOXEL)) / Math.PI)
    }, indirect)
  }
}
