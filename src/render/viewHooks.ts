import { RenderTargetTexture } from '@babylonjs/core/Materials/Textures/renderTargetTexture.js'
import { Viewport } from '@babylonjs/core/Maths/math.viewport.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { IObserver } from '@babylonjs/core/Misc/observable.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { boundTarget } from './engineInternals.js'
import { View } from './view.js'

const WHOLE = new Viewport(0, 0, 1, 1)

export interface ViewListener {
  /** Runs passes of its own for a view that will draw `meshes`, and says whether it bound another target. */
  prepare(view: View, meshes: readonly AbstractMesh[]): boolean
  /** The proxy that a render target should draw in place of a mesh on its list, if any. */
  standInFor(mesh: AbstractMesh): AbstractMesh | undefined
}

/** Calls a listener just before each camera, mirror, probe or other render target draws the scene. */
export class ViewHooks {
  private readonly scene: Scene
  private readonly listener: ViewListener
  private readonly observers: IObserver[]
  private readonly targets = new Map<RenderTargetTexture, IObserver[]>()
  private hasNewTextures = true

  constructor(scene: Scene, listener: ViewListener) {
    this.scene = scene
    this.listener = listener
    // The scene announces its render targets once a frame and once more per camera; only the latter is a view.
    let isCameraPending = false
    this.observers = [
      scene.onNewTextureAddedObservable.add(() => {
        this.hasNewTextures = true
      }),
      scene.onTextureRemovedObservable.add((texture) => this.targets.delete(texture as RenderTargetTexture)),
      scene.onBeforeRenderTargetsRenderObservable.add(() => this.hookNewTargets()),
      scene.onBeforeCameraRenderObservable.add(() => {
        isCameraPending = true
      }),
      scene.onAfterRenderTargetsRenderObservable.add(() => {
        if (isCameraPending) this.interrupt(this.activeMeshes(), false, 0)
        isCameraPending = false
      }),
    ]
  }

  hookNewTargets(): void {
    if (!this.hasNewTextures) return
    this.hasNewTextures = false
    for (const texture of this.scene.textures) {
      if (texture instanceof RenderTargetTexture && !this.targets.has(texture))
        this.targets.set(texture, this.hook(texture))
    }
  }

  dispose(): void {
    for (const observer of [...this.observers, ...[...this.targets.values()].flat()]) observer.remove()
    this.targets.clear()
  }

  private hook(target: RenderTargetTexture): IObserver[] {
    let restoreList: (() => void) | undefined
    const before = target.onBeforeRenderObservable.add((pass) => {
      // Shadow and depth maps draw by a function of their own, and a target is not bound while it checks readiness.
      if (target.customRenderFunction !== undefined || !boundTarget(this.scene.getEngine())) return
      const own = target.getCustomRenderList
      const usual = target.renderList ?? this.activeMeshes()
      const listed = own?.(pass, usual, usual.length) ?? usual
      const meshes = [...new Set(listed.map((mesh) => this.listener.standInFor(mesh) ?? mesh))]
      if (meshes.some((mesh, i) => mesh !== listed[i]) || meshes.length !== listed.length) {
        target.getCustomRenderList = () => meshes
        restoreList = () => {
          target.getCustomRenderList = own
        }
      }
      this.interrupt(meshes, target.ignoreCameraViewport, pass)
    })
    const after = target.onAfterRenderObservable.add(() => {
      restoreList?.()
      restoreList = undefined
    })
    return [before, after]
  }

  private activeMeshes(): AbstractMesh[] {
    const { data, length } = this.scene.getActiveMeshes()
    return data.slice(0, length)
  }

  private interrupt(meshes: readonly AbstractMesh[], fillsTarget: boolean, pass: number): void {
    const engine = this.scene.getEngine()
    const target = boundTarget(engine)
    const viewport = engine.currentViewport ?? WHOLE
    const { width, height } = fillsTarget ? WHOLE : viewport
    const pixels = (share: number, whole: number): number => Math.max(Math.floor(share * whole), 1)
    const view = new View(this.scene, pixels(width, engine.getRenderWidth()), pixels(height, engine.getRenderHeight()))
    if (!this.listener.prepare(view, meshes)) return

    engine.setViewport(viewport)
    if (!target) engine.restoreDefaultFramebuffer(true)
    else
      engine.bindFramebuffer(
        target,
        target.isCube ? pass : 0,
        undefined,
        undefined,
        fillsTarget,
        0,
        target.isCube ? 0 : pass,
      )
    this.scene.resetCachedMaterial()
  }
}
