import type { Light } from '@babylonjs/core/Lights/light.js'
import type { ShadowGenerator } from '@babylonjs/core/Lights/Shadows/shadowGenerator.js'
import type { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import type { IObserver } from '@babylonjs/core/Misc/observable.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { depthRendererOf } from '../babylon/internals.js'
import { requireMarchingDevice } from '../gpu/device.js'
import { drawInto } from '../gpu/drawState.js'
import type { Medium } from './media/medium.js'
import { MediumProxy } from './media/mediumProxy.js'
import { isScreenQuad, ScreenQuad } from './media/screenQuad.js'
import { Compositor } from './passes/composite/compositor.js'
import { depthMapStorage, shadowMapStorage } from './passes/depthWritePass.js'
import type { SampleCount } from './passes/sampleCountPass.js'
import { type MarchOptions, Pipeline } from './pipeline.js'
import { unionOf } from './view/footprint.js'
import { TemporalHistories } from './view/temporalHistory.js'
import { layOutTiles, type Sampling, type TileResult, type VisibleMedium } from './view/tiles.js'
import { View } from './view/view.js'
import { pixelsOf, ViewHooks, type ViewListener } from './view/viewHooks.js'
import { sight } from './view/visibleMedia.js'

/** Decides how finely to march the media that show, and learns what that took. */
export interface SamplingPlanner {
  /** The samples per ray that show as white, or 0 for no heat map. */
  readonly heatScale: number
  plan(view: View, visibleMedia: readonly VisibleMedium[]): Sampling[]
  /** A few rays of each, to learn their cost from; or none if the budget could not be affected. */
  planWarmUp(view: View, visibleMedia: readonly VisibleMedium[]): Sampling[] | undefined
  learn(counts: readonly SampleCount[]): void
  endFrame(): void
}

/** Marches the media before each view of a scene, and has the view draw them. */
export class Renderer implements ViewListener {
  /** The proxy that a mirror or other render target draws in place of each hidden mesh. */
  readonly standIns = new Map<AbstractMesh, AbstractMesh>()
  readonly pipeline: Pipeline
  readonly compositor: Compositor

  private readonly scene: Scene
  private readonly planner: SamplingPlanner
  private readonly hooks: ViewHooks
  private readonly observers: IObserver[]
  private readonly proxies = new Map<AbstractMesh, MediumProxy>()
  private readonly histories = new TemporalHistories()
  /** The lights that have shone on media that take shadows, this frame. */
  private shining = new Set<Light>()
  private frameIndex = 0
  private counts?: Promise<SampleCount[]>[]

  constructor(scene: Scene, planner: SamplingPlanner) {
    const engine = scene.getEngine()
    requireMarchingDevice(engine)
    this.scene = scene
    this.planner = planner
    this.pipeline = new Pipeline(scene)
    this.compositor = new Compositor(scene, () => this.pipeline.march.target.textures)
    this.hooks = new ViewHooks(scene, this)
    this.observers = [
      engine.onResizeObservable.add(() => this.shrink()),
      engine.onContextRestoredObservable.add(() => this.shrink()),
      scene.onAfterRenderObservable.add(() => this.endFrame()),
    ]
  }

  add(entity: number, medium: Medium): MediumProxy {
    const proxy = new MediumProxy(entity, medium, new ScreenQuad(`mesoscape medium ${entity}`, this.scene))
    this.proxies.set(proxy.mesh, proxy)
    return proxy
  }

  /** Gives a proxy its medium, and starts compiling what that needs. */
  show(proxy: MediumProxy, medium: Medium, parent: TransformNode, parentFromUnit: Matrix): void {
    proxy.show(medium, parent, parentFromUnit)
    proxy.mesh.material = this.compositor.materialFor(medium)
    this.pipeline.canDraw(medium)
  }

  remove({ mesh }: MediumProxy): void {
    this.proxies.delete(mesh)
    mesh.dispose()
    if (this.proxies.size === 0) this.shrink()
  }

  isReadyForScene(): boolean {
    this.hooks.hookNewTargets()
    if (this.proxies.size === 0) return true
    return [
      this.compositor.isReady(),
      this.pipeline.depth.isReadyFor(this.scene.meshes.filter((mesh) => !isScreenQuad(mesh))),
    ].every(Boolean)
  }

  /** Learns, before the first frame, what the active camera's media cost and which shadows fall on them. */
  async warmUp(): Promise<void> {
    const { scene } = this
    const camera = scene.activeCamera
    if (!camera) return
    const engine = scene.getEngine()
    scene.updateTransformMatrix(true)
    const view = new View(
      scene,
      { kind: 'camera', owner: camera, pass: 0 },
      pixelsOf(camera.viewport, { width: engine.getRenderWidth(), height: engine.getRenderHeight() }),
    )
    const visibleMedia = this.sight(view, [...this.proxies.keys()])
    this.pipeline.shadows.reserve(this.shining)
    const samplings = this.planner.planWarmUp(view, visibleMedia)
    if (!samplings) return
    const layout = layOutTiles(visibleMedia, samplings, engine.getCaps().maxTextureSize, 0)
    this.pipeline.run(view, layout, {
      occluders: [],
      region: unionOf(visibleMedia.map(({ footprint }) => footprint)),
      frameIndex: 0,
      heatScale: 0,
    })
    for (const { history } of visibleMedia) history.forget()
    this.planner.learn(
      await this.pipeline.sampleCount.countExactly(layout.tiles, this.pipeline.march.target.textures[1]),
    )
  }

  /** The field evaluations in all the views that `render` draws. */
  async countSamples(render: () => void): Promise<number> {
    const pending: Promise<SampleCount[]>[] = []
    this.counts = pending
    try {
      render()
    } finally {
      this.counts = undefined
    }
    const counts = (await Promise.all(pending)).flat()
    this.planner.learn(counts)
    return counts.reduce((sum, [, samples]) => sum + samples, 0)
  }

  standInFor(mesh: AbstractMesh): AbstractMesh | undefined {
    return this.standIns.get(mesh)
  }

  prepare(view: View, meshes: readonly AbstractMesh[], resume: () => void): void {
    this.compositor.clear()
    const visibleMedia = this.sight(view, meshes)
    if (visibleMedia.length === 0) return
    // A later rendering group is drawn over a cleared depth buffer, so it hides nothing.
    const groups = new Set(visibleMedia.map(({ proxy }) => proxy.mesh.renderingGroupId))
    const results = this.march(view, visibleMedia, {
      occluders: meshes.filter((mesh) => groups.has(mesh.renderingGroupId) && !isScreenQuad(mesh)),
      region: unionOf(visibleMedia.map(({ footprint }) => footprint)),
      frameIndex: view.kind === 'camera' ? this.frameIndex + 1 : 0,
      heatScale: this.planner.heatScale,
    })
    this.compositor.arrange(view, results, meshes)
    this.joinDepthMap(view, results)
    resume()
  }

  castShadows(view: View, meshes: readonly AbstractMesh[], generator: ShadowGenerator, resume: () => void): void {
    const { shadows, depth, depthWrite, programs } = this.pipeline
    const visibleMedia = this.sight(
      view,
      meshes.filter((mesh) => this.proxies.get(mesh)?.medium.isosurface),
    )
    const isWanted = shadows.wants(generator) && programs.isReady('shadowCell')
    if (visibleMedia.length === 0 && !isWanted) return
    const engine = this.scene.getEngine()
    const writesColor = engine.getColorWrite()
    engine.setColorWrite(true)
    const results = this.march(view, visibleMedia, {
      occluders: isWanted ? meshes.filter((mesh) => !isScreenQuad(mesh)) : [],
      region: { x: 0, y: 0, width: view.width, height: view.height, nearest: view.near, farthest: view.far },
      frameIndex: 0,
      heatScale: 0,
      stampsAll: isWanted,
    })
    if (isWanted) shadows.store(view, generator, depth.texture)
    engine.setColorWrite(writesColor)
    resume()
    depthWrite.render(view, results, shadowMapStorage(view, generator))
  }

  dispose(): void {
    for (const observer of this.observers) observer.remove()
    for (const part of [this.hooks, this.compositor, this.pipeline]) part.dispose()
  }

  private sight(view: View, meshes: readonly AbstractMesh[]): VisibleMedium[] {
    const historyOf = this.histories.renew(view)
    const visibleMedia = meshes.flatMap((mesh) => {
      const proxy = this.proxies.get(mesh)
      return (proxy && this.pipeline.canDraw(proxy.medium) && sight(view, proxy, historyOf)) || []
    })
    for (const { proxy, lighting } of visibleMedia)
      if (proxy.receivesShadows) for (const light of lighting.direct) this.shining.add(light)
    return visibleMedia
  }

  private march(view: View, visibleMedia: readonly VisibleMedium[], options: MarchOptions): TileResult[] {
    const { sampleCount, march } = this.pipeline
    const layout = layOutTiles(
      visibleMedia,
      this.planner.plan(view, visibleMedia),
      this.scene.getEngine().getCaps().maxTextureSize,
      options.frameIndex,
    )
    const results = this.pipeline.run(view, layout, options)
    if (results.length === 0) return results
    if (this.counts) this.counts.push(sampleCount.countExactly(layout.tiles, march.target.textures[1]))
    else sampleCount.add(layout.tiles, march.target.textures[1])
    return results
  }

  /** Adds the opaque media to the depth map that Babylon has just drawn of all a camera's meshes, if it has. */
  private joinDepthMap(view: View, results: readonly TileResult[]): void {
    const renderer = depthRendererOf(this.scene, view.owner)
    const map = renderer?.getDepthMap()
    const opaque = results.filter(({ tile }) => tile.medium.isosurface)
    if (!renderer?.enabled || map?.refreshRate !== 1 || map.renderList || opaque.length === 0) return
    drawInto(this.scene.getEngine(), map.renderTarget, () =>
      this.pipeline.depthWrite.render(view, opaque, depthMapStorage(view, renderer)),
    )
  }

  private endFrame(): void {
    this.frameIndex++
    this.planner.endFrame()
    this.pipeline.resolve.endFrame()
    this.pipeline.shadows.reserve(this.shining)
    this.shining = new Set()
    void this.pipeline.sampleCount.read().then((counts) => this.planner.learn(counts))
  }

  private shrink(): void {
    this.compositor.clear()
    this.pipeline.shrink()
  }
}
