import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import { Constants } from '@babylonjs/core/Engines/constants.js'
import type { Effect } from '@babylonjs/core/Materials/effect.js'
import type { BaseTexture } from '@babylonjs/core/Materials/Textures/baseTexture.js'
import { Color4 } from '@babylonjs/core/Maths/math.color.js'
import type { Vec3 } from '../../../core/schema.js'
import { isVisibleBetween } from '../../../core/transfer.js'
import { scaled } from '../../../core/vector.js'
import { AtlasTarget } from '../../../gpu/atlasTarget.js'
import { withState } from '../../../gpu/drawState.js'
import type { Programs, Rows } from '../../../gpu/programs.js'
import type { TableTextures } from '../../../gpu/tableTextures.js'
import { bindTextures } from '../../../gpu/textures.js'
import { quadUniforms } from '../../../gpu/uniforms.js'
import { SELF_SHADOWED_LIGHTS } from '../../lights/lightChooser.js'
import { readyProgramOf } from '../../lights/litProgram.js'
import type { ShadowAtlas } from '../../lights/shadowAtlas.js'
import { skinUniforms } from '../../media/hypertexture/uniforms.js'
import type { Medium } from '../../media/medium.js'
import { boxUniforms, mediumTable, transferUniforms } from '../../media/uniforms.js'
import type { Tile, TileLayout, TileTextures } from '../../view/tiles.js'
import type { View } from '../../view/view.js'
import { isMirrored } from '../hull/hullPass.js'
import { bindTile } from '../tileUniforms.js'
import { batchesOf, marchRowsOf, writeMarchRow } from './batches.js'
import { type BeamedTile, BeamPass } from './beamPass.js'
import { mayHaveStrips } from './screenBounds.js'
import { marchUniforms } from './uniforms.js'

const NOTHING = /* @__PURE__ */ new Color4(0, 0, 0, 0)

export interface MarchInputs extends FrameInputs {
  /** Asking a target for its texture may make one, which on WebGL unbinds others. So none is asked during a draw. */
  readonly textures: Readonly<Record<'sceneDepth' | 'hullCrossings' | 'shadowAtlas', BaseTexture>>
  readonly shadows: ShadowAtlas
}

export interface FrameInputs {
  /** Counts the frames of a view that keeps a history, and is 0 for any other. */
  readonly frameIndex: number
  /** The samples per ray that show as white, or 0 for no heat map. */
  readonly heatScale: number
}

/** The tile stands for all of its batch. */
type BatchDraw = BeamedTile & Rows

/** Marches tiles into two textures: premultiplied colours, and the depth profiles of depthProfile.glsl. */
export class MarchPass {
  readonly target: AtlasTarget
  readonly beams: BeamPass
  private readonly engine: AbstractEngine
  private readonly programs: Programs
  private readonly tables: TableTextures
  private needsClear = false

  constructor(engine: AbstractEngine, programs: Programs, tables: TableTextures) {
    this.engine = engine
    this.programs = programs
    this.tables = tables
    this.target = new AtlasTarget(engine, ['rgba16', 'rgba32'])
    this.beams = new BeamPass(engine, programs)
  }

  get textures(): TileTextures {
    const [colors, depths] = this.target.textures
    return { colors, depths }
  }

  /** Makes room for a view's tiles. Strips, beams and skins leave texels of theirs undrawn, so with those the target is cleared. */
  begin(view: View, layout: TileLayout): void {
    const hasSkins = layout.tiles.some(({ medium }) => medium.skin)
    if (hasSkins) this.target.requireDepth()
    this.target.reserve(layout)
    this.needsClear = hasSkins || layout.tiles.some((tile) => tile.medium.beams || mayHaveStrips(view, tile))
  }

  /** Draws each batch of like media at once. */
  render(view: View, tiles: readonly Tile[], inputs: MarchInputs): void {
    const { engine, target } = this
    const batches = batchesOf(tiles).map((batch) => marchRowsOf(view, batch))
    const table = this.tables.upload(mediumTable, batches.flat(), (floats, at, row) =>
      writeMarchRow(floats, at, row, inputs.frameIndex),
    )
    let end = 0
    const draws = batches.flatMap(({ length: count, 0: row }) => {
      end += count
      return row ? { tile: row.tile, first: end - count, count, bind: binderOf(view, row.tile, table) } : []
    })
    this.beams.render(draws.filter(({ tile }) => tile.medium.beams))
    target.drawInto(target.size, () => {
      if (this.needsClear) withState(engine, {}, () => clearTarget(engine, NOTHING))
      this.needsClear = false
      for (const draw of draws) this.draw(view, draw, inputs)
    })
  }

