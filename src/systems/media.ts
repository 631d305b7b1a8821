import type { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import type { Scene } from '@babylonjs/core/scene.js'
import type { Fields, ValuesOf } from '../core/schema.js'
import type { Shading } from '../core/shading.js'
import type { TransferStop } from '../core/transfer.js'
import { onAbort, until } from '../ecs/lifetime.js'
import { Shared } from '../ecs/shared.js'
import type { Store } from '../ecs/store.js'
import type { SystemOptions } from '../ecs/system.js'
import { type CreateResource, type Resource, System } from '../ecs/system.js'
import { isHeadless } from '../gpu/device.js'
import type { SamplingPlanner } from '../render/budget/samplingPlanner.js'
import type { Medium } from '../render/media/medium.js'
import type { MediumProxy } from '../render/media/mediumProxy.js'
import { TransferTexture } from '../render/media/transferTexture.js'
import { Renderer } from '../render/renderer.js'
import type { Context } from './context.js'

/** A world's renderer, which is built when the first medium needs it. */
export class Media {
  built?: Renderer
  private readonly scene: Scene
  private readonly planner: SamplingPlanner

  constructor(scene: Scene, planner: SamplingPlanner) {
    this.scene = scene
    this.planner = planner
  }

  get renderer(): Renderer {
    this.built ??= new Renderer(this.scene, this.planner)
    return this.built
  }

  isReady(): boolean {
    return this.built?.isReady() ?? true
  }

  dispose(): void {
    this.built?.dispose()
  }
}

/** Where one component of one entity shows its medium. */
export class MediumSlot {
  private readonly renderer: Renderer
  private readonly entity: number
  private proxy?: MediumProxy

  constructor(media: Media, entity: number, life: AbortSignal) {
    this.renderer = media.renderer
    this.entity = entity
    onAbort(life, () => this.hide())
  }

  show(medium: Medium, parent: TransformNode, parentFromUnit: Matrix): void {
    this.proxy ??= this.renderer.proxies.add(this.entity, medium)
    this.renderer.show(this.proxy, medium, parent, parentFromUnit)
  }

  /** Shows in place of meshes until `life` aborts. */
  replace(meshes: readonly AbstractMesh[], life: AbortSignal): void {
    if (this.proxy) onAbort(life, this.renderer.proxies.replace(this.proxy, meshes))
  }

  hide(): void {
    if (this.proxy) this.renderer.remove(this.proxy)
    this.proxy = undefined
  }

  isReady(): boolean {
    return !this.proxy || this.renderer.isReadyFor(this.proxy)
  }
}

/** Transfer tables, which all the media of a world share. */
export class Transfers extends Shared<string, TransferTexture> {
  of(
    scene: Scene,
    stops: readonly TransferStop[],
    range: readonly [number, number],
    { shading }: Pick<Shading, 'shading'>,
    signal: AbortSignal,
  ): TransferTexture {
    const isShaded = shading === 'phong'
    return this.get(JSON.stringify([stops, range, isShaded]), signal, (life) =>
      until(life, new TransferTexture(scene, stops, range, isShaded)),
    )
  }
}

/** A system for a marched component. On an engine that draws nothing, its entities have no resources. */
export function mediumSystem<F extends Fields>(
  context: Context,
  media: Media,
  store: Store<F>,
  create: CreateResource<Resource<ValuesOf<F>>>,
  { after, caches = [] }: SystemOptions,
): System<F> {
  const sweep = (isLast = false): void => {
    if (isLast || !media.built?.isWaiting) for (const cache of caches) cache.sweep()
  }
  const options = { after, caches: [{ sweep }] }
  return new System(context, store, isHeadless(context.scene.getEngine()) ? () => ({ apply() {} }) : create, options)
}
