import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import { Constants } from '@babylonjs/core/Engines/constants.js'
import type { BaseTexture } from '@babylonjs/core/Materials/Textures/baseTexture.js'
import { Color4 } from '@babylonjs/core/Maths/math.color.js'
import { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import { shaderSource } from '../materials/shaderSource.js'
import { AtlasTarget } from './atlasTarget.js'
import { setPixelViewport } from './engineInternals.js'
import { Program } from './program.js'
import type { Tile, TileLayout } from './tiles.js'
import type { View } from './view.js'

const NO_CROSSING = new Color4(0, 0, 0, 0)

/** The eye depths that a tile's crossings are shares of. The margin keeps a real share from being 0 or 1. */
export function hullDepthsOf({ medium, footprint: { nearest, farthest } }: Tile): [number, number] {
  const margin = 0.01 * (farthest - nearest)
  return medium.hull ? [nearest - margin, farthest + margin] : [0, 0]
}

/**
 * Finds where each ray first and last enters and leaves a medium's mesh, in one draw and with no depth buffer.
 * Any segments between those two are left to the medium's field, so their number has no limit.
 */
export class HullPass {
  readonly program: Program
  readonly target: AtlasTarget
  private readonly engine: AbstractEngine

  constructor(engine: AbstractEngine) {
    this.engine = engine
    this.program = new Program(engine, 'mesoscapeHull', shaderSource('hull.vertex'), shaderSource('hull.fragment'))
    this.target = new AtlasTarget(engine, [Constants.TEXTURETYPE_HALF_FLOAT])
  }

  get crossings(): BaseTexture {
    return this.target.textures[0]
  }

  render(view: View, { tiles, width, height }: TileLayout): void {
    if (!tiles.some(({ medium }) => medium.hull)) return
    this.target.drawInto(width, height, () => {
      this.engine.clear(NO_CROSSING, true, false, false)
      this.engine.setAlphaMode(Constants.ALPHA_MAX, true)
      for (const tile of tiles) if (tile.medium.hull) this.draw(view, tile)
    })
  }

  dispose(): void {
    this.program.dispose()
    this.target.release()
  }

  private draw(view: View, tile: Tile): void {
    const { eyeFromUnit, texels } = tile
    const [from, to] = hullDepthsOf(tile)
    const clipFromEye = withoutFarPlane(view.cropTo(tile.footprint), view, to)
    const isClockwise = eyeFromUnit.determinant() * clipFromEye.m[0] * clipFromEye.m[5] > 0
    setPixelViewport(this.engine, texels.x, texels.y, texels.width, texels.height)
    this.engine.setState(false, 0, true, isClockwise, true)
    const effect = this.program.use()
    const { m } = eyeFromUnit
    effect.setMatrix('clipFromUnit', eyeFromUnit.multiply(clipFromEye))
    effect.setFloat4(
      'shareFromUnit',
      m[2] / (to - from),
      m[6] / (to - from),
      m[10] / (to - from),
      (m[14] - from) / (to - from),
    )
    tile.medium.hull?.draw(effect)
  }
}

/** Clips at the near plane only, since a ray's exit matters even where it lies beyond the far one. */
function withoutFarPlane(clipFromEye: Matrix, { near, isHalfDepthRange }: View, farthest: number): Matrix {
  const m = [...clipFromEye.m]
  const rate = (0.5 * (m[11] * farthest + m[15])) / (farthest - near)
  m[10] = isHalfDepthRange ? rate : rate - m[11]
  m[14] = isHalfDepthRange ? -rate * near : -rate * near - m[15]
  return Matrix.FromArray(m)
}
