import type { proceduralMaterialSchema } from '../components/proceduralMaterial.js'
import type { Image, ImageSource } from '../core/image.js'
import { checkMaterial, type ProceduralMaterialValues } from '../core/material/fields.js'
import { Coat } from '../materials/coat.js'
import { isHeadless } from '../render/device.js'
import { createBall } from './ball.js'
import type { Context } from './context.js'
import { loadImage } from './images.js'
import { type Jobs, onAbort, until } from './jobs.js'
import { idOf, Shared } from './shared.js'
import { type Resource, System, type Usage } from './system.js'

interface Caches {
  /** Entities whose values differ at most in the seed share a coat, and so a material. */
  readonly coats: Shared<string, Coat>
  readonly images: Shared<ImageSource, Promise<Image>>
}

export function proceduralMaterialSystem(context: Context): System<typeof proceduralMaterialSchema.fields, Coating> {
  const { ProceduralMaterial, Model, IsoTerrain, Hypertexture } = context.stores
  const caches: Caches = { coats: new Shared(), images: new Shared() }
  ProceduralMaterial.follow(Model, IsoTerrain, Hypertexture)
  return new System(context, ProceduralMaterial, (_eid, life, jobs) => new Coating(context, caches, life, jobs), [
    context.outfits,
    ...Object.values(caches),
  ])
}

export class Coating implements Resource<ProceduralMaterialValues> {
  worn?: { key: string; readonly coat: Coat }
  private readonly context: Context
  private readonly caches: Caches
  private readonly jobs: Jobs
  private image?: { source: ImageSource; pixels?: Image }
  private hasBall = false

  constructor(context: Context, caches: Caches, life: AbortSignal, jobs: Jobs) {
    this.context = context
    this.caches = caches
    this.jobs = jobs
    onAbort(life, () => context.stores.Hypertexture.touch(jobs.entity))
  }

  apply(values: Readonly<ProceduralMaterialValues>): void {
    checkMaterial(values)
    this.updateBall()
    const source = values.pattern === 'image' && !isHeadless(this.context.scene.getEngine()) ? values.image : null
    if (source === null) {
      this.image = undefined
      this.jobs.clear('image')
    } else if (source !== this.image?.source) this.load(source, values)
    if (source === null || this.image?.pixels) this.wear(values)
  }

  isReady(): boolean {
    return this.context.outfits.isReady(this.jobs.entity)
  }

  measure(): Usage {
    return { resources: this.worn ? [this.worn.coat] : [] }
  }

  private load(source: ImageSource, values: Readonly<ProceduralMaterialValues>): void {
    this.image = { source }
    this.jobs.start(
      'image',
      (signal) => this.caches.images.get(source, signal, (life) => loadImage(source, 'image', life)),
      (pixels) => {
        this.image = { source, pixels }
        this.wear(values)
      },
    )
  }

  private wear(values: Readonly<ProceduralMaterialValues>): void {
    const { scene, clock, outfits, stores } = this.context
    const { entity } = this.jobs
    const pixels = this.image?.pixels
    const key = JSON.stringify({ ...values, seed: 0, image: pixels && idOf(pixels) })
    // A coat that no other entity wears is changed in place, so that tuning makes no new material.
    if (this.worn && (key === this.worn.key || this.caches.coats.rename(this.worn.key, key))) {
      if (key !== this.worn.key) this.worn.coat.set(values, pixels)
      this.worn.key = key
    } else {
      const make = (life: AbortSignal): Coat => {
        const coat = until(life, new Coat(scene, clock))
        coat.set(values, pixels)
        return coat
      }
      this.jobs.start(
        'coat',
        (signal) => this.caches.coats.get(key, signal, make),
        (coat, life) => {
          this.worn = { key, coat }
          outfits.wear(entity, 'coat', coat, life)
        },
      )
    }
    outfits.setSeed(entity, values.seed)
    stores.Hypertexture.touch(entity)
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