  private draw(view: View, { tile, first, count, bind: bindMedium }: BatchDraw, inputs: MarchInputs): void {
    const { engine, programs, beams } = this
    const { medium, lighting, state } = tile
    const rows = { first, count: medium.beams ? beams.binsOf(tile) : count }
    const selfShadowed = medium.shading.selfShadow > 0 ? Math.min(lighting.direct.length, SELF_SHADOWED_LIGHTS) : 0
    const shadowedLights = state.receivesShadows ? lighting.direct : []
    const isShadowed = inputs.shadows.holdsAny(shadowedLights) && programs.compile([medium.shadowedProgram])
    const program = readyProgramOf(programs, lighting, isShadowed ? medium.shadowedProgram : medium.program)
    const bind = (effect: Effect): void => {
      bindTextures(effect, inputs.textures)
      bindTile(effect, view, tile)
      bindRays(effect, view, tile, inputs)
      bindTransfer(effect, medium)
      inputs.shadows.bind(effect, view, shadowedLights, selfShadowed)
      bindMedium(effect)
      if (medium.beams) beams.bind(effect, tile)
      if (medium.skin) bindSkin(effect, view, tile, medium.skin, rows)
    }
    const { skin } = medium
    if (!skin) withState(engine, {}, () => programs.drawQuads(program, this.target.size, rows, bind))
    else
      withState(engine, { depthTest: Constants.LESS }, () => {
        engine.setState(skin.pose.isClosed, 0, true, isMirrored(view, tile), true)
        programs.draw(program, tile.texels, bind, skin.pose.triangles)
      })
  }
}

function binderOf(view: View, { medium, proxy }: Tile, table: BaseTexture): BatchDraw['bind'] {
  return (effect) => {
    effect.setTexture(mediumTable.name, table)
    view.bind(effect)
    medium.bind(effect, proxy.mesh.getWorldMatrix(), view.eyeFromWorld)
  }
}

/** Clears to the far depth whether or not the scene's own depth buffer is reversed. */
function clearTarget(engine: AbstractEngine, color: Color4): void {
  const { useReverseDepthBuffer: isReversed } = engine
  engine.useReverseDepthBuffer = false
  engine.clear(color, true, true, false)
  engine.useReverseDepthBuffer = isReversed
}

function bindRays(effect: Effect, view: View, { box, medium }: Tile, { heatScale }: MarchInputs): void {
  boxUniforms.bind(effect, {
    center: box.center,
    halfSides: box.half,
    radii: (box.round ?? scaled(box.half, 2)).map((radius) => Math.max(radius, 1e-6)) as Vec3,
  })
  marchUniforms.bind(effect, {
    pixelSizeAtEye: view.pixelSizeAt(0),
    pixelSizeGrowth: view.pixelSizeAt(1) - view.pixelSizeAt(0),
    hullThickness: medium.hull?.thickness ?? 0,
    heatScale,
  })
}

function bindTransfer(effect: Effect, { transfer }: Medium): void {
  const isClearAtZero = !isVisibleBetween(transfer.table, 0, 0)
  effect.setTexture('transferTable', transfer.texture)
  transferUniforms.bind(effect, {
    startsAtZero: isClearAtZero,
    isBand: isClearAtZero && !isVisibleBetween(transfer.table, 1, 1),
  })
}

function bindSkin(effect: Effect, view: View, tile: Tile, skin: NonNullable<Medium['skin']>, { first }: Rows): void {
  effect.setTexture('jointRows', skin.pose.jointRows)
  quadUniforms.bind(effect, { clipPerTexel: [0, 0], firstRow: first })
  skinUniforms.bind(effect, {
    eyeFromUnit: tile.eyeFromUnit,
    clipFromEye: view.cropWithoutFarPlane(tile.cover, tile.footprint.farthest),
    margin: skin.margin,
  })
}
