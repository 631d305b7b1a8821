import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import { Constants } from '@babylonjs/core/Engines/constants.js'
import type { Effect } from '@babylonjs/core/Materials/effect.js'
import { withState } from '../../../gpu/drawState.js'
import type { ProgramSource, Programs } from '../../../gpu/programs.js'
import type { Vec2 } from '../../../gpu/rect.js'
import type { TriangleBuffers } from '../../../gpu/triangleBuffers.js'
import type { Tile } from '../../view/tiles.js'
import type { View } from '../../view/view.js'
import fragmentShader from './hull.glsl'
import vertexShader from './hull.vertex.glsl'
import { hullUniforms } from './uniforms.js'

const HULL: ProgramSource = { vertex: vertexShader, fragment: [fragmentShader] }

/** The eye depths that a tile's crossings are shares of. The margin keeps a real share from being 0 or 1. */
export function hullDepthsOf({ footprint: { nearest, farthest } }: Tile): Vec2 {
  const margin = 0.01 * (farthest - nearest)
  return [nearest - margin, farthest + margin]
}

/** Makes Babylon's front faces those that point out of a mesh in unit space. */
export function faceOutward(engine: AbstractEngine, view: View, { eyeFromUnit }: Tile, isCulling: boolean): void {
  const { m } = view.clipFromEye
  engine.setState(isCulling, 0, true, eyeFromUnit.determinant() * m[0] * m[5] > 0, true)
}

/**
 * Finds where each ray first and last enters and leaves a medium's hull, in one draw and with no depth buffer. Any
 * segments between those are left to the distance field, so their number has no limit.
 */
export class HullPass {
  static readonly sources = [HULL]
  private readonly engine: AbstractEngine
  private readonly programs: Programs

  constructor(engine: AbstractEngine, programs: Programs) {
    this.engine = engine
    this.programs = programs
  }

  /** Draws the tiles that have a hull into the bound target. */
  render(view: View, tiles: readonly Tile[]): void {
    withState(this.engine, { blending: Constants.ALPHA_MAX }, () => {
      for (const tile of tiles) if (tile.medium.hull) this.draw(view, tile, tile.medium.hull.buffers)
    })
  }

  private draw(view: View, tile: Tile, hull: TriangleBuffers): void {
    const [from, to] = hullDepthsOf(tile)
    const [{ m }, span] = [tile.eyeFromUnit, to - from]
    const bind = (effect: Effect): void =>
      hullUniforms.bind(effect, {
        clipFromUnit: tile.eyeFromUnit.multiply(view.cropWithoutFarPlane(tile.cover, to)),
        shareFromUnit: [m[2] / span, m[6] / span, m[10] / span, (m[14] - from) / span],
      })
    faceOutward(this.engine, view, tile, false)
    this.programs.draw(HULL, tile.texels, bind, hull)
  }
}
