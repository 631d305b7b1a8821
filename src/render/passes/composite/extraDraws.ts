import type { Material } from '@babylonjs/core/Materials/material.js'
import type { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { IObserver } from '@babylonjs/core/Misc/observable.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { hide } from '../../../babylon/hiding.js'
import { ScreenQuad } from '../../media/screenQuad.js'
import type { ParticleDraw } from './transparentDraws.js'

/** Draws that are added to a camera's queue of transparent meshes for one frame, each at a distance of our choice. */
export class ExtraDraws {
  private readonly scene: Scene
  private readonly material: Material
  private readonly pool: ScreenQuad[] = []
  private readonly afterCamera: IObserver
  private readonly restorers: (() => void)[] = []
  private used = 0

  constructor(scene: Scene, material: Material) {
    this.scene = scene
    this.material = material
    this.afterCamera = scene.onAfterCameraRenderObservable.add(() => this.reset())
  }

  /** Queues a quad with the material. */
  addQuad(eye: Vector3, distance: number, renderingGroupId: number): ScreenQuad {
    this.pool[this.used] ??= createLooseQuad(this.scene, this.material)
    const quad = this.pool[this.used++]
    quad.renderingGroupId = renderingGroupId
    quad.sortAt(eye, distance)
    this.scene.renderingManager.dispatch(quad.subMeshes[0], quad, this.material)
    return quad
  }

  /** Babylon draws all particles before all transparent meshes. This has a system sorted among the meshes instead. */
  addParticles(eye: Vector3, { system, distance }: ParticleDraw): void {
    const [subMesh] = this.addQuad(eye, distance, system.renderingGroupId).subMeshes
    subMesh.render = () => {
      system.render()
      this.scene.resetCachedMaterial()
      return subMesh
    }
    this.restorers.push(hide(system), () => Reflect.deleteProperty(subMesh, 'render'))
  }

  dispose(): void {
    this.reset()
    this.afterCamera.remove()
    for (const quad of this.pool) quad.dispose()
  }

  private reset(): void {
    this.used = 0
    for (const restore of this.restorers.splice(0)) restore()
  }
}

/** A quad that is not among the scene's meshes, so that Babylon draws it only when it is queued. */
export function createLooseQuad(scene: Scene, material: Material): ScreenQuad {
  const quad = new ScreenQuad('mesoscape slice', scene)
  quad.material = material
  scene.removeMesh(quad)
  return quad
}
