import type { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { MarchRenderer, type SamplingPlanner } from '../render/marchRenderer.js'
import type { Medium } from '../render/medium.js'
import type { MediumProxy } from '../render/mediumProxy.js'
import { onAbort } from './jobs.js'
import { areMeshesReady } from './surfaces.js'

/** A world's marching pipeline, which is built when the first medium needs it. */
export class Media {
  private readonly scene: Scene
  private readonly plan: SamplingPlanner
  private built?: MarchRenderer

  constructor(scene: Scene, plan: SamplingPlanner) {
    this.scene = scene
    this.plan = plan
  }

  get renderer(): MarchRenderer {
    this.built ??= new MarchRenderer(this.scene, this.plan)
    return this.built
  }

  isReady(): boolean {
    return this.built?.isReadyForScene() ?? true
  }

  async countSamples(render: () => void): Promise<number> {
    return this.built?.countSamples(render) ?? 0
  }

  dispose(): void {
    this.built?.dispose()
  }
}

/** Where one component of one entity shows its medium. */
export class MediumSlot {
  private readonly renderer: MarchRenderer
  private readonly entity: number
  private proxy?: MediumProxy

  constructor(media: Media, entity: number, life: AbortSignal) {
    this.renderer = media.renderer
    this.entity = entity
    onAbort(life, () => this.hide())
  }

  /** Returns the mesh that stands for the medium in the scene. */
  show(medium: Medium, parent: TransformNode, parentFromUnit: Matrix): AbstractMesh {
    this.proxy ??= this.renderer.add(this.entity, medium)
    this.proxy.show(medium, parent, parentFromUnit)
    return this.proxy.mesh
  }

  hide(): void {
    if (this.proxy) this.renderer.remove(this.proxy)
    this.proxy = undefined
  }

  isReady(): boolean {
    if (!this.proxy) return true
    return [this.renderer.isReadyFor(this.proxy.medium), areMeshesReady([this.proxy.mesh])].every(Boolean)
  }
}
