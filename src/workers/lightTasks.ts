import type { ProbeGrid, RockMap } from '../core/light/layout.js'
import { LightSolver, type ProbeRequest } from '../core/light/solver.js'
import type { Vec3 } from '../core/schema.js'
import { withoutCaverns } from '../core/terrain/caverns/distant.js'
import { installCaverns } from '../core/terrain/caverns/generator.js'
import type { Density } from '../core/terrain/density/density.js'
import type { Box, DensityField } from '../core/terrain/density/field.js'
import { compileDensity } from '../core/terrain/density/operations.js'
import { Deltas, type PackedDeltas } from '../core/terrain/edits/deltas.js'

installCaverns()

/** What has become of the rock since the last task. */
export interface RockNews {
  /** Starts afresh. */
  readonly shape?: {
    readonly density: Density
    readonly voxelSize: number
    readonly spacings: readonly [number, number]
  }
  /** All the edits' blocks within each of these boxes, which replace those that were there. */
  readonly edited: readonly { readonly box: Box; readonly deltas: PackedDeltas }[]
}

interface Solved<T> {
  readonly result: T
  readonly ms: number
}

/** A CaveLight has a worker of its own, which keeps its rays from task to task. */
let kept: { readonly solver: LightSolver; readonly deltas: Deltas; readonly field: DensityField } | undefined

function solve<T>({ shape, edited }: RockNews, work: (solver: LightSolver) => T): Solved<T> {
  const start = performance.now()
  if (shape) {
    const deltas = new Deltas(shape.voxelSize)
    const field = deltas.over(compileDensity(shape.density))
    const filled = withoutCaverns(shape.density)
    const distant = filled === shape.density ? undefined : deltas.over(compileDensity(filled))
    kept = { deltas, field, solver: new LightSolver(field, shape.voxelSize, shape.spacings, distant) }
  }
  if (!kept) throw new Error('its worker was restarted, and has lost the rock')
  const { solver, deltas, field } = kept
  for (const { box, deltas: packed } of edited) {
    const fresh = new Deltas(deltas.voxelSize, packed)
    for (const key of [...deltas.keysIn(box), ...packed.keys]) deltas.set(key, fresh.get(key))
  }
  if (edited.length > 0 && !shape)
    solver.edit(
      field,
      edited.map(({ box }) => box),
    )
  return { result: work(solver), ms: performance.now() - start }
}

export const lightTasks = {
  castRockMaps: (input: { rock: RockNews; lights: readonly { position: Vec3; range: number }[] }): Solved<RockMap[]> =>
    solve(input.rock, (solver) => input.lights.map(({ position, range }) => solver.castRockMap(position, range))),
  solveProbes: (input: { rock: RockNews; request: ProbeRequest }): Solved<ProbeGrid> =>
    solve(input.rock, (solver) => solver.solve(input.request)),
}
