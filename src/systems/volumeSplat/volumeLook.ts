import { Plane } from '@babylonjs/core/Maths/math.plane.js'
import { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import type { Scene } from '@babylonjs/core/scene.js'
import type { VolumeSplatValues } from '../../components/volumeSplat.js'
import { idOf } from '../../core/identity.js'
import { clamp, mix } from '../../core/scalar.js'
import { type Shading, shadingFields } from '../../core/shading.js'
import { isVisibleBetween } from '../../core/transfer.js'
import { add, normalized, scaled } from '../../core/vector.js'
import { landmarksOf } from '../../core/volume/defaults.js'
import { gaussiansOfCloud, gaussiansOfModel } from '../../core/volume/gaussians.js'
import { centerOf, longestSideOf, type VoxelBox } from '../../core/volume/lattice.js'
import { fireOf } from '../../core/volume/look/fire.js'
import { openWindowOf, storedStopsOf, storedValueOf, windowOf } from '../../core/volume/look/stops.js'
import type { Classifier } from '../../core/volume/pageTable.js'
import { gpuBytesOf } from '../../core/volume/splatModel.js'
import { blendedRoughness, peakRoughness } from '../../core/volume/step/roughness.js'
import { until } from '../../ecs/lifetime.js'
import { Shared } from '../../ecs/shared.js'
import type { Vec4 } from '../../gpu/rect.js'
import { GaussianBuffers } from '../../render/media/volume/gaussianBuffers.js'
import { VolumeHull } from '../../render/media/volume/volumeHull.js'
import { type VolumeParts, valueMappingOf } from '../../render/media/volume/volumeMedium.js'
import { type BrickAtlas, PageTexture } from '../../render/media/volume/volumeTextures.js'
import { Transfers } from '../media.js'
import type { Frames } from './frames.js'
import type { Playback } from './playback.js'

/** What one entity shows now. */
export interface Showing {
  readonly values: Readonly<VolumeSplatValues>
  readonly frames: Frames
  readonly playback: Playback
  readonly parentFromUnit: Matrix
  /** What has changed too lately to be worth preparing for. */
  readonly unsettled: ReadonlySet<'data' | 'look'>
}

/** Turns a volume's frames and an entity's values into what is marched. Entities share what is the same. */
export class VolumeLooks {
  private readonly scene: Scene
  private readonly pages = new Shared<string, PageTexture>()
  private readonly hulls = new Shared<string, VolumeHull>()
  private readonly gaussians = new Shared<string, GaussianBuffers>()
  private readonly transfers = new Transfers()
  readonly caches = [this.pages, this.hulls, this.gaussians, this.transfers]

  constructor(scene: Scene) {
    this.scene = scene
  }

  partsFor({ values, frames, playback, parentFromUnit, unsettled }: Showing, signal: AbortSignal): VolumeParts {
    const { scene } = this
    const { summary, cloud, stream } = frames
    const [atlas, nextAtlas = atlas] = playback.shown.map((index) => frames.atlases.get(index) as BrickAtlas)
    const { model } = atlas
    const isLevelSet = summary.kind === 'levelSet'
    const mode = isLevelSet && values.mode === 'blend' && !values.transfer ? 'isosurface' : values.mode
    const stops = storedStopsOf(values.transfer, summary)
    const usualIsoValue = mode === 'isosurface' && !isLevelSet ? landmarksOf(summary).divide : 0
    const isoValue = values.isoValue === null ? usualIsoValue : storedValueOf(values.isoValue, summary)
    const window = (stream ? openWindowOf : windowOf)(stops, summary)
    const transfer = this.transfers.of(scene, stops, window, mode === 'maximum' ? { shading: 'none' } : values, signal)
    const isOnFire = mode === 'blend' && summary.heatPeak > 0 && values.fireBrightness > 0
    const fire = isOnFire ? fireOf(values, summary.heatPeak) : undefined

    const keyOf = (frame: BrickAtlas): string => `${idOf(frame)} ${idOf(transfer)} ${mode} ${isoValue} ${fire?.from}`
    const visibilityIn = ({ model: { range } }: BrickAtlas): Classifier['isVisible'] => {
      const inWindow = (share: number): number =>
        clamp((mix(range[0], range[1], share) - window[0]) / (window[1] - window[0]), 0, 1)
      return mode === 'isosurface'
        ? (_, max) => mix(range[0], range[1], max) >= isoValue
        : (min, max) => isVisibleBetween(transfer.table, mode === 'maximum' ? 0 : inWindow(min), inWindow(max))
    }
    const pagesOf = (frame: BrickAtlas): PageTexture =>
      this.pages.get(keyOf(frame), signal, (life) => {
        const roughnessOf =
          mode === 'blend' ? blendedRoughness(valueMappingOf(frame.model, window, transfer)) : peakRoughness
        const classifier = { isVisible: visibilityIn(frame), roughnessOf, glowsAbove: fire?.from }
        return until(life, new PageTexture(scene, frame, classifier, frames.count > 1))
      })

    const key = keyOf(atlas)
    const isPlaying = frames.count > 1 && (playback.direction !== 0 || playback.isBlending)
    // Another entity may have settled on the same look.
    const isChanging = isPlaying || unsettled.has('data') || (unsettled.has('look') && !this.hulls.has(key))
    const makeHull = (life: AbortSignal): VolumeHull => {
      const spareBytes = values.memoryLimitMiB * 2 ** 20 - frames.count * gpuBytesOf(model)
      return until(life, new VolumeHull(scene.getEngine(), atlas, visibilityIn(atlas), spareBytes))
    }
    const makeGaussians = (life: AbortSignal): GaussianBuffers =>
      until(life, new GaussianBuffers(scene, cloud ? gaussiansOfCloud(cloud, stops) : gaussiansOfModel(model, stops)))
    const unitFromParent = parentFromUnit.clone().invert()
    const shading = Object.keys(shadingFields).map((name) => [name, values[name as keyof typeof shadingFields]])
    return {
      shading: Object.fromEntries(shading) as Shading,
      clipPlanes: values.clipPlanes.map(
        ({ normal, offset }) =>
          new Plane(...normalized(normal), -offset).transform(unitFromParent).asArray() as [...Vec4],
      ),
      pages: pagesOf(atlas),
      next:
        playback.isBlending && mode !== 'splats'
          ? { atlas: nextAtlas, pages: pagesOf(nextAtlas), playback }
          : undefined,
      // A hull knows nothing of fire.
      bounds: isChanging || mode === 'splats' || fire ? undefined : this.hulls.get(key, signal, makeHull),
      gaussians: mode === 'splats' ? this.gaussians.get(key, signal, makeGaussians) : undefined,
      isNearest: values.interpolation ? values.interpolation === 'nearest' : Boolean(model.isNearest),
      extinctionLength: model.origin ? longestSideOf(summary) / longestSideOf(model) : 1,
      ...{ mode, isoValue, atlas, stops, window, transfer, fire, isChanging },
    }
  }
}

/**
 * Where a frame lies on its entity. The series' box is centred and has the size, so a frame stays in place whatever its
 * own box. A file's space is right-handed, so in a left-handed scene z is turned round, as for glTF.
 */
export function placement(frame: VoxelBox, series: VoxelBox, size: number, isRightHanded: boolean): Matrix {
  const { orientation, origin } = frame
  const box = origin ? series : frame
  const scale = longestSideOf(frame) / longestSideOf(box)
  const center = scaled(add(centerOf(frame), centerOf(box), -1), 1 / longestSideOf(box))
  const axes = orientation
    ? Matrix.FromArray([...orientation.flatMap((axis) => [...axis, 0]), 0, 0, 0, 1])
    : Matrix.Identity()
  return axes
    .multiply(Matrix.Scaling(scale, scale, scale))
    .multiply(Matrix.Translation(...center))
    .multiply(Matrix.Scaling(size, size, isRightHanded || !orientation ? size : -size))
}
