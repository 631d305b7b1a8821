import type { Light } from '@babylonjs/core/Lights/light.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { camerasOf } from '../babylon/cameras.js'
import { unionOf } from '../gpu/rect.js'
import type { SamplingPlanner } from './budget/samplingPlanner.js'
import { pixelsOf } from './hooks/boundView.js'
import { LightChooser } from './lights/lightChooser.js'
import type { Lighting } from './lights/lighting.js'
import type { MediumProxies } from './media/mediumProxies.js'
import type { MarchOptions, Pipeline } from './pipeline.js'
import { Rehearsal } from './rehearsal.js'
import { SceneMotion } from './view/sceneMotion.js'
import { TemporalHistories } from './view/temporalHistory.js'
import type { LayoutLimits, MarchedView } from './view/tiles.js'
import { layOutTiles } from './view/tiles.js'
import { View } from './view/view.js'
import type { VisibleFog } from './view/viewFog.js'
import type { VisibleMedium } from './view/visibleMedia.js'
import { findInView } from './view/visibleMedia.js'

/** Finds the media of a view, gives each its share of the budget, and runs the passes on them. */
export class Marcher {
  readonly motion = new SceneMotion()
  private readonly scene: Scene
  private readonly proxies: MediumProxies
  private readonly pipeline: Pipeline
  private readonly planner: SamplingPlanner
  private readonly rehearsal: Rehearsal
  private readonly histories = new TemporalHistories()
  /** The lights that have shone this frame on media that take shadows. */
  private shining = new Set<Light>()
  private isCounting = false
  /** The froxels that FogVolumes have filled while it has been counting. */
  private froxelCount = 0

  constructor(scene: Scene, proxies: MediumProxies, pipeline: Pipeline, planner: SamplingPlanner) {
    this.scene = scene
    this.proxies = proxies
    this.pipeline = pipeline
    this.planner = planner
    this.rehearsal = new Rehearsal(scene, pipeline)
  }

  /** The media among `meshes` that show in a view, and whose shaders are ready. */
  findVisible(view: View, meshes: readonly AbstractMesh[]): VisibleMedium[] {
    const historyOf = this.histories.renew(view, this.motion.isStirring)
    const lights = new LightChooser(this.scene, view)
    const visibleMedia: VisibleMedium[] = []
    const shadowed = new Set<Lighting>()
    for (const mesh of meshes) {
      const proxy = this.proxies.get(mesh)
      const visible = proxy && this.pipeline.canDraw(proxy.medium) && findInView(view, proxy, lights, historyOf)
      if (!visible) continue
      visibleMedia.push(visible)
      if (visible.state.receivesShadows) shadowed.add(visible.lighting)
    }
    for (const { direct } of shadowed) for (const light of direct) this.shining.add(light)
    return visibleMedia
  }

  /** The heat map is of rays, so it leaves the fog out. */
  findFog(view: View, meshes: readonly AbstractMesh[]): VisibleFog | undefined {
    const fog = this.planner.heatScale > 0 ? undefined : this.pipeline.fog?.findVisible(view, meshes)
    for (const light of fog?.casting ?? []) this.shining.add(light)
    return fog
  }

  march(view: View, visibleMedia: readonly VisibleMedium[], options: MarchOptions): MarchedView {
    const { pipeline } = this
    const layout = this.planner.plan(view, visibleMedia, this.limitsAt(options.frameIndex), options.fog?.request)
    if (this.isCounting && options.fog)
      for (const [, part] of options.fog.request.figuresAt(layout.fogQuality ?? 1)) this.froxelCount += part.samples
    const result = pipeline.run(view, layout, options)
    if (visibleMedia.length > 0) pipeline.sampleCount.add(layout.tiles, result.marched.depths)
    return result
  }

  /** Measures, before the first frame, what the active camera's media cost, and finds the shadows that fall on them. */
  async warmUp(): Promise<void> {
    const { scene, pipeline, planner } = this
    const camera = scene.activeCamera ?? camerasOf(scene).at(0)
    if (!camera) return
    const engine = scene.getEngine()
    scene.setTransformMatrix(camera.getViewMatrix(), camera.getProjectionMatrix(true))
    const size = pixelsOf(camera.viewport, { width: engine.getRenderWidth(), height: engine.getRenderHeight() })
    const view = new View(scene, { kind: 'camera', owner: camera, pass: 0 }, size)
    const visibleMedia = this.findVisible(view, this.proxies.meshes)
    this.findFog(view, this.proxies.meshes)
    pipeline.shadows.reserve(this.shining)
    this.rehearsal.run(view, this.proxies)
    const samplings = planner.planWarmUp(view, visibleMedia)
    if (!samplings) return
    const layout = layOutTiles(view, visibleMedia, samplings, this.limitsAt(0))
    const region = unionOf(visibleMedia.map(({ footprint }) => footprint))
    const { marched } = pipeline.run(view, layout, { occluders: [], region, frameIndex: 0, heatScale: 0 })
    for (const { history } of visibleMedia) history.forget()
    planner.record(await pipeline.sampleCount.countExactly(layout.tiles, marched.depths))
  }

  /** The field evaluations in all the views that `render` draws. */
  async countSamples(render: () => void): Promise<number> {
    this.isCounting = true
    this.froxelCount = 0
    const counting = this.pipeline.sampleCount.countDuring(render)
    const { froxelCount } = this
    this.isCounting = false
    const counts = await counting
    this.planner.record(counts)
    return counts.reduce((sum, [, samples]) => sum + samples, froxelCount)
  }

  endFrame(): void {
    const { pipeline, planner } = this
    planner.endFrame()
    this.motion.endFrame()
    pipeline.resolve.endFrame()
    pipeline.tables.endFrame()
    pipeline.fog?.endFrame()
    pipeline.shadows.reserve(this.shining)
    this.shining = new Set()
    void pipeline.sampleCount.read().then((counts) => planner.record(counts))
  }

  /** Gives back the targets' memory, as after a change of size or of device. */
  shrink(): void {
    this.pipeline.shrink()
    this.rehearsal.reset()
  }

  private limitsAt(frameIndex: number): LayoutLimits {
    return { maxSide: this.scene.getEngine().getCaps().maxTextureSize, frameIndex }
  }
}
