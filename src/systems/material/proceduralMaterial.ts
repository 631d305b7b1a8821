import type { proceduralMaterialSchema } from '../../components/proceduralMaterial.js'
import { idOf } from '../../core/identity.js'
import type { ImageSource } from '../../core/image.js'
import { checkMaterial, type ProceduralMaterialValues, showsImage } from '../../core/material/fields.js'
import { SEED_MASK } from '../../core/noise.js'
import type { Jobs } from '../../ecs/jobs.js'
import { onAbort, until } from '../../ecs/lifetime.js'
import { Shared } from '../../ecs/shared.js'
import { type Resource, System, type Usage } from '../../ecs/system.js'
import { isHeadless } from '../../gpu/device.js'
import { type LoadedImage, ProceduralMaterial } from '../../materials/procedural/proceduralMaterial.js'
import { ProceduralPlugin } from '../../materials/procedural/proceduralPlugin.js'
import type { Context } from '../context.js'
import { createBall } from '../model/ball.js'
import { loadImage, loadTilingShaders } from './images.js'
import { type NoiseCaches, noiseCachesOf } from './noiseCaches.js'

interface Caches {
  /** Entities whose values differ at most in the seed share one, and so a Babylon material. */
  readonly materials: Shared<string, ProceduralMaterial>
  readonly images: Shared<ImageSource, Promise<LoadedImage>>
  readonly tiledImages: Shared<ImageSource, Promise<LoadedImage>>
  readonly noises: NoiseCaches
}

export function proceduralMaterialSystem(
  context: Context,
): System<typeof proceduralMaterialSchema.fields, ProceduralMaterialResource> {
  const { ProceduralMaterial, Model, IsoTerrain, Hypertexture } = context.stores
  const caches: Caches = {
    materials: new Shared(),
    images: new Shared(),
    tiledImages: new Shared(),
    noises: noiseCachesOf(context),
  }
  ProceduralMaterial.follow(Model, IsoTerrain, Hypertexture)
  return new System(
    context,
    ProceduralMaterial,
    (_eid, life, jobs) => new ProceduralMaterialResource(context, caches, life, jobs),
    {
      after: ['Model', 'IsoTerrain'],
      caches: [context.overrides, caches.materials, caches.images, caches.tiledImages],
    },
  )
}

export class ProceduralMaterialResource implements Resource<ProceduralMaterialValues> {
  applied?: { key: string; readonly procedural: ProceduralMaterial }
  private readonly context: Context
  private readonly caches: Caches
  private readonly jobs: Jobs
  private image?: { source: ImageSource; pattern: string; pixels?: LoadedImage }
  private hasBall = false

  constructor(context: Context, caches: Caches, life: AbortSignal, jobs: Jobs) {
    this.context = context
    this.caches = caches
    this.jobs = jobs
    onAbort(life, () => {
      caches.noises.remove(jobs.entity)
      context.stores.Hypertexture.touch(jobs.entity)
    })
  }

  apply(values: Readonly<ProceduralMaterialValues>, changed: ReadonlySet<keyof ProceduralMaterialValues>): void {
    checkMaterial(values)
    const isRetry = changed.has('image') && !this.image?.pixels && !this.jobs.isRunning('image')
    this.updateBall()
    const source = showsImage(values) && !isHeadless(this.context.scene.getEngine()) ? values.image : null
    if (source === null) {
      this.image = undefined
      this.jobs.clear('image')
    } else if (isRetry || source !== this.image?.source || values.pattern !== this.image.pattern)
      this.load(source, values)
    if (source === null || this.image?.pixels) this.show(values)
  }

  isReady(): boolean {
    return [this.context.overrides.isReady(this.jobs.entity), this.caches.noises.isReady()].every(Boolean)
  }

  measure(): Usage {
    return { resources: this.applied ? [this.applied.procedural] : [] }
  }

  private load(source: ImageSource, values: Readonly<ProceduralMaterialValues>): void {
    const { pattern } = values
    const loadTiled = async (life: AbortSignal): Promise<LoadedImage> => {
      const [{ width, height, data }, { summariseImage }] = await Promise.all([
        loadImage(source, 'image', life),
        import('../../core/material/tiledPhoto.js'),
        loadTilingShaders(this.context.scene.getEngine()),
      ])
      return { width, height, data, summary: summariseImage({ width, height, data }) }
    }
    this.image = { source, pattern }
    this.jobs.start(
      'image',
      (signal) =>
        pattern === 'tiled'
          ? this.caches.tiledImages.get(source, signal, loadTiled)
          : this.caches.images.get(source, signal, (life) => loadImage(source, 'image', life)),
      (pixels) => {
        this.image = { source, pattern, pixels }
        this.show(values)
      },
    )
  }

  private show(values: Readonly<ProceduralMaterialValues>): void {
    const { scene, clock, overrides, stores, materialBudget } = this.context
    const { entity } = this.jobs
    const pixels = this.image?.pixels
    const key = JSON.stringify({ ...values, seed: 0, image: pixels && idOf(pixels) })
    // A material that no other entity uses is changed in place, so that tuning makes no new material.
    if (this.applied && (key === this.applied.key || this.caches.materials.rename(this.applied.key, key))) {
      if (key !== this.applied.key) this.applied.procedural.set(values, pixels)
      this.applied.key = key
    } else {
      const make = (life: AbortSignal): ProceduralMaterial => {
        const procedural = until(life, new ProceduralMaterial(scene, clock, materialBudget))
        procedural.set(values, pixels)
        return procedural
      }
      this.jobs.start(
        'procedural',
        (signal) => this.caches.materials.get(key, signal, make),
        (procedural, life) => {
          this.applied = { key, procedural }
          overrides.add(
            entity,
            'procedural',
            { applyTo: (material) => ProceduralPlugin.on(material).show(procedural), source: procedural },
            life,
          )
        },
      )
    }
    overrides.setSeed(entity, values.seed)
    stores.Hypertexture.touch(entity)
    if (this.applied && !isHeadless(scene.getEngine()))
      this.caches.noises.set(entity, this.applied.procedural, values.seed & SEED_MASK)
  }

  private updateBall(): void {
    const { stores, nodes, surfaces } = this.context
    const { entity } = this.jobs
    const needsBall = ![stores.Model, stores.IsoTerrain, stores.Hypertexture].some((store) => store.get(entity))
    if (needsBall === this.hasBall) return
    this.hasBall = needsBall
    if (!needsBall) this.jobs.clear('ball')
    else {
      this.jobs.start(
        'ball',
        (life) => nodes.hold(entity, life),
        (node, life) =>
          surfaces.add(entity, { kind: 'model', root: node, meshes: [createBall(node, life)], scale: 1 }, life),
      )
    }
  }
}
