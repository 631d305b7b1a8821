import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { unionOf } from '../../../gpu/rect.js'
import type { SamplingPlanner } from '../../budget/samplingPlanner.js'
import { ShadowAtlas } from '../../lights/shadowAtlas.js'
import type { MediumProxies } from '../../media/mediumProxies.js'
import type { MediumProxy } from '../../media/mediumProxy.js'
import type { Pipeline } from '../../pipeline.js'
import type { View } from '../../view/view.js'
import type { Fog, VisibleFog } from '../../view/viewFog.js'
import { locate } from '../../view/visibleMedia.js'
import { lightsOfFog } from './fogLights.js'
import { FogPass } from './fogPass.js'
import { FogReaders } from './fogReaders.js'
import { requestGrid } from './fogSampling.js'
import { FogShadowPass } from './fogShadowPass.js'
import { FroxelGrid } from './froxelGrid.js'
import type { Mist, VisibleMist } from './mist.js'
import { isLit } from './mist.js'

/** All of a world's FogVolumes. Each view gets one grid of them. */
export class FroxelFog implements Fog {
  private readonly scene: Scene
  private readonly pipeline: Pipeline
  private readonly planner: SamplingPlanner
  private readonly mists: ReadonlyMap<AbstractMesh, MediumProxy<Mist>>
  private readonly pass: FogPass
  private readonly readers: FogReaders

  constructor(scene: Scene, { mists }: MediumProxies, pipeline: Pipeline, planner: SamplingPlanner) {
    this.scene = scene
    this.pipeline = pipeline
    this.planner = planner
    this.mists = mists
    this.pass = new FogPass(scene, pipeline)
    this.readers = new FogReaders(scene)
  }

  get bytes(): number {
    return this.pass.bytes
  }

  isReady(): boolean {
    const { programs } = this.pipeline
    const shadowing = this.mayBeShadowed ? [FogShadowPass.source, ...ShadowAtlas.sources] : []
    return [programs.compile([...FogPass.sources, this.pass.lightProgram, ...shadowing]), this.readers.isReady()].every(
      Boolean,
    )
  }

  findVisible(view: View, meshes: readonly AbstractMesh[]): VisibleFog | undefined {
    const { scene, pipeline, planner } = this
    const located = meshes.flatMap((mesh) => {
      const proxy = this.mists.get(mesh)
      return (proxy && proxy.medium.values.density !== 0 && locate(view, proxy)) || []
    })
    const solid = located.filter(({ medium }) => medium.values.density > 0)
    if (solid.length === 0 || !pipeline.programs.compile(FogPass.sources)) return undefined
    const whole = unionOf(solid.map((each) => each.footprint))
    const footprint = { ...whole, farthest: Math.min(whole.farthest, view.far) }
    const limits = {
      samples: planner.limit,
      maxSide: scene.getEngine().getCaps().maxTextureSize,
      rateOf: planner.rateOf,
    }
    const request = requestGrid(view, located, footprint, limits)
    const lights = lightsOfFog(scene, view, solid)
    const renderingGroupId = Math.max(...solid.map(({ proxy }) => proxy.mesh.renderingGroupId))
    return {
      footprint,
      request,
      casting: lights.casting,
      renderingGroupId,
      render: (quality, sceneDepth, frameIndex) => {
        const grid = request.gridAt(quality)
        const isShadowed =
          pipeline.shadows.holdsAny(lights.casting) && pipeline.programs.compile([FogShadowPass.source])
        const mists = located.filter((mist) => grid.countIn(mist.footprint) > 0)
        const sums = this.pass.render({ view, grid, mists, lights, isShadowed, sceneDepth, frameIndex })
        return this.readers.viewOf(view, grid, sums, renderingGroupId)
      },
    }
  }

  rehearse(view: View): void {
    const [proxy] = this.mists.values()
    if (!proxy || !this.isReady()) return
    const footprint = { x: 0, y: 0, width: 1, height: 1, nearest: 1, farthest: 2 }
    const mist: VisibleMist = { proxy, medium: proxy.medium, box: proxy.box, eyeFromUnit: view.eyeFromWorld, footprint }
    this.pass.render({
      ...{ view, mists: [mist], isShadowed: this.mayBeShadowed, frameIndex: 0 },
      grid: new FroxelGrid(footprint, 1, 8, 1),
      lights: lightsOfFog(this.scene, view, []),
      sceneDepth: this.pipeline.sceneDepth.texture,
    })
  }

  endFrame(): void {
    this.pass.shadowPass.endFrame()
  }

  release(): void {
    this.pass.release()
  }

  private get mayBeShadowed(): boolean {
    return this.pipeline.hasShadows && [...this.mists.values()].some(({ medium }) => isLit(medium))
  }
}
