import { Constants } from '@babylonjs/core/Engines/constants.js'
import type { Effect } from '@babylonjs/core/Materials/effect.js'
import type { BaseTexture } from '@babylonjs/core/Materials/Textures/baseTexture.js'
import { Color4 } from '@babylonjs/core/Maths/math.color.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { entryOf, groupBy } from '../../../core/collections.js'
import { AtlasTarget } from '../../../gpu/atlasTarget.js'
import { withState } from '../../../gpu/drawState.js'
import type { ProgramSource } from '../../../gpu/programs.js'
import type { Size } from '../../../gpu/rect.js'
import { rectOf } from '../../../gpu/rect.js'
import { bindTextures, createTable } from '../../../gpu/textures.js'
import { gridUniforms } from '../../../materials/froxel/uniforms.js'
import { sceneLampsOf } from '../../../materials/lamps/sceneLamps.js'
import { lightingUniforms } from '../../lights/uniforms.js'
import type { Pipeline } from '../../pipeline.js'
import { clipUniforms } from '../../view/uniforms.js'
import type { View } from '../../view/view.js'
import columnsShader from './columns.glsl'
import fillShader from './fill.glsl'
import fillVertex from './fill.vertex.glsl'
import type { FogLights } from './fogLights.js'
import { FogShadowPass } from './fogShadowPass.js'
import type { FroxelGrid } from './froxelGrid.js'
import integrateShader from './integrate.glsl'
import lampsShader from './lamps.glsl'
import lightShader from './light.glsl'
import type { VisibleMist } from './mist.js'
import { writeMist } from './mist.js'
import { densityUniforms, fillUniforms, fogLightUniforms, mistTable } from './uniforms.js'

const COLUMNS: ProgramSource = { fragment: [columnsShader] }
const FILL: ProgramSource = { vertex: fillVertex, fragment: [fillShader] }
const LIGHT: ProgramSource = { fragment: [lightShader] }
const LIGHT_WITH_LAMPS: ProgramSource = { fragment: [lampsShader, lightShader], defines: ['LIT'] }
const ROW_TOTALS: ProgramSource = { fragment: [integrateShader], defines: ['ROW_TOTALS'] }
const INTEGRATE: ProgramSource = { fragment: [integrateShader] }
const NOTHING = /* @__PURE__ */ new Color4(0, 0, 0, 0)

export interface FogInputs {
  readonly view: View
  readonly grid: FroxelGrid
  readonly mists: readonly VisibleMist[]
  readonly lights: FogLights
  readonly isShadowed: boolean
  readonly sceneDepth: BaseTexture
  readonly frameIndex: number
}

type Textures = Readonly<Record<string, BaseTexture>>

/**
 * Fills a view's froxel grid, lights it, and sums it along each column: the volumetric fog of Bartłomiej Wroński (2014).
 * The grid is a 2D atlas, since WebGL2 has no compute shaders and would take a pass for each slice of a 3D texture.
 */
export class FogPass {
  static readonly sources = [COLUMNS, FILL, LIGHT, ROW_TOTALS, INTEGRATE]
  readonly shadowPass: FogShadowPass
  private readonly scene: Scene
  private readonly pipeline: Pipeline
  private readonly scratch: Record<'columns' | 'filled' | 'lit' | 'rowTotals', AtlasTarget>
  /** A view's sums must last until it has drawn them, and with multiview two views are drawn at once. */
  private readonly sums = new Map<number, AtlasTarget>()
  private evenDensity?: BaseTexture

  constructor(scene: Scene, pipeline: Pipeline) {
    const engine = scene.getEngine()
    this.scene = scene
    this.pipeline = pipeline
    this.shadowPass = new FogShadowPass(engine, pipeline.programs, pipeline.shadows)
    this.scratch = {
      columns: new AtlasTarget(engine, ['rgba32']),
      filled: new AtlasTarget(engine, ['rgba16', 'rgba16']),
      lit: new AtlasTarget(engine, ['rgba16']),
      rowTotals: new AtlasTarget(engine, ['rgba16']),
    }
  }

  get bytes(): number {
    return this.parts.reduce((sum, { bytes }) => sum + bytes, 0)
  }

  /** The program that lights the grid, with the scene's lamps and its CaveLight if it has those. */
  get lightProgram(): ProgramSource {
    const lamps = this.scene.lightsEnabled ? sceneLampsOf(this.scene).current : undefined
    return lamps?.programFor(LIGHT_WITH_LAMPS) ?? LIGHT
  }

