import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import type { Light } from '@babylonjs/core/Lights/light.js'
import type { ShadowGenerator } from '@babylonjs/core/Lights/Shadows/shadowGenerator.js'
import type { Effect } from '@babylonjs/core/Materials/effect.js'
import type { BaseTexture } from '@babylonjs/core/Materials/Textures/baseTexture.js'
import { AtlasTarget } from '../../gpu/atlasTarget.js'
import { withState } from '../../gpu/drawState.js'
import type { Programs } from '../../gpu/programs.js'
import type { View } from '../view/view.js'

/** shadows.glsl and shadows.wgsl have the same numbers. */
export const SHADOW_CELL = 512
const [CELLS_PER_ROW, MAX_CELLS, MAX_LIGHTS] = [4, 12, 4]

const [runs, planes] = [MAX_LIGHTS * 4, MAX_CELLS * 16].map((length) => new Float32Array(length))

interface Run {
  readonly generator: ShadowGenerator
  readonly first: number
  readonly count: number
  /** The views that have been copied to its cells. */
  readonly views: View[]
}

/**
 * The shadow maps that fall on media, as plain depths in one texture. Babylon keeps a map in any of a dozen ways, by
 * light and filter, so reading its own would take a shader for each.
 */
export class ShadowAtlas {
  readonly target: AtlasTarget
  private readonly engine: AbstractEngine
  private readonly programs: Programs
  private runs = new Map<Light, Run>()

  constructor(engine: AbstractEngine, programs: Programs) {
    this.engine = engine
    this.programs = programs
    this.target = new AtlasTarget(engine, ['r32'])
    programs.add('shadowCell', { fragment: ['camera', 'shadowCell'] })
  }

  /** Gives cells to as many of these lights as have shadows and fit. */
  reserve(lights: Iterable<Light>): void {
    const wanted = new Map<Light, Run>()
    let first = 0
    for (const light of lights) {
      const generator = (light.getShadowGenerator(light.getScene().activeCamera) ??
        light.getShadowGenerator()) as ShadowGenerator | null
      const map = generator?.getShadowMap()
      if (
        !generator ||
        !map ||
        !light.shadowEnabled ||
        !light.getScene().shadowsEnabled ||
        map.renderList?.length === 0
      )
        continue
      const count = map.isCube ? 6 : map.getRenderLayers() || 1
      if (first + count > MAX_CELLS) continue
      wanted.set(light, { generator, first, count, views: [] })
      first += count
    }
    const isSame = ([light, run]: [Light, Run]): boolean =>
      this.runs.get(light)?.generator === run.generator && this.runs.get(light)?.count === run.count
    if (wanted.size === this.runs.size && [...wanted].every(isSame)) return
    this.runs = wanted
    if (wanted.size === 0) this.target.release()
    // A map that is drawn only once must be drawn again.
    for (const { generator } of wanted.values()) generator.getShadowMap()?.resetRefreshCounter()
  }

  wants(generator: ShadowGenerator): boolean {
    return this.runs.get(generator.getLight())?.generator === generator
  }

  /** Copies the depths of one of a light's views. */
  store(view: View, generator: ShadowGenerator, depths: BaseTexture): void {
    const run = this.runs.get(generator.getLight()) as Run
    const cell = run.first + view.pass
    const total = [...this.runs.values()].reduce((sum, { count }) => sum + count, 0)
    const size = {
      width: Math.min(total, CELLS_PER_ROW) * SHADOW_CELL,
      height: Math.ceil(total / CELLS_PER_ROW) * SHADOW_CELL,
    }
    const [x, y] = [cell % CELLS_PER_ROW, Math.floor(cell / CELLS_PER_ROW)].map((place) => place * SHADOW_CELL)
    run.views[view.pass] = view
    this.target.drawInto(size, () =>
      withState(this.engine, {}, () =>
        this.programs.draw('shadowCell', { x, y, width: SHADOW_CELL, height: SHADOW_CELL }, (effect) => {
          view.bind(effect, [1, 1, -x, -y], { nearest: 0, farthest: 1 })
          effect.setFloat3('viewDepths', view.near, 0, view.forward)
          effect.setTexture('sceneDepth', depths)
        }),
      ),
    )
  }

  holdsAny(lights: readonly Light[]): boolean {
    return lights.slice(0, MAX_LIGHTS).some((light) => this.runOf(light))
  }

  /** Sets the numbers of shadows.glsl for the first of `lights`. At least `leastCount` are treated as shadowed. */
  bind(effect: Effect, view: View, lights: readonly Light[], leastCount: number): void {
    let count = leastCount
    runs.fill(0)
    lights.slice(0, MAX_LIGHTS).forEach((light, i) => {
      const run = this.runOf(light)
      if (!run) return
      count = Math.max(count, i + 1)
      runs.set([run.first, run.count, run.generator.getDarkness()], 4 * i)
      run.views.forEach((own, pass) => {
        const lightFromEye = view.eyeFromWorld.clone().invert().multiply(own.eyeFromWorld)
        const rows = lightFromEye.multiply(own.clipFromEye).transpose().asArray()
        planes.set(
          [...rows.slice(0, 8), ...rows.slice(12), ...lightFromEye.transpose().asArray().slice(8, 12)],
          16 * (run.first + pass),
        )
      })
    })

    effect.setInt('shadowedCount', count)
    effect.setFloatArray4('shadowRuns', runs)
    effect.setFloatArray4('shadowPlanes', planes)
  }

  release(): void {
    this.runs.clear()
    this.target.release()
  }

  private runOf(light: Light): Run | undefined {
    const run = this.runs.get(light)
    return run && run.views.length === run.count ? run : undefined
  }
}
