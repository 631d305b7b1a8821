import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import type { Effect } from '@babylonjs/core/Materials/effect.js'
import { AtlasTarget } from '../../../gpu/atlasTarget.js'
import { withState } from '../../../gpu/drawState.js'
import type { Programs } from '../../../gpu/programs.js'
import type { Vec4 } from '../../../gpu/rect.js'
import type { Beams } from '../../media/medium.js'
import type { Tile } from '../../view/tiles.js'
import { BEAM, BIN, beamUniforms } from './uniforms.js'

/** A tile that is marched in a draw of its own, and its row in the table of media. */
export interface BeamedTile {
  readonly tile: Tile
  readonly first: number
  bind(effect: Effect): void
}

/** Casts the beams that tell a tile's rays where to start, and which of them need not be marched. */
export class BeamPass {
  readonly target: AtlasTarget
  private readonly engine: AbstractEngine
  private readonly programs: Programs
  private readonly rects = new Map<Tile, Vec4>()

  constructor(engine: AbstractEngine, programs: Programs) {
    this.engine = engine
    this.programs = programs
    this.target = new AtlasTarget(engine, ['rgba32'])
  }

  render(tiles: readonly BeamedTile[]): void {
    const { engine, programs, target, rects } = this
    const size = { width: 0, height: 0 }
    rects.clear()
    for (const { tile } of tiles) {
      const [width, height] = [tile.texels.width, tile.texels.height].map((side) => Math.ceil(side / BEAM))
      rects.set(tile, [0, size.height, width, height])
      size.width = Math.max(size.width, width)
      size.height += height
    }
    if (tiles.length === 0) return
    const draw = ({ tile, first, bind }: BeamedTile): void =>
      programs.drawQuads((tile.medium.beams as Beams).program, target.size, { first, count: 1 }, (effect) => {
        bind(effect)
        beamUniforms.bind(effect, { rect: rects.get(tile) as Vec4 })
      })
    target.drawInto(size, () => withState(engine, {}, () => tiles.forEach(draw)))
  }

  /** The instances that a tile is drawn as. */
  binsOf(tile: Tile): number {
    const [, , width, height] = this.rects.get(tile) as Vec4
    return Math.ceil(width / BIN) * Math.ceil(height / BIN)
  }

  bind(effect: Effect, tile: Tile): void {
    effect.setTexture('beamEnds', this.target.textures[0])
    beamUniforms.bind(effect, { rect: this.rects.get(tile) as Vec4 })
  }
}
