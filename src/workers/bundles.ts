// Each feature's tasks are a worker bundle of their own, so a game downloads only those that it runs.

import { hasCaverns } from '../core/terrain/caverns/code.js'
import type { ChunkRequest } from '../core/terrain/chunk.js'
import type { bakeTasks } from './bakeTasks.js'
import type { lightTasks } from './lightTasks.js'
import type { SomeTasks, TaskName, TaskRequest } from './protocol.js'
import { type Runner, runnerFor } from './runner.js'
import type { sceneryTasks } from './sceneryTasks.js'
import type { terrainTasks } from './terrainTasks.js'

interface Bundle {
  loadWorker(): Promise<{ default: new () => Worker }>
  /** The same tasks, to run inline. */
  loadTasks(): Promise<SomeTasks>
}

const TERRAIN: Bundle = {
  loadWorker: () => import('./terrainWorker.js?worker&inline'),
  loadTasks: async () => (await import('./terrainTasks.js')).terrainTasks,
}
const BAKES: Bundle = {
  loadWorker: () => import('./bakeWorker.js?worker&inline'),
  loadTasks: async () => (await import('./bakeTasks.js')).bakeTasks,
}
const VOLUMES: Bundle = {
  loadWorker: () => import('./volumeWorker.js?worker&inline'),
  loadTasks: async () => (await import('./volumeTasks.js')).volumeTasks,
}
const LIGHT: Bundle = {
  loadWorker: () => import('./lightWorker.js?worker&inline'),
  loadTasks: async () => (await import('./lightTasks.js')).lightTasks,
}
const SCENERY: Bundle = {
  loadWorker: () => import('./sceneryWorker.js?worker&inline'),
  loadTasks: async () => (await import('./sceneryTasks.js')).sceneryTasks,
}

/** The tasks that a world's pool runs. */
const BUNDLES: Partial<Record<TaskName, Bundle>> = {
  layOutChunks: TERRAIN,
  meshChunk: TERRAIN,
  traceHorizon: TERRAIN,
  bakeMeshField: BAKES,
  bakeSplatField: BAKES,
  bakeColorField: BAKES,
  openVolume: VOLUMES,
  prepareFrame: VOLUMES,
  castRockMaps: LIGHT,
  solveProbes: LIGHT,
  floodTerrain: SCENERY,
  findPools: SCENERY,
  findProps: SCENERY,
  sampleGround: SCENERY,
  coverVertices: SCENERY,
  averageGrowth: SCENERY,
} satisfies Record<
  | keyof typeof terrainTasks
  | keyof typeof bakeTasks
  | keyof typeof lightTasks
  | keyof typeof sceneryTasks
  | 'openVolume'
  | 'prepareFrame',
  Bundle
>

/** The terrain's own bundle lacks the generator of caverns. */
function bundleFor({ name, input }: TaskRequest): Bundle | undefined {
  if (BUNDLES[name] !== TERRAIN) return BUNDLES[name]
  const { density, rocks } = input as Pick<ChunkRequest, 'density' | 'rocks'>
  return hasCaverns(density, rocks?.places) ? SCENERY : TERRAIN
}

/** A runner that starts a worker for each bundle that it is asked of. Only one works at a time, so they take one core. */
export function startRunner(): Runner {
  const runners = new Map<Bundle, Runner>()
  let isStopped = false
  return {
    async run(request, onProgress) {
      const bundle = bundleFor(request)
      if (!bundle) throw new Error(`no worker bundle has the task ${request.name}`)
      if (!runners.has(bundle)) {
        const loaded = typeof Worker === 'undefined' ? undefined : await bundle.loadWorker()
        // Like a worker that is stopped, it never answers.
        if (isStopped) return new Promise(() => {})
        runners.set(bundle, runnerFor(loaded?.default, bundle.loadTasks))
      }
      return (runners.get(bundle) as Runner).run(request, onProgress)
    },
    stop() {
      isStopped = true
      for (const runner of runners.values()) runner.stop()
    },
  }
}
