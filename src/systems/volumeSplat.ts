import { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import type { VolumeSplatValues, volumeSplatSchema } from '../components/volumeSplat.js'
import { messageOf } from '../core/download.js'
import { FieldError } from '../core/schema.js'
import { createPuff, defaultTransfer } from '../core/volume/defaults.js'
import { readVolume } from '../core/volume/read.js'
import type { SplatModel } from '../core/volume/splatModel.js'
import { parseVolume } from '../core/volume/volume.js'
import { isHeadless } from '../render/device.js'
import { max3dTextureSide } from '../render/engineInternals.js'
import { BrickAtlas, VolumeTables, volumeMedium } from '../render/volumeMedium.js'
import type { Context } from './context.js'
import { type Jobs, until } from './jobs.js'
import { type Media, MediumSlot } from './media.js'
import { idOf, Shared } from './shared.js'
import { type Resource, System } from './system.js'

type Source = VolumeSplatValues['volume']

interface Caches {
  readonly atlases: Shared<Source, Promise<BrickAtlas>>
  readonly tables: Shared<string, VolumeTables>
}

export function volumeSplatSystem(context: Context, media: Media): System<typeof volumeSplatSchema.fields> {
  const caches: Caches = { atlases: new Shared(), tables: new Shared() }
  return new System<typeof volumeSplatSchema.fields>(
    context,
    context.stores.VolumeSplat,
    (_eid, life, jobs) =>
      isHeadless(context.scene.getEngine()) ? { apply() {} } : new SplatVolume(context, media, caches, life, jobs),
    Object.values(caches),
  )
}

class SplatVolume implements Resource<VolumeSplatValues> {
  private readonly context: Context
  private readonly caches: Caches
  private readonly jobs: Jobs
  private readonly slot: MediumSlot
  private readonly node: TransformNode
  private source?: Source
  private atlas?: BrickAtlas

  constructor(context: Context, media: Media, caches: Caches, life: AbortSignal, jobs: Jobs) {
    this.context = context
    this.caches = caches
    this.jobs = jobs
    this.slot = new MediumSlot(media, jobs.entity, life)
    this.node = context.nodes.hold(jobs.entity, life)
  }

  apply(values: Readonly<VolumeSplatValues>, changed: ReadonlySet<keyof VolumeSplatValues>): void {
    this.show(values)
    if (!changed.has('volume')) return
    const { volume } = values
    // Assigning an entity the volume that it has already says that the data has changed.
    if (volume === this.source && typeof volume === 'object') this.caches.atlases.forget(volume)
    this.source = volume
    this.jobs.start(
      'volume',
      (signal) => this.caches.atlases.get(volume, signal, (life) => this.build(volume, life)),
      (atlas) => {
        this.atlas = atlas
        this.show(values)
      },
    )
  }

  isReady(): boolean {
    return this.slot.isReady()
  }

  private async build(source: Source, signal: AbortSignal): Promise<BrickAtlas> {
    const { scene, pool } = this.context
    try {
      const volume =
        typeof source === 'string'
          ? await readVolume(source, { signal })
          : parseVolume(source ?? createPuff(), 'volume')
      const model = await pool.run(
        'buildSplatModel',
        { volume, maxTextureSide: max3dTextureSide(scene.getEngine()) },
        { signal },
      )
      return until(signal, new BrickAtlas(scene, model))
    } catch (cause) {
      throw new FieldError('volume', `cannot be shown. ${messageOf(cause)}`, { cause })
    }
  }

  private show(values: Readonly<VolumeSplatValues>): void {
    const { atlas } = this
    if (!atlas) return
    const { scene } = this.context
    const { model } = atlas
    const stops = values.transfer ?? defaultTransfer(model.range[0], model.peak)
    this.jobs.start(
      'transfer',
      (signal) =>
        this.caches.tables.get(JSON.stringify([idOf(atlas), stops]), signal, (life) =>
          until(life, new VolumeTables(scene, model, stops)),
        ),
      (tables) =>
        this.slot.show(
          volumeMedium({ ...values }, atlas, tables),
          this.node,
          placement(model, values.size, scene.useRightHandedSystem),
        ),
    )
  }
}

/** A file's space is right-handed, so in a left-handed scene z is turned round, as for glTF, and nothing is mirrored. */
function placement({ orientation }: SplatModel, size: number, isRightHanded: boolean): Matrix {
  if (!orientation) return Matrix.Scaling(size, size, size)
  const axes = Matrix.FromArray([...orientation.flatMap((axis) => [...axis, 0]), 0, 0, 0, 1])
  return axes.multiply(Matrix.Scaling(size, size, isRightHanded ? size : -size))
}
