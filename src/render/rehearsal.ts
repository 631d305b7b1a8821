import { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { keyOfProgram } from '../gpu/programs.js'
import { lightingOf } from './lights/lighting.js'
import { litProgramOf } from './lights/litProgram.js'
import type { MediumProxies } from './media/mediumProxies.js'
import type { Pipeline } from './pipeline.js'
import { TemporalHistory } from './view/temporalHistory.js'
import { layOutTiles } from './view/tiles.js'
import { View } from './view/view.js'
import { stateOf } from './view/visibleMedia.js'

const FOOTPRINT = { x: 0, y: 0, width: 2, height: 2, nearest: 1, farthest: 2 }

/**
 * Draws a few rays with each marching program that the scene's media need, whether or not they are in view. WebGPU, and many
 * WebGL drivers, finish compiling a program only at its first draw, which would otherwise stall a frame.
 */
export class Rehearsal {
  private readonly scene: Scene
  private readonly pipeline: Pipeline
  private readonly done = new Set<string>()

  constructor(scene: Scene, pipeline: Pipeline) {
    this.scene = scene
    this.pipeline = pipeline
  }

  /** Has the next run draw with every program again. */
  reset(): void {
    this.done.clear()
  }

  run(camera: View, proxies: MediumProxies): void {
    const { scene, pipeline, done } = this
    const view = new View(
      scene,
      { kind: 'target', owner: this, pass: 0 },
      { width: camera.width, height: camera.height },
    )
    const lighting = lightingOf(scene, view, [])
    const fogKey = `fog ${pipeline.hasShadows} ${lighting.lamps?.hasCaveLight}`
    if (proxies.mists.size > 0 && !done.has(fogKey)) pipeline.fog?.rehearse(view)
    if (proxies.mists.size > 0) done.add(fogKey)
    for (const proxy of proxies.all) {
      const { program, shadowedProgram, hull, isosurface, cost } = proxy.medium
      for (const each of pipeline.mayShadow(proxy.medium) ? [program, shadowedProgram] : [program]) {
        const key = `${keyOfProgram(litProgramOf(scene, each))} ${Boolean(hull)}`
        if (done.has(key) || !pipeline.canDraw(proxy.medium) || !pipeline.programs.compile([each])) continue
        done.add(key)
        const visible = {
          ...{ proxy, lighting, box: proxy.box, footprint: FOOTPRINT, pixelSize: 1, history: new TemporalHistory() },
          medium: { ...proxy.medium, program: each, jitter: 'pixels' as const },
          state: stateOf(proxy),
          eyeFromUnit: Matrix.Translation(0, 0, 1.5),
        }
        const sampling = { step: cost.fullStep, coarsening: 1, spacing: [2, 2], usesHull: Boolean(hull) } as const
        // A tile with few rays and one with a ray for each pixel are resolved by different programs.
        const samplings = [sampling, { ...sampling, spacing: [1, 1] } as const]
        const layout = layOutTiles(view, [visible, visible], samplings, {
          maxSide: Number.POSITIVE_INFINITY,
          frameIndex: 1,
        })
        const options = { occluders: [], region: FOOTPRINT, frameIndex: 0, heatScale: 0 }
        const { marched } = pipeline.run(view, layout, { ...options, writesAllDepths: Boolean(isosurface) })
        pipeline.sampleCount.add(layout.tiles, marched.depths)
      }
    }
  }
}
