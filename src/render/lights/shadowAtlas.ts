import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import type { Light } from '@babylonjs/core/Lights/light.js'
import type { ShadowGenerator } from '@babylonjs/core/Lights/Shadows/shadowGenerator.js'
import type { Effect } from '@babylonjs/core/Materials/effect.js'
import type { BaseTexture } from '@babylonjs/core/Materials/Textures/baseTexture.js'
import type { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import { AtlasTarget } from '../../gpu/atlasTarget.js'
import { withState } from '../../gpu/drawState.js'
import { planeOf } from '../../gpu/instanceTable.js'
import type { ProgramSource, Programs } from '../../gpu/programs.js'
import type { Vec4 } from '../../gpu/rect.js'
import type { View } from '../view/view.js'
import copyShader from './shadowCell.glsl'
import { CELLS_PER_ROW, MAX_CELLS, MAX_SHADOWED_LIGHTS, SHADOW_CELL, shadowUniforms } from './uniforms.js'

const COPY: ProgramSource = { fragment: [copyShader] }

/** A light's consecutive cells. */
interface Allocation {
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
  static readonly sources = [COPY]
  readonly target: AtlasTarget
  private readonly engine: AbstractEngine
  private readonly programs: Programs
  private allocations = new Map<Light, Allocation>()

  constructor(engine: AbstractEngine, programs: Programs) {
    this.engine = engine
    this.programs = programs
    this.target = new AtlasTarget(engine, ['r32'])
  }

  /** Gives cells to as many of these lights as have shadows and fit. */
  reserve(lights: Iterable<Light>): void {
    const wanted = new Map<Light, Allocation>()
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
    const isSame = ([light, allocation]: [Light, Allocation]): boolean =>
      this.allocations.get(light)?.generator === allocation.generator &&
      this.allocations.get(light)?.count === allocation.count
    if (wanted.size === this.allocations.size && [...wanted].every(isSame)) return
    this.allocations = wanted
    if (wanted.size === 0) this.target.release()
    // A map that is drawn only once must be drawn again.
    for (const { generator } of wanted.values()) generator.getShadowMap()?.resetRefreshCounter()
  }

  hasCellsFor(generator: ShadowGenerator): boolean {
    return this.allocations.get(generator.getLight())?.generator === generator
  }

  /** Whether the generator has cells, and `store` can fill them. */
  wants(generator: ShadowGenerator): boolean {
    return this.programs.compile([COPY]) && this.hasCellsFor(generator)
  }

  /** Copies the depths of one of a light's views. */
  store(view: View, generator: ShadowGenerator, depths: BaseTexture): void {
    const allocation = this.allocations.get(generator.getLight()) as Allocation
    const cell = allocation.first + view.pass
    const total = [...this.allocations.values()].reduce((sum, { count }) => sum + count, 0)
    const size = {
      width: Math.min(total, CELLS_PER_ROW) * SHADOW_CELL,
      height: Math.ceil(total / CELLS_PER_ROW) * SHADOW_CELL,
    }
    const [x, y] = [cell % CELLS_PER_ROW, Math.floor(cell / CELLS_PER_ROW)].map((place) => place * SHADOW_CELL)
    allocation.views[view.pass] = view
    this.target.drawInto(size, () =>
      withState(this.engine, {}, () =>
        this.programs.draw(COPY, { x, y, width: SHADOW_CELL, height: SHADOW_CELL }, (effect) => {
          view.bind(effect)
          effect.setTexture('sceneDepth', depths)
        }),
      ),
    )
  }

  holdsAny(lights: readonly Light[]): boolean {
    return lights.slice(0, MAX_SHADOWED_LIGHTS).some((light) => this.allocationOf(light))
  }

  /** Sets the uniform block of shadows.glsl for the first of `lights`. At least `leastCount` get a shadow test. */
  bind(effect: Effect, view: View, lights: readonly Light[], leastCount: number): void {
    const allocations = lights.slice(0, MAX_SHADOWED_LIGHTS).map((light) => this.allocationOf(light))
    const cells: ReturnType<typeof cellOf>[] = []
    for (const { first, views } of allocations.filter((each) => each !== undefined))
      for (const [pass, own] of views.entries())
        cells[first + pass] = cellOf(own, view.worldFromEye.multiply(own.eyeFromWorld))
    shadowUniforms.bind(effect, {
      lightCount: Math.max(leastCount, allocations.findLastIndex(Boolean) + 1),
      lights: allocations.map((each) => ({
        firstCell: each?.first ?? 0,
        cellCount: each?.count ?? 0,
        darkness: each?.generator.getDarkness() ?? 0,
      })),
      cells,
    })
  }

  release(): void {
    this.allocations.clear()
    this.target.release()
  }

  private allocationOf(light: Light): Allocation | undefined {
    const allocation = this.allocations.get(light)
    return allocation && allocation.views.length === allocation.count ? allocation : undefined
  }
}

function cellOf({ clipFromEye }: View, lightFromEye: Matrix): Record<'x' | 'y' | 'w' | 'depth', Vec4> {
  const clip = lightFromEye.multiply(clipFromEye)
  return { x: planeOf(clip, 0), y: planeOf(clip, 1), w: planeOf(clip, 3), depth: planeOf(lightFromEye, 2) }
}
