import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import type { Effect } from '@babylonjs/core/Materials/effect.js'
import type { BaseTexture } from '@babylonjs/core/Materials/Textures/baseTexture.js'
import { AtlasTarget } from '../../../gpu/atlasTarget.js'
import { withState } from '../../../gpu/drawState.js'
import { put4, putRect } from '../../../gpu/instanceTable.js'
import type { ProgramSource, Programs } from '../../../gpu/programs.js'
import type { TableTextures } from '../../../gpu/tableTextures.js'
import { bindTextures } from '../../../gpu/textures.js'
import { SAMPLE_UNIT } from '../../../materials/composite/uniforms.js'
import type { Tile } from '../../view/tiles.js'
import fragmentShader from './sampleCount.glsl'
import vertexShader from './sampleCount.vertex.glsl'
import { countTable } from './uniforms.js'

/** The most tiles that are counted in a frame, and in one view. A view that has more counts them in turn. */
const [MAX_TILES, MAX_TILES_PER_VIEW] = [2048, 256]
const COUNT: ProgramSource = { vertex: vertexShader, fragment: [fragmentShader] }

export type SampleCount = readonly [tile: Tile, samples: number]

/** Counts the samples that tiles took: exactly, or cheaply from some of their rays. */
export class SampleCountPass {
  static readonly sources = [COUNT]
  readonly target: AtlasTarget
  private readonly engine: AbstractEngine
  private readonly programs: Programs
  private readonly tables: TableTextures
  private turn = 0
  private waiting: Tile[] = []
  private isReading = false
  /** Set while `countDuring` runs. */
  private exact?: Promise<SampleCount[]>[]

  constructor(engine: AbstractEngine, programs: Programs, tables: TableTextures) {
    this.engine = engine
    this.programs = programs
    this.tables = tables
    this.target = new AtlasTarget(engine, ['rgba32'])
  }

  /** Adds tiles to this frame's estimate, unless an earlier frame's is still being read. */
  add(tiles: readonly Tile[], marchedDepths: BaseTexture): void {
    this.exact?.push(this.countExactly(tiles, marchedDepths))
    if (this.exact || this.isReading) return
    const turns = Math.ceil(tiles.length / MAX_TILES_PER_VIEW)
    const some = tiles.filter((_, i) => (i + this.turn) % turns === 0).slice(0, MAX_TILES - this.waiting.length)
    if (some.length === 0) return
    const table = this.tables.upload(countTable, some, (floats, at, tile) => {
      put4(floats, at + countTable.offsets.rect, this.waiting.push(tile) - 1, 0, 1, 1)
      putRect(floats, at + countTable.offsets.tile, tile.texels)
    })
    const [size, rows] = [
      { width: MAX_TILES, height: 1 },
      { first: 0, count: some.length },
    ]
    const bind = (effect: Effect): void => bindTextures(effect, { marchedDepths, [countTable.name]: table })
    this.target.drawInto(size, () => withState(this.engine, {}, () => this.programs.drawQuads(COUNT, size, rows, bind)))
  }

  /** Ends the frame. The counts arrive some frames later, or none do if the context is lost meanwhile. */
  async read(): Promise<SampleCount[]> {
    const tiles = this.waiting
    if (tiles.length === 0) return []
    this.waiting = []
    this.isReading = true
    this.turn++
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
