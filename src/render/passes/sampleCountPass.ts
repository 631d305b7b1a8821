import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import type { BaseTexture } from '@babylonjs/core/Materials/Textures/baseTexture.js'
import { readRowLater } from '../../babylon/internals.js'
import { AtlasTarget } from '../../gpu/atlasTarget.js'
import { withState } from '../../gpu/drawState.js'
import type { Programs } from '../../gpu/programs.js'
import type { Tile } from '../view/tiles.js'

/** tally.glsl and sampleCount.wgsl have the same number. */
const TILES_PER_DRAW = 64
const MAX_TILES = 2048
/** A marched texel keeps its samples times this; see profile.glsl. */
const SAMPLE_UNIT = 2048

export type SampleCount = readonly [tile: Tile, samples: number]

/** Counts the samples that tiles took: exactly, or cheaply from a spread of their rays. */
export class SampleCountPass {
  readonly target: AtlasTarget
  private readonly engine: AbstractEngine
  private readonly programs: Programs
  private waiting: Tile[] = []
  private isReading = false

  constructor(engine: AbstractEngine, programs: Programs) {
    this.engine = engine
    this.programs = programs
    this.target = new AtlasTarget(engine, ['rgba32'])
    programs.add('sampleCount', { fragment: ['profile', 'sampleCount'] })
  }

  /** Adds tiles to this frame's sampleCount, unless an earlier frame's is still on its way. */
  add(tiles: readonly Tile[], marchedDepths: BaseTexture): void {
    if (this.isReading) return
    const rects = new Float32Array(4 * TILES_PER_DRAW)
    this.target.drawInto({ width: MAX_TILES, height: 1 }, () =>
      withState(this.engine, {}, () => {
        for (let i = 0; i < tiles.length && this.waiting.length + TILES_PER_DRAW <= MAX_TILES; i += TILES_PER_DRAW) {
          const [batch, x] = [tiles.slice(i, i + TILES_PER_DRAW), this.waiting.length]
          rects.set(batch.flatMap(({ texels }) => [texels.x, texels.y, texels.width, texels.height]))
          this.waiting.push(...batch)
          this.programs.draw('sampleCount', { x, y: 0, width: batch.length, height: 1 }, (effect) => {
            effect.setTexture('marchedDepths', marchedDepths)
            effect.setFloatArray4('tallyRects', rects)
            effect.setFloat('firstTally', x)
          })
        }
      }),
    )
  }

  /** Ends the frame. The counts arrive some frames later, or none do if the context is lost meanwhile. */
  async read(): Promise<SampleCount[]> {
    const tiles = this.waiting
    if (tiles.length === 0) return []
    this.waiting = []
    this.isReading = true
    const means = await readRowLater(this.engine, this.target, tiles.length).catch(() => undefined)
    this.isReading = false
    return means ? tiles.map((tile, i) => [tile, means[4 * i] * tile.texels.width * tile.texels.height]) : []
  }

  /** Reads every ray. It stalls the GPU. */
  async countExactly(tiles: readonly Tile[], marchedDepths: BaseTexture): Promise<SampleCount[]> {
    const { width } = marchedDepths.getSize()
    const texels = (await marchedDepths.readPixels()) as Float32Array
    return tiles.map((tile) => {
      let count = 0
      for (let y = tile.texels.y; y < tile.texels.y + tile.texels.height; y++) {
        for (let x = tile.texels.x; x < tile.texels.x + tile.texels.width; x++)
          count += Math.floor(Math.abs(texels[(y * width + x) * 4 + 1]) / SAMPLE_UNIT)
      }
      return [tile, count]
    })
  }
}
