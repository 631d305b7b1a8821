import type { Fields } from './core/schema.js'
import type { Status } from './ecs/status.js'
import type { System } from './ecs/system.js'
import type { DetailBudget } from './gpu/detailBudget.js'
import type { FrameTimer } from './render/budget/frameTimer.js'
import type { SamplingPlanner } from './render/budget/samplingPlanner.js'
import type { Media } from './systems/media.js'

export interface EntityStats {
  /** Field evaluations in the last frame, estimated from a spread of its rays. */
  samples: number
  /** What it holds on the GPU, including what it shares with others. */
  gpuBytes: number
  chunks: number
  /** Its share of the last frame's time, going by its samples. */
  frameMs: number
  /** How long its last load, bake or build took. */
  buildMs: number
  /** How it was marched in the last frame, if it was. */
  step?: number
  resolution?: number
  notes: string[]
}

export interface Stats {
  /** Loads, bakes and chunks that are under way. */
  readonly jobs: number
  /** Terrain meshes in the scene. */
  readonly chunks: number
  /** Field evaluations in the last frame, estimated from a spread of its rays. */
  readonly samples: number
  /** The limit in force: `samplesPerFrame`, or less to hold `targetFrameMs`. */
  readonly sampleLimit: number
  /** The share of their octaves, fitted noises and parallax steps that the limit leaves to materials, from 0.25 to 1. */
  readonly materialDetail: number
  /** Why the budget cannot be kept, or `null`. */
  readonly reason: string | null
  /** What Mesoscape holds on the GPU, loaded models aside. */
  readonly gpuBytes: number
  /** The time that the systems took in the last update. */
  readonly updateMs: number
  /** From one frame to the next, while anything is marched or a material is under the budget. */
  readonly frameMs: number
  /** The GPU's time for a frame, while `targetFrameMs` is set and where the device can tell. */
  readonly gpuMs: number | null
  readonly entities: ReadonlyMap<number, Readonly<EntityStats>>
}

interface Sources {
  readonly status: Status
  readonly systems: readonly Pick<System<Fields>, 'usages'>[]
  readonly planner: SamplingPlanner
  readonly timer: FrameTimer
  readonly media: Media
  readonly materialBudget: DetailBudget
  readonly updateMs: number
}

/** The figures that visit every entity are worked out only if they are read. */
export function statsOf({ status, systems, planner, timer, media, materialBudget, updateMs }: Sources): Stats {
  const { samples, isOverBudget, marched } = planner.last
  const { frameMs, gpuMs = null } = timer.times
  let census: { entities: Map<number, EntityStats>; gpuBytes: number } | undefined
  function take(): NonNullable<typeof census> {
    const entities = new Map<number, EntityStats>()
    const all = new Set<{ readonly bytes: number } | undefined>([media.built?.pipeline])
    const bytesIn = (resources: Iterable<{ readonly bytes: number } | undefined>): number =>
      [...resources].reduce((sum, each) => sum + (each?.bytes ?? 0), 0)
    for (const [eid, { resources, chunks = 0, note }, buildMs] of systems.flatMap((system) => [...system.usages()])) {
      const own = entities.get(eid) ?? {
        samples: 0,
        gpuBytes: 0,
        chunks: 0,
        frameMs: 0,
        buildMs: 0,
        notes: [],
        ...marched.get(eid),
      }
      own.gpuBytes += bytesIn(resources)
      own.chunks += chunks
      own.buildMs += buildMs
      own.frameMs = ((gpuMs ?? frameMs) * own.samples) / (samples || 1)
      if (note) own.notes.push(note)
      for (const resource of resources) all.add(resource)
      entities.set(eid, own)
    }
    census = { entities, gpuBytes: bytesIn(all) }
    return census
  }
  const tooSlow = timer.floorMs
    ? `frames take ${timer.floorMs.toFixed(1)} ms however few samples are taken, so targetFrameMs cannot be held`
    : null
  return {
    jobs: status.pending,
    sampleLimit: timer.limit,
    materialDetail: materialBudget.share,
    reason: isOverBudget
      ? 'the coarsest picture, with any pinned sampling, takes more samples than the budget has'
      : tooSlow,
    samples,
    updateMs,
    frameMs,
    gpuMs,
    get entities() {
      return (census ?? take()).entities
    },
    get gpuBytes() {
      return (census ?? take()).gpuBytes
    },
    get chunks() {
      return [...this.entities.values()].reduce((sum, { chunks }) => sum + chunks, 0)
    },
  }
}
