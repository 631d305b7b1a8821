// The parts of a terrain's code that are downloaded when they are first needed.

import { cavernsCode, hasCaverns } from '../../core/terrain/caverns/code.js'
import type { ShapeValues } from '../../core/terrain/shape.js'
import type { Jobs } from '../../ecs/jobs.js'
import { LazyCode } from '../../ecs/lazySystem.js'

/** For endless terrain that is drawn. */
export const EDGE_CODE = /* @__PURE__ */ new LazyCode(() => import('./terrainEdge.js'))

/** For terrain whose rocks have looks of their own. */
export const ROCK_CODE = /* @__PURE__ */ new LazyCode(() => import('./rockDrawing.js'))

const CAVERNS_CODE = /* @__PURE__ */ new LazyCode(() => import('../../core/terrain/caverns/generator.js'))

/** For caverns that have come as JSON, to a game that makes none itself. */
export async function loadCaverns(): Promise<void> {
  await CAVERNS_CODE.load()
  CAVERNS_CODE.loaded?.installCaverns()
}

export function lacksCavernsCode({ density, rocks }: Pick<ShapeValues, 'density' | 'rocks'>): boolean {
  return !cavernsCode.installed && hasCaverns(density, rocks)
}

/** Starts a job that uses some code: at once, if that has come already. */
export function startWith<M>(
  jobs: Jobs,
  name: string,
  code: LazyCode<M>,
  use: (module: M, life: AbortSignal) => void,
): void {
  jobs.start(
    name,
    () => (code.loaded ? undefined : code.load()),
    (_, life) => use(code.loaded as M, life),
  )
}