  /** Gives a target with the light and the transmittance from the eye to the back of each froxel. */
  render(inputs: FogInputs): AtlasTarget {
    const { view, grid, mists, lights, isShadowed, sceneDepth, frameIndex } = inputs
    const { columns, filled, lit, rowTotals } = this.scratch
    const { atlas } = grid
    const carvingOffset = mists.some(({ medium }) => medium.values.density < 0) ? atlas.height : 0
    const lightProgram = this.pipeline.programs.compile([this.lightProgram]) ? this.lightProgram : LIGHT
    const bindWith = (textures: Textures) => (effect: Effect) => {
      view.bind(effect)
      bindTextures(effect, textures)
      gridUniforms.bind(effect, grid.uniformsIn(atlas))
      fillUniforms.bind(effect, { carvingOffset })
      fogLightUniforms.bind(effect, { ...lights.values, shadowedCount: isShadowed ? lights.casting.length : 0 })
      lightingUniforms.bindPacked(effect, lights.distanceFog)
    }
    const draw = (source: ProgramSource, target: AtlasTarget, size: Size, textures: Textures): BaseTexture => {
      const bind = (effect: Effect): void => {
        bindWith(textures)(effect)
        if (source.defines?.includes('LAMPS'))
          sceneLampsOf(this.scene).current?.bind(effect, lights.direct, view.worldFromEye)
      }
      const drawAll = (): void => this.pipeline.programs.draw(source, rectOf(size), bind)
      target.drawInto(size, () => withState(this.scene.getEngine(), {}, drawAll))
      return target.textures[0]
    }

    const columnDepths = draw(COLUMNS, columns, grid.columns, { sceneDepth })
    this.fill(inputs, { width: atlas.width, height: atlas.height + carvingOffset }, bindWith({ columnDepths }))
    const [filledMatter, filledGlow] = filled.textures
    const visibilities = isShadowed
      ? this.shadowPass.render({ view, grid, lights: lights.casting }, frameIndex, bindWith({ columnDepths }))
      : filledGlow
    const litFroxels = draw(lightProgram, lit, atlas, { columnDepths, filledMatter, filledGlow, visibilities })
    const totals = draw(ROW_TOTALS, rowTotals, { width: grid.columns.width, height: atlas.height }, { litFroxels })
    const sums = entryOf(this.sums, view.eye, () => new AtlasTarget(this.scene.getEngine(), ['rgba16']))
    draw(INTEGRATE, sums, atlas, { litFroxels, rowTotals: totals })
    return sums
  }

  release(): void {
    for (const part of this.parts) part.release()
    this.evenDensity?.dispose()
    this.evenDensity = undefined
  }

  private get parts(): (AtlasTarget | FogShadowPass)[] {
    return [...Object.values(this.scratch), ...this.sums.values(), this.shadowPass]
  }

  /** One draw for all the volumes that have the same density texture, or none. */
  private fill({ view, grid, mists }: FogInputs, size: Size, bind: (effect: Effect) => void): void {
    const { programs, tables } = this.pipeline
    const { filled } = this.scratch
    const engine = this.scene.getEngine()
    this.evenDensity ??= createTable(this.scene, Uint8Array.of(255, 255, 255, 255), [1, 1, 1])
    const batches = groupBy(mists, ({ medium }) => medium.densities ?? (this.evenDensity as BaseTexture))
    const rows = [...batches.values()].flat()
    const table = tables.upload(mistTable, rows, (floats, at, mist) => writeMist(floats, at, mist, grid))
    filled.drawInto(size, () => {
      engine.clear(NOTHING, true, false, false)
      let first = 0
      for (const [densityTexture, { length }] of batches) {
        withState(engine, { blending: Constants.ALPHA_ONEONE_ONEONE }, () =>
          programs.drawQuads(FILL, filled.size, { first, count: length * grid.slices }, (effect) => {
            bind(effect)
            bindTextures(effect, { [mistTable.name]: table, densityTexture })
            const { width = 1, height = 1, depth = 1 } = densityTexture.getInternalTexture() ?? {}
            densityUniforms.bind(effect, { size: [width, height, depth] })
            clipUniforms.bind(effect, {
              scene: view.clipPlanes,
              sceneCount: view.clipPlanes.length,
              own: [],
              ownCount: 0,
            })
          }),
        )
        first += length
      }
    })
  }
}
