import type { ShadowGenerator } from '@babylonjs/core/Lights/Shadows/shadowGenerator.js'
import { RenderTargetTexture } from '@babylonjs/core/Materials/Textures/renderTargetTexture.js'
import { Viewport } from '@babylonjs/core/Maths/math.viewport.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { IObserver } from '@babylonjs/core/Misc/observable.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { afterMeshesOf, boundTarget } from '../../babylon/internals.js'
import type { Size } from '../../gpu/rect.js'
import { TABLE_NAME } from '../../gpu/textures.js'
import { SHADOW_CELL } from '../lights/uniforms.js'
import { View, type ViewSource } from './view.js'

const WHOLE = new Viewport(0, 0, 1, 1)

/** The first two run passes of their own, and call `resume` if they have bound another target. */
export interface ViewListener {
  /** Just before a view draws `meshes`. */
  prepare(view: View, meshes: readonly AbstractMesh[], resume: () => void): void
  /** Just after a shadow map has drawn `meshes`. */
  castShadows(view: View, meshes: readonly AbstractMesh[], generator: ShadowGenerator, resume: () => void): void
  /** The proxy that a render target should draw in place of a mesh on its list, if any. */
  standInFor(mesh: AbstractMesh): AbstractMesh | undefined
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
        if (isCameraPending)
          this.prepare({ kind: 'camera', owner: scene.activeCamera as object, pass: 0 }, this.activeMeshes(), false)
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
    let afterMeshes: (() => void)[] = []
    const before = target.onBeforeRenderObservable.add((pass) => {
      afterMeshes = []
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
      if (!generator) this.prepare({ kind: 'target', owner: target, pass }, meshes, target.ignoreCameraViewport)
      else {
        const view = new View(
          this.scene,
          { kind: 'shadow', owner: target, pass },
          { width: SHADOW_CELL, height: SHADOW_CELL },
        )
        afterMeshes.push(() => this.listener.castShadows(view, meshes, generator, this.resumer(true, pass)))
      }
    })
    const after = afterMeshesOf(target).add(() => {
      for (const action of afterMeshes.splice(0)) action()
    })
    return [before, after]
  }

  private generatorOf(target: RenderTargetTexture): ShadowGenerator | undefined {
    const generators = this.scene.lights.flatMap((light) => [...(light.getShadowGenerators()?.values() ?? [])])
    return generators.find((generator) => generator.getShadowMap() === target) as ShadowGenerator | undefined
  }

  private activeMeshes(): AbstractMesh[] {
    const { data, length } = this.scene.getActiveMeshes()
    return data.slice(0, length)
  }

  private prepare(source: ViewSource, meshes: readonly AbstractMesh[], fillsTarget: boolean): void {
    const engine = this.scene.getEngine()
    const size = pixelsOf(fillsTarget ? WHOLE : (engine.currentViewport ?? WHOLE), {
      width: engine.getRenderWidth(),
      height: engine.getRenderHeight(),
    })
    this.listener.prepare(new View(this.scene, source, size), meshes, this.resumer(fillsTarget, source.pass))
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
