import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import { Constants } from '@babylonjs/core/Engines/constants.js'
import type { Effect } from '@babylonjs/core/Materials/effect.js'
import type { BaseTexture } from '@babylonjs/core/Materials/Textures/baseTexture.js'
import type { Vec3 } from '../../../core/schema.js'
import { isVisibleBetween } from '../../../core/transfer.js'
import { scaled } from '../../../core/vector.js'
import { AtlasTarget } from '../../../gpu/atlasTarget.js'
import { withState } from '../../../gpu/drawState.js'
import type { ProgramSource, Programs } from '../../../gpu/programs.js'
import { TriangleBuffers } from '../../../gpu/triangleBuffers.js'
import type { ShadowAtlas } from '../../lights/shadowAtlas.js'
import { skinUniforms } from '../../media/hypertexture/uniforms.js'
import type { Medium } from '../../media/medium.js'
import { boxUniforms, transferUniforms } from '../../media/uniforms.js'
import type { Tile, TileLayout, TileResult } from '../../view/tiles.js'
import { pixelSizeOf } from '../../view/tiles.js'
import type { View } from '../../view/view.js'
import { faceOutward, hullDepthsOf } from '../hull/hullPass.js'
import { bindTile, extinctionScaleOf } from '../tileUniforms.js'
import clearShader from './clear.glsl'
import { STRIP_VERTICES, screenBoundsOf, WHOLE_TILE } from './screenBounds.js'
import { marchUniforms, screenBoundsUniforms } from './uniforms.js'

const CLEAR: ProgramSource = { fragment: [clearShader] }

export interface MarchInputs {
  /** Asking a target for its texture may make one, which on WebGL unbinds others. So none is asked during a draw. */
  readonly textures: Readonly<Record<'sceneDepth' | 'hullCrossings' | 'shadowAtlas', BaseTexture>>
  readonly shadows: ShadowAtlas
  /** Counts the frames of a view that keeps a history, and is 0 for any other. */
  readonly frameIndex: number
  /** The samples per ray that show as white, or 0 for no heat map. */
  readonly heatScale: number
}

/** Marches tiles into two textures: premultiplied colours, and the depth profiles of depthProfile.glsl. */
export class MarchPass {
  static readonly sources = [CLEAR]
  readonly target: AtlasTarget
  private readonly engine: AbstractEngine
  private readonly programs: Programs
  private readonly strips: TriangleBuffers

  constructor(engine: AbstractEngine, programs: Programs) {
    this.engine = engine
    this.programs = programs
    this.strips = new TriangleBuffers(engine, { position: [STRIP_VERTICES, 3] })
    this.target = new AtlasTarget(engine, ['rgba16', 'rgba32'], true)
  }

  render(view: View, layout: TileLayout, tiles: readonly Tile[], inputs: MarchInputs): TileResult[] {
    this.target.drawInto(layout, () => {
      withState(this.engine, {}, () => {
        for (const tile of tiles) if (!tile.medium.skin) this.draw(view, tile, inputs)
      })
      for (const tile of tiles) if (tile.medium.skin) this.drawSkinned(view, tile, inputs)
    })
    const [colors, depths] = this.target.textures
    return tiles.map((tile) => ({ tile, colors, depths, texels: tile.texels, cover: tile.cover }))
  }

  dispose(): void {
    this.strips.dispose()
  }

  private clear({ texels }: Tile): void {
    this.programs.draw(CLEAR, texels, () => {})
  }

  private drawSkinned(view: View, tile: Tile, inputs: MarchInputs): void {
    withState(this.engine, { depthTest: Constants.ALWAYS }, () => this.clear(tile))
    withState(this.engine, { depthTest: Constants.LESS }, () => {
      faceOutward(this.engine, view, tile, tile.medium.skin?.pose.isClosed ?? false)
      this.draw(view, tile, inputs)
    })
  }

  private draw(view: View, tile: Tile, inputs: MarchInputs): void {
    const { medium, lighting, proxy, step, coarsening } = tile
    const selfShadowed = medium.shading.selfShadow > 0 ? Math.min(lighting.direct.length, 2) : 0
    const shadowedLights = proxy.receivesShadows ? lighting.direct : []
    const hasShadows = selfShadowed > 0 || inputs.shadows.holdsAny(shadowedLights)
    const strips = screenBoundsOf(view, tile)
    if (strips) this.clear(tile)
    const bind = (effect: Effect): void => {
      for (const [name, texture] of Object.entries(inputs.textures)) effect.setTexture(name, texture)
      bindTile(effect, view, tile)
      bindRays(effect, view, tile, inputs)
      bindTransfer(effect, tile)
      inputs.shadows.bind(effect, view, shadowedLights, selfShadowed)
      const pixelSize = coarsening * pixelSizeOf(view, tile)
      medium.bind(effect, { step, pixelSize, worldFromUnit: proxy.mesh.getWorldMatrix() })
      if (medium.skin) bindSkin(effect, view, tile, medium.skin)
      else screenBoundsUniforms.bind(effect, { strips: strips ?? WHOLE_TILE })
    }
    this.programs.draw(medium.programFor(hasShadows), tile.texels, bind, medium.skin?.pose.triangles ?? this.strips)
  }
}

function bindRays(effect: Effect, view: View, tile: Tile, { frameIndex, heatScale }: MarchInputs): void {
  const { box, coarsening, medium, spacing, history } = tile
  const [atEye, atOne] = [0, 1].map((depth) => coarsening * view.pixelSizeAt(depth))
  // Jitter that changes pays off only where frames are blended, and would keep a still view from settling.
  const isJittered = !history.isStill && spacing[0] * spacing[1] !== 1
  boxUniforms.bind(effect, {
    center: box.center,
    halfSides: box.half,
    radii: (box.round ?? scaled(box.half, 2)).map((radius) => Math.max(radius, 1e-6)) as Vec3,
  })
  marchUniforms.bind(effect, {
    unitFromEye: tile.eyeFromUnit.clone().invert(),
    pixelSizeAtEye: atEye,
    pixelSizeGrowth: atOne - atEye,
    jitterShift: isJittered ? (frameIndex * 0.618034) % 1 : 0,
    stepLength: tile.step,
    hullDepths: medium.hull ? hullDepthsOf(tile) : [0, 0],
    hullThickness: medium.hull?.thickness ?? 0,
    heatScale,
  })
}

function bindTransfer(effect: Effect, tile: Tile): void {
  const { transfer, fillsBody } = tile.medium
  const isClearAtZero = !isVisibleBetween(transfer.table, 0, 0)
  effect.setTexture('transferTable', transfer.texture)
  transferUniforms.bind(effect, {
    extinctionScale: extinctionScaleOf(tile),
    startsAtZero: isClearAtZero && !fillsBody,
    isBand: isClearAtZero && !isVisibleBetween(transfer.table, 1, 1),
  })
}

function bindSkin(effect: Effect, view: View, tile: Tile, { pose, margin }: NonNullable<Medium['skin']>): void {
  effect.setTexture('jointRows', pose.jointRows)
  skinUniforms.bind(effect, {
    eyeFromUnit: tile.eyeFromUnit,
    clipFromEye: view.cropWithoutFarPlane(tile.cover, tile.footprint.farthest),
    margin,
  })
}
