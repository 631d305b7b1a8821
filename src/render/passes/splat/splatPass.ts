import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import { Constants } from '@babylonjs/core/Engines/constants.js'
import type { Effect } from '@babylonjs/core/Materials/effect.js'
import type { BaseTexture } from '@babylonjs/core/Materials/Textures/baseTexture.js'
import { withState } from '../../../gpu/drawState.js'
import type { ProgramSource, Programs } from '../../../gpu/programs.js'
import { mapping } from '../../../gpu/rect.js'
import { readyProgramOf } from '../../lights/litProgram.js'
import type { GaussianBuffers } from '../../media/volume/gaussianBuffers.js'
import type { Tile } from '../../view/tiles.js'
import type { View } from '../../view/view.js'
import { bindTile, extinctionScaleOf } from '../tileUniforms.js'
import fragmentShader from './splat.glsl'
import vertexShader from './splat.vertex.glsl'
import { splatUniforms } from './uniforms.js'

const SPLAT: ProgramSource = { vertex: vertexShader, fragment: [fragmentShader], defines: ['LIT'] }

/** Blends the Gaussians of volumes that are splatted instead of marched, from back to front. */
export class SplatPass {
  static readonly sources = [SPLAT]
  private readonly engine: AbstractEngine
  private readonly programs: Programs

  constructor(engine: AbstractEngine, programs: Programs) {
    this.engine = engine
    this.programs = programs
  }

  /** Draws the tiles that have Gaussians into the bound target. */
  render(view: View, tiles: readonly Tile[], sceneDepth: BaseTexture): void {
    withState(this.engine, { blending: Constants.ALPHA_PREMULTIPLIED_PORTERDUFF }, () => {
      for (const tile of tiles) if (tile.medium.gaussians) this.draw(view, tile, tile.medium.gaussians, sceneDepth)
    })
  }

  private draw(view: View, tile: Tile, gaussians: GaussianBuffers, sceneDepth: BaseTexture): void {
    const { texels, cover, eyeFromUnit } = tile
    const { m } = eyeFromUnit
    const bind = (effect: Effect): void => {
      bindTile(effect, view, tile)
      effect.setTexture('sceneDepth', sceneDepth)
      effect.setTexture('gaussians', gaussians.texture)
      splatUniforms.bind(effect, {
        eyeFromUnit,
        clipFromEye: view.cropTo(cover),
        pixelFromTexel: mapping(texels, cover),
        texelsPerClip: [texels.width / 2, texels.height / 2],
        extinctionScale: extinctionScaleOf(tile),
      })
    }
    this.programs.draw(
      readyProgramOf(this.programs, tile.lighting, SPLAT),
      texels,
      bind,
      gaussians.sortedAlong([m[2], m[6], m[10]]),
    )
  }
}
