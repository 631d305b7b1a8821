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
import { areMeshesReady } from '../ecs/surfaces.js'
import { type CreateResource, type Resource, System } from '../ecs/system.js'
import { isHeadless } from '../gpu/device.js'
import { TransferTexture } from '../gpu/textures.js'
import type { Medium } from '../render/media/medium.js'
import type { MediumProxy } from '../render/media/mediumProxy.js'
import { Renderer, type SamplingPlanner } from '../render/renderer.js'
import type { Context } from './context.js'

/** A world's marching pipeline, which is built when the first medium needs it. */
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
    return this.built?.isReadyForScene() ?? true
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
    this.proxy ??= this.renderer.add(this.entity, medium)
    this.renderer.show(this.proxy, medium, parent, parentFromUnit)
  }

  /** Shows in place of meshes until `life` aborts. An empty layer mask hides them, and leaves them to picking and collisions. */
  replace(meshes: readonly AbstractMesh[], life: AbortSignal): void {
    const { proxy, renderer } = this
    if (!proxy) return
    proxy.hidden = meshes
    for (const mesh of meshes) {
      const { layerMask, renderingGroupId } = mesh
      Object.assign(proxy.mesh, { layerMask, renderingGroupId })
      mesh.layerMask = 0
      renderer.standIns.set(mesh, proxy.mesh)
      onAbort(life, () => {
        renderer.standIns.delete(mesh)
        if (mesh.layerMask === 0) mesh.layerMask = layerMask
      })
    }
  }

  hide(): void {
    if (this.proxy) this.renderer.remove(this.proxy)
    this.proxy = undefined
  }

  isReady(): boolean {
    if (!this.proxy) return true
    return [this.renderer.pipeline.programs.areAllReady(), areMeshesReady([this.proxy.mesh])].every(Boolean)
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
  store: Store<F>,
  create: CreateResource<Resource<ValuesOf<F>>>,
  caches: object,
): System<F> {
  return new System(
    context,
    store,
    isHeadless(context.scene.getEngine()) ? () => ({ apply() {} }) : create,
    Object.values(caches),
  )
}
