import type { ShadowGenerator } from '@babylonjs/core/Lights/Shadows/shadowGenerator.js'
import type { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import type { IObserver } from '@babylonjs/core/Misc/observable.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { requireMarchingDevice } from '../gpu/device.js'
import { unionOf } from '../gpu/rect.js'
import type { SamplingPlanner } from './budget/samplingPlanner.js'
import { ViewHooks } from './hooks/viewHooks.js'
import type { Enqueue, ViewListener } from './hooks/viewListener.js'
import { Marcher } from './marcher.js'
import type { Body, Medium } from './media/medium.js'
import { MediumProxies } from './media/mediumProxies.js'
import type { MediumProxy } from './media/mediumProxy.js'
import { Compositor } from './passes/composite/compositor.js'
import { Pipeline } from './pipeline.js'
import { castShadows } from './shadowCasting.js'
import type { View } from './view/view.js'
import type { Fog } from './view/viewFog.js'

/** Marches a world's media before each view of its scene, and has the view draw them. */
export class Renderer implements ViewListener {
  readonly proxies: MediumProxies
  readonly pipeline: Pipeline
  readonly marcher: Marcher
  private readonly scene: Scene
  private readonly planner: SamplingPlanner
  private readonly compositor: Compositor
  private readonly hooks: ViewHooks
  private readonly observers: IObserver[]
  private readonly waiting = new Map<MediumProxy, { readonly medium: Medium; show(): void }>()
  private frameIndex = 1

  constructor(scene: Scene, planner: SamplingPlanner) {
    const engine = scene.getEngine()
    requireMarchingDevice(engine)
    this.scene = scene
    this.planner = planner
    this.proxies = new MediumProxies(scene)
    this.pipeline = new Pipeline(scene)
    this.marcher = new Marcher(scene, this.proxies, this.pipeline, planner)
    this.compositor = new Compositor(scene, this.pipeline.tables)
    this.hooks = new ViewHooks(scene, this)
    this.observers = [
      engine.onResizeObservable.add(() => this.marcher.shrink()),
      engine.onContextRestoredObservable.add(() => this.marcher.shrink()),
      scene.onBeforeRenderTargetsRenderObservable.add(() => this.showCompiled(), undefined, true),
      scene.onAfterRenderObservable.add(() => {
        this.frameIndex++
        this.marcher.endFrame()
      }),
    ]
  }

  /** Whether any proxy still shows its last medium, whose shared resources must then be kept. */
  get isWaiting(): boolean {
    return this.waiting.size > 0
  }

  /** Gives a proxy its medium. While what that needs compiles, the last one stays if it can. */
  show(proxy: MediumProxy, medium: Medium, parent: TransformNode, parentFromUnit: Matrix): void {
    const shown = proxy.medium
    const show = (): void => proxy.show(medium, parent, parentFromUnit)
    const canStay = shown !== medium && shown.holdings.every((held, i) => held === medium.holdings[i])
    this.waiting.delete(proxy)
    if (this.canShow(medium) || !canStay) show()
    else this.waiting.set(proxy, { medium, show })
  }

  /** Builds the fog for the first FogVolume, whose system has loaded the class. */
  useFog(
    FroxelFog: new (scene: Scene, proxies: MediumProxies, pipeline: Pipeline, planner: SamplingPlanner) => Fog,
  ): void {
    this.pipeline.fog ??= new FroxelFog(this.scene, this.proxies, this.pipeline, this.planner)
    this.compositor.isReadyFor('fog')
  }

  remove(proxy: MediumProxy<Body>): void {
    this.waiting.delete(proxy as MediumProxy)
    this.proxies.remove(proxy)
    if (this.proxies.mists.size === 0) this.pipeline.fog?.release()
    if (!this.proxies.isEmpty) return
    this.marcher.shrink()
    this.compositor.release()
  }

  /** Whether a proxy can be drawn as it is meant to be. Throws if it never will be. */
  isReadyFor(proxy: MediumProxy): boolean {
    const { medium } = this.waiting.get(proxy) ?? proxy
    this.requireCompilable()
    return this.canShow(medium)
  }

  /** The same for the FogVolumes. */
  isFogReady(): boolean {
    this.requireCompilable()
    return [this.pipeline.fog?.isReady(), this.compositor.isReadyFor('fog')].every(Boolean)
  }

  /** Whether what all media share is compiled. */
  isReady(): boolean {
    this.hooks.update()
    this.showCompiled()
    return this.proxies.isEmpty || this.pipeline.sceneDepth.isReadyFor(this.scene.meshes)
  }

  /** Does before the first frame what would otherwise stall it. */
  async warmUp(): Promise<void> {
    if (!this.proxies.isEmpty) await this.compositor.warmUp()
    await this.marcher.warmUp()
  }

  prepare(view: View, meshes: readonly AbstractMesh[], resume: () => void): Enqueue | undefined {
    const visibleMedia = this.marcher.findVisible(view, meshes)
    const fog = this.marcher.findFog(view, meshes)
    if (visibleMedia.length === 0 && !fog) return undefined
    // A later rendering group is drawn over a cleared depth buffer, so it hides nothing.
    const groups = new Set(visibleMedia.map(({ state }) => state.renderingGroupId))
    if (fog) groups.add(fog.renderingGroupId)
    const others = meshes.filter(({ subMeshes }) => subMeshes?.length > 0)
    this.marcher.motion.watch(others)
    const result = this.marcher.march(view, visibleMedia, {
      occluders: others.filter((mesh) => groups.has(mesh.renderingGroupId)),
      region: unionOf([...visibleMedia, ...(fog ? [fog] : [])].map(({ footprint }) => footprint)),
      fog,
      frameIndex: view.kind === 'camera' ? this.frameIndex : 0,
      heatScale: this.planner.heatScale,
    })
    this.pipeline.depthWrite.renderToDepthMap(result)
    resume()
    return (queue) => this.compositor.enqueue(result, others, queue)
  }

  castShadows(view: View, meshes: readonly AbstractMesh[], generator: ShadowGenerator, resume: () => void): void {
    castShadows(this, view, meshes, generator, resume)
  }

  dispose(): void {
    for (const observer of this.observers) observer.remove()
    for (const part of [this.hooks, this.compositor, this.pipeline]) part.dispose()
  }

  private requireCompilable(): void {
    this.pipeline.programs.requireCompilable()
    this.compositor.requireCompilable()
  }

  private canShow(medium: Medium): boolean {
    const { pipeline, compositor } = this
    return [
      pipeline.canDraw(medium),
      pipeline.canShadow(medium),
      compositor.isReadyFor(medium.isosurface ? 'solid' : 'translucent'),
    ].every(Boolean)
  }

  private showCompiled(): void {
    for (const [proxy, { medium, show }] of this.waiting) {
      if (!this.canShow(medium)) continue
      this.waiting.delete(proxy)
      show()
    }
  }
}
