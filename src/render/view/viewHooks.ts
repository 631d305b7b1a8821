import type { ShadowGenerator } from '@babylonjs/core/Lights/Shadows/shadowGenerator.js'
import { RenderTargetTexture } from '@babylonjs/core/Materials/Textures/renderTargetTexture.js'
import { Viewport } from '@babylonjs/core/Maths/math.viewport.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { IObserver } from '@babylonjs/core/Misc/observable.js'
import type { RenderingManager } from '@babylonjs/core/Rendering/renderingManager.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { areActiveMeshesFrozen, boundTarget, objectRendererOf } from '../../babylon/internals.js'
import type { Size } from '../../gpu/rect.js'
import { TABLE_NAME } from '../../gpu/textures.js'
import { SHADOW_CELL } from '../lights/uniforms.js'
import type { Queued } from '../passes/composite/compositor.js'
import { View, type ViewSource } from './view.js'

const WHOLE = new Viewport(0, 0, 1, 1)

/** Adds a view's media to the queue that it draws from. */
export type Enqueue = (queue: RenderingManager) => Queued

/** The first two run passes of their own, and call `resume` if they have bound another target. */
export interface ViewListener {
  /** Just before a view draws `meshes`. */
  prepare(view: View, meshes: readonly AbstractMesh[], resume: () => void): Enqueue | undefined
  /** Just after a shadow map has drawn `meshes`. */
  castShadows(view: View, meshes: readonly AbstractMesh[], generator: ShadowGenerator, resume: () => void): void
  /** The proxy that a render target should draw in place of a mesh on its list, if any. */
  standInFor(mesh: AbstractMesh): AbstractMesh | undefined
  readonly proxyMeshes: readonly AbstractMesh[]
}

/** Calls a listener for each camera, mirror, probe, shadow map or other render target that draws the scene. */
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
    let queued: Queued | undefined
    this.observers = [
      scene.onTextureRemovedObservable.add((texture) => this.targets.delete(texture as RenderTargetTexture)),
      scene.onNewTextureAddedObservable.add((texture) => {
        if (texture.name !== TABLE_NAME) this.hasNewTextures = true
      }),
      scene.onBeforeRenderTargetsRenderObservable.add(() => this.hookNewTargets()),
      scene.onBeforeCameraRenderObservable.add(() => {
        isCameraPending = true
      }),
      scene.onAfterRenderTargetsRenderObservable.add(() => {
        if (!isCameraPending) return
        isCameraPending = false
        queued?.finish()
        const source = { kind: 'camera', owner: scene.activeCamera as object, pass: 0 } as const
        queued = this.prepare(source, this.activeMeshes(), false)?.(scene.renderingManager)
      }),
      scene.onAfterDrawPhaseObservable.add(() => {
        queued?.finish()
        queued = undefined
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
    const renderer = objectRendererOf(target)
    let afterMeshes: (() => void)[] = []
    let enqueue: Enqueue | undefined
    const before = target.onBeforeRenderObservable.add((pass) => {
      afterMeshes = []
      enqueue = undefined
      const generator = this.generatorOf(target)
      // Depth maps draw by a function of their own, and a target is not bound while it checks readiness.
      if ((target.customRenderFunction !== undefined && !generator) || !boundTarget(this.scene.getEngine())) return
      const own = target.getCustomRenderList
      const usual = target.renderList ?? this.activeMeshes()
      const listed = own?.(pass, usual, usual.length) ?? usual
      const meshes = [...new Set(listed.map((mesh) => this.listener.standInFor(mesh) ?? mesh))]
      if (meshes.some((mesh, i) => mesh !== listed[i]) || meshes.length !== listed.length) {
        target.getCustomRenderList = () => meshes
        afterMeshes.push(() => Object.assign(target, { getCustomRenderList: own }))
      }
      if (!generator)
        enqueue = this.prepare({ kind: 'target', owner: target, pass }, meshes, target.ignoreCameraViewport)
      else {
        const view = new View(
          this.scene,
          { kind: 'shadow', owner: target, pass },
          { width: SHADOW_CELL, height: SHADOW_CELL },
        )
        afterMeshes.push(() => this.listener.castShadows(view, meshes, generator, this.resumer(true, pass)))
      }
    })
    const queuing = renderer.onBeforeRenderingManagerRenderObservable.add(() => {
      const queued = enqueue?.(renderer.renderingManager)
      enqueue = undefined
      if (queued) afterMeshes.push(queued.finish)
      if (queued?.isComplete === false) target.resetRefreshCounter()
    })
    const after = renderer.onAfterRenderingManagerRenderObservable.add(() => {
      for (const action of afterMeshes.splice(0)) action()
    })
    return [before, queuing, after]
  }

  private generatorOf(target: RenderTargetTexture): ShadowGenerator | undefined {
    const generators = this.scene.lights.flatMap((light) => [...(light.getShadowGenerators()?.values() ?? [])])
    return generators.find((generator) => generator.getShadowMap() === target) as ShadowGenerator | undefined
  }

  private activeMeshes(): AbstractMesh[] {
    const { data, length } = this.scene.getActiveMeshes()
    const active = data.slice(0, length)
    if (!areActiveMeshesFrozen(this.scene)) return active
    // Media that have been added or have come into view since then are not on the list.
    const mask = this.scene.activeCamera?.layerMask ?? 0
    return [...new Set([...active, ...this.listener.proxyMeshes.filter(({ layerMask }) => layerMask & mask)])]
  }

  private prepare(source: ViewSource, meshes: readonly AbstractMesh[], fillsTarget: boolean): Enqueue | undefined {
    const engine = this.scene.getEngine()
    const size = pixelsOf(fillsTarget ? WHOLE : (engine.currentViewport ?? WHOLE), {
      width: engine.getRenderWidth(),
      height: engine.getRenderHeight(),
    })
    return this.listener.prepare(new View(this.scene, source, size), meshes, this.resumer(fillsTarget, source.pass))
  }

  /** A function that binds again what is bound now. */
  private resumer(fillsTarget: boolean, pass: number): () => void {
    const engine = this.scene.getEngine()
    const target = boundTarget(engine)
    const viewport = engine.currentViewport ?? WHOLE
    return () => {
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
}

export function pixelsOf(viewport: Size, whole: Size): Size {
  return {
    width: Math.max(Math.floor(viewport.width * whole.width), 1),
    height: Math.max(Math.floor(viewport.height * whole.height), 1),
  }
}
