import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import type { BaseTexture } from '@babylonjs/core/Materials/Textures/baseTexture.js'
import { AtlasTarget } from '../../../gpu/atlasTarget.js'
import { withState } from '../../../gpu/drawState.js'
import type { ProgramSource, Programs } from '../../../gpu/programs.js'
import { vectorOf } from '../../../gpu/rect.js'
import { SAMPLE_UNIT } from '../../../materials/composite/uniforms.js'
import type { Tile } from '../../view/tiles.js'
import countShader from './sampleCount.glsl'
import { sampleCountUniforms, TILES_PER_DRAW } from './uniforms.js'

const MAX_TILES = 2048
const COUNT: ProgramSource = { fragment: [countShader] }

export type SampleCount = readonly [tile: Tile, samples: number]

/** Counts the samples that tiles took: exactly, or cheaply from some of their rays. */
export class SampleCountPass {
  static readonly sources = [COUNT]
  readonly target: AtlasTarget
  private readonly engine: AbstractEngine
  private readonly programs: Programs
  private waiting: Tile[] = []
  private isReading = false
  /** Set while `countDuring` runs. */
  private exact?: Promise<SampleCount[]>[]

  constructor(engine: AbstractEngine, programs: Programs) {
    this.engine = engine
    this.programs = programs
    this.target = new AtlasTarget(engine, ['rgba32'])
  }

  /** Adds tiles to this frame's estimate, unless an earlier frame's is still being read. */
  add(tiles: readonly Tile[], marchedDepths: BaseTexture): void {
    this.exact?.push(this.countExactly(tiles, marchedDepths))
    if (this.exact || this.isReading) return
    this.target.drawInto({ width: MAX_TILES, height: 1 }, () =>
      withState(this.engine, {}, () => {
        for (let i = 0; i < tiles.length && this.waiting.length + TILES_PER_DRAW <= MAX_TILES; i += TILES_PER_DRAW) {
          const [batch, x] = [tiles.slice(i, i + TILES_PER_DRAW), this.waiting.length]
          this.waiting.push(...batch)
          this.programs.draw(COUNT, { x, y: 0, width: batch.length, height: 1 }, (effect) => {
            effect.setTexture('marchedDepths', marchedDepths)
            sampleCountUniforms.bind(effect, { firstTexel: x, tiles: batch.map(({ texels }) => vectorOf(texels)) })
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
    const means = await this.target.readRow(tiles.length).catch(() => undefined)
    this.isReading = false
    return means ? tiles.map((tile, i) => [tile, means[4 * i] * tile.texels.width * tile.texels.height]) : []
  }

  /** The exact counts of all the tiles that are added while `render` runs. */
  async countDuring(render: () => void): Promise<SampleCount[]> {
    const pending: Promise<SampleCount[]>[] = []
    this.exact = pending
    try {
      render()
    } finally {
      this.exact = undefined
    }
    return (await Promise.all(pending)).flat()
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
