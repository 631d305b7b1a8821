import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import { Constants } from '@babylonjs/core/Engines/constants.js'
import type { BaseTexture } from '@babylonjs/core/Materials/Textures/baseTexture.js'
import { Color4 } from '@babylonjs/core/Maths/math.color.js'
import { AtlasTarget } from '../../gpu/atlasTarget.js'
import { withState } from '../../gpu/drawState.js'
import type { Programs } from '../../gpu/programs.js'
import type { TriangleBuffers } from '../../gpu/triangleBuffers.js'
import { bindLighting } from '../lights/lighting.js'
import type { Medium } from '../media/medium.js'
import type { GaussianBuffers } from '../media/volume/gaussianBuffers.js'
import { mapping, type Tile, type TileLayout } from '../view/tiles.js'
import type { View } from '../view/view.js'
import { bindClipPlanes, bindShading, extinctionScaleOf } from './march/marchUniforms.js'

const NOTHING = new Color4(0, 0, 0, 0)

/** The eye depths that a tile's crossings are shares of. The margin keeps a real share from being 0 or 1. */
export function hullDepthsOf({ footprint: { nearest, farthest } }: Tile): [number, number] {
  const margin = 0.01 * (farthest - nearest)
  return [nearest - margin, farthest + margin]
}

/** Makes Babylon's front faces those that point out of a mesh in unit space. */
export function faceOutward(engine: AbstractEngine, view: View, { eyeFromUnit }: Tile, isCulling: boolean): void {
  const { m } = view.clipFromEye
  engine.setState(isCulling, 0, true, eyeFromUnit.determinant() * m[0] * m[5] > 0, true)
}

/**
 * Rasterises what media have of it. For a hull it finds where each ray first and last enters and leaves, in one draw
 * and with no depth buffer; any segments between those are left to the field, so their number has no limit.
 */
export class HullPass {
  readonly target: AtlasTarget
  private readonly engine: AbstractEngine
  private readonly programs: Programs

  constructor(engine: AbstractEngine, programs: Programs) {
    this.engine = engine
    this.programs = programs
    this.target = new AtlasTarget(engine, ['rgba16'])
  }

  /** Starts compiling what a medium's family may need, and returns the programs' names. */
  compileFor({ family }: Medium): string[] {
    const vertex = ['heightFog', 'lighting', 'gaussian.vertex']
    if (family.variants.gaussians)
      return [this.programs.add('gaussians', { vertex, fragment: ['camera', 'gaussian.fragment'] })]
    return [this.programs.add('hull', { vertex: ['hull.vertex'], fragment: ['hull.fragment'] })]
  }

  render(view: View, layout: TileLayout, tiles: readonly Tile[], sceneDepth: BaseTexture): void {
    if (!tiles.some(({ medium }) => medium.hull || medium.gaussians)) return
    this.target.drawInto(layout, () => {
      this.engine.clear(NOTHING, true, false, false)
      withState(this.engine, { blending: Constants.ALPHA_MAX }, () => {
        for (const tile of tiles) if (tile.medium.hull) this.drawHull(view, tile, tile.medium.hull.buffers)
      })
      withState(this.engine, { blending: Constants.ALPHA_PREMULTIPLIED_PORTERDUFF }, () => {
        for (const tile of tiles)
          if (tile.medium.gaussians) this.drawGaussians(view, tile, tile.medium.gaussians, sceneDepth)
      })
    })
  }

  private drawHull(view: View, tile: Tile, hull: TriangleBuffers): void {
    const [from, to] = hullDepthsOf(tile)
    const { m } = tile.eyeFromUnit
    faceOutward(this.engine, view, tile, false)
    this.programs.draw(
      'hull',
      tile.texels,
      (effect) => {
        effect.setMatrix('clipFromUnit', tile.eyeFromUnit.multiply(view.cropWithoutFarPlane(tile.cover, to)))
        effect.setFloat4(
          'shareFromUnit',
          m[2] / (to - from),
          m[6] / (to - from),
          m[10] / (to - from),
          (m[14] - from) / (to - from),
        )
      },
      hull,
    )
  }

  private drawGaussians(view: View, tile: Tile, gaussians: GaussianBuffers, sceneDepth: BaseTexture): void {
    const { m } = tile.eyeFromUnit
    const { texels, cover } = tile
    const triangles = gaussians.sortedAlong([m[2], m[6], m[10]])
    this.programs.draw(
      'gaussians',
      texels,
      (effect) => {
        view.bind(effect, mapping(texels, cover), tile.footprint)
        bindClipPlanes(effect, view, tile)
        bindLighting(effect, tile.lighting)
        bindShading(effect, view, tile)
        effect.setTexture('sceneDepth', sceneDepth)
        effect.setTexture('gaussians', gaussians.texture)
        effect.setMatrix('eyeFromUnit', tile.eyeFromUnit)
        effect.setMatrix('clipFromEye', view.cropTo(cover))
        effect.setFloat3('tileScale', texels.width / 2, texels.height / 2, extinctionScaleOf(tile))
      },
      triangles,
    )
  }
}
