import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import { Constants } from '@babylonjs/core/Engines/constants.js'
import type { Effect } from '@babylonjs/core/Materials/effect.js'
import type { BaseTexture } from '@babylonjs/core/Materials/Textures/baseTexture.js'
import { AtlasTarget } from '../../../gpu/atlasTarget.js'
import { withState } from '../../../gpu/drawState.js'
import type { Programs } from '../../../gpu/programs.js'
import { TriangleBuffers } from '../../../gpu/triangleBuffers.js'
import { bindLighting } from '../../lights/lighting.js'
import type { ShadowAtlas } from '../../lights/shadowAtlas.js'
import type { Family, Medium } from '../../media/medium.js'
import type { Tile, TileLayout, TileResult } from '../../view/tiles.js'
import type { View } from '../../view/view.js'
import { faceOutward, hullDepthsOf } from '../hullPass.js'
import { bindMatter, bindRays, bindShading } from './marchUniforms.js'
import { BAND_VERTICES, screenBoundsOf, WHOLE_TILE } from './screenBounds.js'

export interface MarchInputs {
  readonly sceneDepth: BaseTexture
  readonly hullCrossings: BaseTexture
  readonly shadows: ShadowAtlas
  /** Asking a target for its texture may make one, which on WebGL unbinds others. So none is asked during a draw. */
  readonly shadowCells: BaseTexture
  /** Counts the frames of a view that keeps a history, and is 0 for any other. */
  readonly frameIndex: number
  /** The samples per ray that show as white, or 0 for no heat map. */
  readonly heatScale: number
}

/** Marches tiles into two textures: premultiplied colour, and what shade.glsl stores of the matter's depths. */
export class MarchPass {
  readonly target: AtlasTarget
  private readonly engine: AbstractEngine
  private readonly programs: Programs
  private readonly bands: TriangleBuffers
  private readonly families = new Map<Family, string[]>()

  constructor(engine: AbstractEngine, programs: Programs) {
    this.engine = engine
    this.programs = programs
    this.bands = new TriangleBuffers(engine, { position: [BAND_VERTICES, 3] })
    programs.add('blank', { fragment: ['blank'] })
    this.target = new AtlasTarget(engine, ['rgba16', 'rgba32'], true)
  }

  /** Starts compiling a medium's family, and returns the programs' names. */
  compileFor({ family, skin }: Medium): string[] {
    const names =
      this.families.get(family) ??
      Object.entries(family.variants).map(([name, { loop, files, defines }]) => {
        const shadows = defines.includes('SHADOWED') ? ['shadows'] : []
        const fragment = [
          'medium',
          'profile',
          ...files,
          'camera',
          'ray',
          'transfer',
          'heightFog',
          'lighting',
          ...shadows,
          'shade',
          loop,
        ]
        return this.programs.add(`${family.name}-${name}`, {
          vertex: [skin ? 'skin.vertex' : 'bands.vertex'],
          fragment,
          defines,
        })
      })

    this.families.set(family, names)
    return names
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
    this.bands.dispose()
  }

  private drawSkinned(view: View, tile: Tile, inputs: MarchInputs): void {
    withState(this.engine, { depthTest: Constants.ALWAYS }, () => this.programs.draw('blank', tile.texels, () => {}))
    withState(this.engine, { depthTest: Constants.LESS }, () => {
      faceOutward(this.engine, view, tile, tile.medium.skin?.pose.isClosed ?? false)
      this.draw(view, tile, inputs)
    })
  }

  private draw(view: View, tile: Tile, { shadows, frameIndex, heatScale, ...textures }: MarchInputs): void {
    const { medium, lighting, proxy } = tile
    const isSelfShadowed = medium.shading.selfShadow > 0 && lighting.direct.length > 0
    const hasShadows = isSelfShadowed || (proxy.receivesShadows && shadows.holdsAny(lighting.direct))
    const bands = screenBoundsOf(view, tile)
    if (bands) this.programs.draw('blank', tile.texels, () => {})
    const bind = (effect: Effect): void => {
      effect.setFloatArray4('bands', bands ?? WHOLE_TILE)
      for (const [name, texture] of Object.entries(textures)) effect.setTexture(name, texture)
      const [from, to] = medium.hull ? hullDepthsOf(tile) : [0, 0]
      effect.setFloat3('hullDepths', from, to, medium.hull?.trust ?? 0)
      effect.setFloat('heatScale', heatScale)
      bindRays(effect, view, tile, tile.history.isStill || tile.spacing[0] * tile.spacing[1] === 1 ? 0 : frameIndex)
      bindMatter(effect, tile)
      bindShading(effect, view, tile)
      bindLighting(effect, lighting)
      shadows.bind(
        effect,
        view,
        proxy.receivesShadows ? lighting.direct : [],
        isSelfShadowed ? Math.min(lighting.direct.length, 2) : 0,
      )
      medium.bind(effect, tile, view)
      if (!medium.skin) return
      effect.setTexture('jointRows', medium.skin.pose.jointRows)
      effect.setMatrix('eyeFromUnit', tile.eyeFromUnit)
      effect.setMatrix('clipFromEye', view.cropWithoutFarPlane(tile.cover, tile.footprint.farthest))
      effect.setFloat('hullMargin', medium.skin.margin)
    }
    this.programs.draw(
      `${medium.family.name}-${medium.variantFor(hasShadows)}`,
      tile.texels,
      bind,
      medium.skin?.pose.triangles ?? this.bands,
    )
  }
}
