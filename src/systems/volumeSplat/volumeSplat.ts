import { Plane } from '@babylonjs/core/Maths/math.plane.js'
import { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import type { VolumeSplatValues, volumeSplatSchema } from '../../components/volumeSplat.js'
import { Flow } from '../../core/flow.js'
import { idOf } from '../../core/identity.js'
import { clamp, mix } from '../../core/scalar.js'
import { isObject } from '../../core/schema.js'
import { isVisibleBetween } from '../../core/transfer.js'
import { normalized } from '../../core/vector.js'
import { defaultTransfer, landmarksOf, windowOf, withClearGaps } from '../../core/volume/defaults.js'
import { gaussiansOfCloud, gaussiansOfModel } from '../../core/volume/gaussians.js'
import { gpuBytesOf, type SplatModel } from '../../core/volume/splatModel.js'
import { blendedRoughness, peakRoughness, type Roughness } from '../../core/volume/step/roughness.js'
import type { Survey } from '../../core/volume/survey.js'
import type { Jobs } from '../../ecs/jobs.js'
import { until } from '../../ecs/lifetime.js'
import { Shared } from '../../ecs/shared.js'
import type { Resource, System, Usage } from '../../ecs/system.js'
import type { Vec4 } from '../../gpu/rect.js'
import { GaussianBuffers } from '../../render/media/volume/gaussianBuffers.js'
import { VolumeHull } from '../../render/media/volume/volumeHull.js'
import { type VolumeParts, valueMappingOf, volumeMedium } from '../../render/media/volume/volumeMedium.js'
import { type BrickAtlas, PageTexture } from '../../render/media/volume/volumeTextures.js'
import type { Context } from '../context.js'
import { type Media, MediumSlot, mediumSystem, Transfers } from '../media.js'
import { buildOptionsOf, type LoadedVolume, loadVolume } from './volumeData.js'

/** A volume has settled once it has not changed for this long, and for this many updates, which may be slow. */
const SETTLING = { seconds: 1, updates: 3 }

interface Caches {
  readonly volumes: Shared<string, LoadedVolume | Promise<LoadedVolume>>
  readonly pages: Shared<string, PageTexture>
  readonly hulls: Shared<string, VolumeHull>
  readonly gaussians: Shared<string, GaussianBuffers>
  readonly transfers: Transfers
}

type SurveyedVolume = Resource<VolumeSplatValues> & { readonly survey?: Survey }

export function volumeSplatSystem(
  context: Context,
  media: Media,
): System<typeof volumeSplatSchema.fields, SurveyedVolume> {
  const caches: Caches = {
    volumes: new Shared(),
    pages: new Shared(),
    hulls: new Shared(),
    gaussians: new Shared(),
    transfers: new Transfers(),
  }
  /** When each volume was last said to have changed, so that entities which share it build it once. */
  const renewed = new WeakMap<object, number>()
  return mediumSystem(
    context,
    media,
    context.stores.VolumeSplat,
    (eid, life, jobs) => new VolumeResource(context, caches, renewed, new MediumSlot(media, eid, life), life, jobs),
    { caches: Object.values(caches) },
  )
}

class VolumeResource implements Resource<VolumeSplatValues> {
  private readonly context: Context
  private readonly caches: Caches
  private readonly renewed: WeakMap<object, number>
  private readonly slot: MediumSlot
  private readonly jobs: Jobs
  private readonly node: TransformNode
  private readonly playback: Flow
  private source?: VolumeSplatValues['volume']
  private key?: string
  private loaded?: LoadedVolume
  /** Differs from `key` while a newer volume is loading, and after it has failed. */
  private loadedKey?: string
  /** What has changed too lately to be worth preparing for, since it may change again in the next frame. */
  private readonly unsettled = new Set<'data' | 'look'>()
  private parts?: VolumeParts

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
    this.playback = new Flow(context.clock)
  }

  apply(values: Readonly<VolumeSplatValues>, changed: ReadonlySet<keyof VolumeSplatValues>): void {
    const { volume } = values
    const { clock } = this.context
    this.playback.setRates({ speed: values.framesPerSecond, drift: [0, 0, 0] })
    // Assigning an entity the volume that it has already says that the data has changed.
    if (changed.has('volume') && isObject(volume) && volume === this.source) this.renewed.set(volume, clock.updates)
    const key = JSON.stringify([
      isObject(volume) ? [idOf(volume), this.renewed.get(volume)] : volume,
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

  get survey(): Survey | undefined {
    return this.loaded?.frames[0].model
  }

  isReady(): boolean {
    return this.slot.isReady()
  }

  measure(): Usage {
    const { loaded, parts } = this
    return {
      resources: [...(loaded?.frames ?? []), parts?.pages, parts?.transfer, parts?.bounds, parts?.gaussians],
      note: loaded?.note,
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
        this.show(values)
        if (loaded.frames.length === 1) return
        this.context.clock.listen(life, () => {
          if (this.atlasOf(values) === this.parts?.atlas) return
          this.unsettle('data', values)
          this.show(values)
        })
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

  private atlasOf({ frame }: Readonly<VolumeSplatValues>): BrickAtlas | undefined {
    const frames = this.loaded?.frames ?? []
    return frames.at((frame ?? Math.floor(this.playback.phase.time + 1e-6)) % frames.length)
  }

  private show(values: Readonly<VolumeSplatValues>): void {
    const atlas = this.atlasOf(values)
    if (!atlas) return
    const parentFromUnit = placement(atlas.model, values.size, this.context.scene.useRightHandedSystem)
    this.jobs.start(
      'look',
      (signal) => this.partsFor(values, atlas, parentFromUnit, signal),
      (parts) => {
        this.parts = parts
        this.slot.show(volumeMedium(parts), this.node, parentFromUnit)
      },
    )
  }

  private partsFor(
    values: Readonly<VolumeSplatValues>,
    atlas: BrickAtlas,
    parentFromUnit: Matrix,
    signal: AbortSignal,
  ): VolumeParts {
    const { scene } = this.context
    const { pages, hulls, gaussians, transfers } = this.caches
    const { mode, shading, specular, specularPower, selfShadow, pbr, scattering } = values
    const { model } = atlas
    const cloud = this.loaded?.cloud
    const stops = withClearGaps(values.transfer ?? defaultTransfer(model), model)
    const isoValue = values.isoValue ?? (mode === 'isosurface' ? landmarksOf(model).divide : 0)
    const window = windowOf(stops, model)
    const transfer = transfers.of(scene, stops, window, mode === 'maximum' ? { shading: 'none' } : values, signal)
    const inWindow = (share: number): number =>
      clamp((mix(...model.range, share) - window[0]) / (window[1] - window[0]), 0, 1)
    const isVisible = (min: number, max: number): boolean =>
      mode === 'isosurface'
        ? mix(...model.range, max) >= isoValue
        : isVisibleBetween(transfer.table, mode === 'maximum' ? 0 : inWindow(min), inWindow(max))
    const roughnessOf = (): Roughness =>
      mode === 'blend' ? blendedRoughness(valueMappingOf(model, window, transfer)) : peakRoughness
    const frameCount = this.loaded?.frames.length ?? 1
    const isPlaying = frameCount > 1 && values.frame === null && values.framesPerSecond !== 0
    const spareBytes = values.memoryLimitMiB * 2 ** 20 - frameCount * gpuBytesOf(model)
    const key = `${idOf(atlas)} ${idOf(transfer)} ${mode} ${isoValue}`
    // Another entity may have settled on the same look.
    const isChanging = isPlaying || this.unsettled.has('data') || (this.unsettled.has('look') && !hulls.has(key))
    const unitFromParent = parentFromUnit.clone().invert()
    return {
      shading: { shading, specular, specularPower, selfShadow, pbr, scattering },
      clipPlanes: values.clipPlanes.map(
        ({ normal, offset }) =>
          new Plane(...normalized(normal), -offset).transform(unitFromParent).asArray() as [...Vec4],
      ),
      pages: pages.get(key, signal, (life) =>
        until(life, new PageTexture(scene, atlas, { isVisible, roughnessOf: roughnessOf() })),
      ),
      bounds:
        isChanging || mode === 'splats'
          ? undefined
          : hulls.get(key, signal, (life) =>
              until(life, new VolumeHull(scene.getEngine(), atlas, isVisible, spareBytes)),
            ),
      gaussians:
        mode === 'splats'
          ? gaussians.get(key, signal, (life) =>
              until(
                life,
                new GaussianBuffers(scene, cloud ? gaussiansOfCloud(cloud, stops) : gaussiansOfModel(model, stops)),
              ),
            )
          : undefined,
      ...{ mode, isoValue, atlas, stops, window, transfer, isChanging },
    }
  }
}

/** A file's space is right-handed, so in a left-handed scene z is turned round, as for glTF, and nothing is mirrored. */
function placement({ orientation }: SplatModel, size: number, isRightHanded: boolean): Matrix {
  if (!orientation) return Matrix.Scaling(size, size, size)
  const axes = Matrix.FromArray([...orientation.flatMap((axis) => [...axis, 0]), 0, 0, 0, 1])
  return axes.multiply(Matrix.Scaling(size, size, isRightHanded ? size : -size))
}
