import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import type { VolumeSplatValues, volumeSplatSchema } from '../../components/volumeSplat.js'
import { idOf } from '../../core/identity.js'
import { isObject } from '../../core/schema.js'
import { surveyOfData } from '../../core/volume/look/stops.js'
import { isFileSource } from '../../core/volume/source.js'
import type { Survey } from '../../core/volume/survey.js'
import type { Jobs } from '../../ecs/jobs.js'
import { Shared } from '../../ecs/shared.js'
import type { Resource, System, Usage } from '../../ecs/system.js'
import { type VolumeParts, volumeMedium } from '../../render/media/volume/volumeMedium.js'
import type { Context } from '../context.js'
import { type Media, MediumSlot, mediumSystem } from '../media.js'
import type { Frames } from './frames.js'
import { Playback } from './playback.js'
import { buildOptionsOf, loadVolume, noteOn } from './volumeData.js'
import { placement, VolumeLooks } from './volumeLook.js'

/** A volume has settled once it has not changed for this long, and for this many updates, which may be slow. */
const SETTLING = { seconds: 1, updates: 3 }

interface Caches {
  readonly volumes: Shared<string, Frames | Promise<Frames>>
  readonly looks: VolumeLooks
}

type SurveyedVolume = Resource<VolumeSplatValues> & { readonly survey?: Survey }

export function volumeSplatSystem(
  context: Context,
  media: Media,
): System<typeof volumeSplatSchema.fields, SurveyedVolume> {
  const caches: Caches = { volumes: new Shared(), looks: new VolumeLooks(context.scene) }
  /** When each volume was last said to have changed, so that entities which share it build it once. */
  const renewed = new WeakMap<object, number>()
  return mediumSystem(
    context,
    media,
    context.stores.VolumeSplat,
    (eid, life, jobs) => new VolumeResource(context, caches, renewed, new MediumSlot(media, eid, life), life, jobs),
    { caches: [caches.volumes, ...caches.looks.caches] },
  )
}

class VolumeResource implements Resource<VolumeSplatValues> {
  private readonly context: Context
  private readonly caches: Caches
  private readonly renewed: WeakMap<object, number>
  private readonly slot: MediumSlot
  private readonly jobs: Jobs
  private readonly node: TransformNode
  private readonly playback: Playback
  private values?: Readonly<VolumeSplatValues>
  private source?: VolumeSplatValues['volume']
  private key?: string
  private loaded?: Frames
  /** Differs from `key` while a newer volume is loading, and after it has failed. */
  private loadedKey?: string
  /** What has changed too lately to be worth preparing for, since it may change again in the next frame. */
  private readonly unsettled = new Set<'data' | 'look'>()
  private parts?: VolumeParts
  survey?: Survey

  constructor(
    context: Context,
    caches: Caches,
    renewed: WeakMap<object, number>,
    slot: MediumSlot,
    life: AbortSignal,
    jobs: Jobs,
  ) {
    this.context = context
    this.caches = caches
    this.renewed = renewed
    this.slot = slot
    this.jobs = jobs
    this.node = context.nodes.hold(jobs.entity, life)
    this.playback = new Playback(context.clock, (failure) => {
      if (failure) jobs.fail('frames', failure)
      if (this.values) this.play(this.values)
    })
  }

  apply(values: Readonly<VolumeSplatValues>, changed: ReadonlySet<keyof VolumeSplatValues>): void {
    const { volume } = values
    const { clock } = this.context
    this.values = values
    this.playback.setSpeed(values.framesPerSecond)
    // Assigning an entity the volume that it has already says that the data has changed.
    if (changed.has('volume') && isObject(volume) && volume === this.source) this.renewed.set(volume, clock.updates)
    const key = JSON.stringify([
      isFileSource(volume) ? [volume].flat().map(nameOf) : volume && [idOf(volume), this.renewed.get(volume)],
      buildOptionsOf(values),
    ])
    const before = this.loaded
    if (key !== this.key || (changed.has('volume') && !before)) {
      this.key = key
      this.source = volume
      const isReplacing = changed.has('volume') && before !== undefined
      if (isReplacing) this.unsettle('data', values)
      this.load(key, values, values, isReplacing)
    }
    if (before && (['transfer', 'isoValue', 'frame'] as const).some((field) => changed.has(field)))
      this.unsettle(changed.has('frame') ? 'data' : 'look', values)
    if (this.loaded === before) this.show(values)
  }

  isReady(): boolean {
    return [this.slot.isReady(), !this.loaded || this.playback.isReady(this.loaded)].every(Boolean)
  }

  measure(): Usage {
    const { parts } = this
    const atlases = [...(this.loaded?.atlases.values() ?? [])]
    return {
      resources: [...atlases, parts?.pages, parts?.next?.pages, parts?.transfer, parts?.bounds, parts?.gaussians],
      note: noteOn(
        this.context,
        atlases.map(({ model }) => model),
      ),
    }
  }

  private load(
    key: string,
    values: Readonly<VolumeSplatValues>,
    source: Readonly<VolumeSplatValues>,
    isReplacing: boolean,
  ): void {
    this.jobs.start(
      'volume',
      (signal) => this.caches.volumes.get(key, signal, (life) => loadVolume(this.context, source, isReplacing, life)),
      (loaded, life) => {
        this.loaded = loaded
        this.loadedKey = key
        this.survey = surveyOfData(loaded.summary)
        this.jobs.clear('frames')
        this.playback.reset()
        loaded.stream?.follow(this.playback, life)
        this.show(values)
        if (loaded.count > 1) this.context.clock.listen(life, () => this.play(values))
      },
    )
  }

  /** Notes a change. When no more come, the volume gets its step, its hull and its levels of detail. */
  private unsettle(what: 'data' | 'look', values: Readonly<VolumeSplatValues>): void {
    const { clock } = this.context
    const { seconds, updates } = clock
    this.unsettled.add(what)
    const settle = (): void => {
      if (clock.seconds < seconds + SETTLING.seconds || clock.updates < updates + SETTLING.updates) return
      if (this.jobs.isRunning('volume')) return
      this.jobs.clear('settling')
      this.unsettled.clear()
      const draft = this.loadedKey === this.key && this.loaded?.draft
      if (draft) this.load(`${this.key} settled`, values, { ...values, volume: draft }, false)
      else this.show(values)
    }
    this.jobs.start(
      'settling',
      (signal) => clock.listen(signal, settle),
      () => {},
    )
  }

  private play(values: Readonly<VolumeSplatValues>): void {
    if (!this.loaded || !this.playback.advance(this.loaded, values)) return
    this.unsettle('data', values)
    this.show(values)
  }

  private show(values: Readonly<VolumeSplatValues>): void {
    const { loaded: frames, playback, unsettled } = this
    if (!frames) return
    playback.advance(frames, values)
    const atlas = frames.atlases.get(playback.shown[0])
    if (!atlas) {
      this.slot.hide()
      return
    }
    const parentFromUnit = placement(atlas.model, frames.summary, values.size, this.context.scene.useRightHandedSystem)
    this.jobs.start(
      'look',
      (signal) => this.caches.looks.partsFor({ values, frames, playback, parentFromUnit, unsettled }, signal),
      (parts) => {
        this.parts = parts
        this.slot.show(volumeMedium(parts), this.node, parentFromUnit)
      },
    )
  }
}

/** The same for the same URL or file, in whatever list. */
function nameOf(file: unknown): unknown {
  return isObject(file) ? idOf(file) : file
}
