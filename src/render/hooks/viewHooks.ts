import type { FrameGraphObjectRendererTask } from '@babylonjs/core/FrameGraph/Tasks/Rendering/objectRendererTask.js'
import { RenderTargetTexture } from '@babylonjs/core/Materials/Textures/renderTargetTexture.js'
import type { IObserver } from '@babylonjs/core/Misc/observable.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { colorTasksOf } from '../../babylon/cameras.js'
import { entryOf } from '../../core/collections.js'
import { TABLE_NAME } from '../../gpu/textures.js'
import type { MediumProxies } from '../media/mediumProxies.js'
import { hookedProxiesOf } from '../shadowCasting.js'
import { hookCameras } from './cameraHooks.js'
import { hookTarget, hookTask } from './rendererHooks.js'
import type { ViewListener } from './viewListener.js'

/** Keeps a listener hooked into every camera, render target and frame graph task that draws the scene. */
export class ViewHooks {
  private readonly scene: Scene
  private readonly listener: ViewListener
  private readonly observers: IObserver[]
  private readonly targets = new Map<RenderTargetTexture, IObserver[]>()
  private readonly tasks = new Map<FrameGraphObjectRendererTask, IObserver[]>()
  private readonly hooked: Set<MediumProxies>
  private hasNewTextures = true

  constructor(scene: Scene, listener: ViewListener) {
    this.scene = scene
    this.listener = listener
    this.hooked = hookedProxiesOf(scene).add(listener.proxies)
    this.observers = [
      scene.onTextureRemovedObservable.add((texture) => this.targets.delete(texture as RenderTargetTexture)),
      scene.onNewTextureAddedObservable.add((texture) => {
        if (texture.name !== TABLE_NAME) this.hasNewTextures = true
      }),
      scene.onBeforeRenderTargetsRenderObservable.add(() => this.update()),
      ...hookCameras(scene, listener),
    ]
  }

  /** Hooks the targets and the tasks that are new. */
  update(): void {
    const { scene, listener, targets, tasks } = this
    const drawing = colorTasksOf(scene)
    for (const task of drawing) entryOf(tasks, task, () => hookTask(scene, listener, task))
    for (const [task, observers] of tasks) {
      if (drawing.includes(task)) continue
      for (const observer of observers) observer.remove()
      tasks.delete(task)
    }
    for (const texture of this.hasNewTextures ? scene.textures : [])
      if (texture instanceof RenderTargetTexture) entryOf(targets, texture, () => hookTarget(scene, listener, texture))
    this.hasNewTextures = false
  }

  dispose(): void {
    this.hooked.delete(this.listener.proxies)
    for (const observer of [this.observers, ...this.targets.values(), ...this.tasks.values()].flat()) observer.remove()
    this.targets.clear()
    this.tasks.clear()
  }
}
