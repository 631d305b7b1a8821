import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import { Constants } from '@babylonjs/core/Engines/constants.js'
import type { Effect } from '@babylonjs/core/Materials/effect.js'
import { groupBy } from '../../../core/collections.js'
import { withState } from '../../../gpu/drawState.js'
import { put4, putRect } from '../../../gpu/instanceTable.js'
import type { ProgramSource, Programs } from '../../../gpu/programs.js'
import type { Footprint, Rect, Size } from '../../../gpu/rect.js'
import { areaOf, rectOf, remapped } from '../../../gpu/rect.js'
import type { TableTextures } from '../../../gpu/tableTextures.js'
import type { TriangleBuffers } from '../../../gpu/triangleBuffers.js'
import { quadUniforms } from '../../../gpu/uniforms.js'
import type { Tile } from '../../view/tiles.js'
import type { View } from '../../view/view.js'
import fragmentShader from './hull.glsl'
import vertexShader from './hull.vertex.glsl'
import { trianglesOf } from './hullLevels.js'
import { hullTable } from './uniforms.js'

const HULL: ProgramSource = { vertex: vertexShader, fragment: [fragmentShader] }

/** A tile's crossings are shares of its depths, widened by this, which keeps a real share from being 0 or 1. */
export function hullMarginOf({ nearest, farthest }: Footprint): number {
  return 0.01 * (farthest - nearest)
}

/** Whether the triangles that point out of a mesh in unit space are wound as Babylon's back faces. */
export function isMirrored({ clipFromEye: { m } }: View, { eyeFromUnit }: Tile): boolean {
  return eyeFromUnit.determinant() * m[0] * m[5] > 0
}

/**
 * Finds where each ray first and last enters and leaves a medium's hull, with no depth buffer. Any segments between
 * those are left to the distance field, so their number has no limit.
 */
export class HullPass {
  static readonly sources = [HULL]
  private readonly engine: AbstractEngine
  private readonly programs: Programs
  private readonly tables: TableTextures

  constructor(engine: AbstractEngine, programs: Programs, tables: TableTextures) {
    this.engine = engine
    this.programs = programs
    this.tables = tables
  }

  /** Draws the tiles that use a hull into the bound target, which has this size. Those of one hull are drawn at once. */
  render(view: View, tiles: readonly Tile[], size: Size): void {
    const buffersOf = ({ medium, texels }: Tile): TriangleBuffers | undefined =>
      trianglesOf(medium.hull, areaOf(texels))
    // A hull that reaches beyond the view would cover much of the atlas, so it is drawn alone, in its own viewport.
    const keyOf = (tile: Tile): object | undefined => (isInside(view, tile.footprint) ? buffersOf(tile) : tile)
    const hulled = tiles.filter(({ usesHull }) => usesHull)
    const draws = [...groupBy(hulled, keyOf).values()].map((batch) => ({
      batch,
      viewport: batch.length > 1 ? rectOf(size) : batch[0].texels,
    }))
    if (draws.length === 0) return
    const rows = draws.flatMap(({ batch, viewport }) => batch.map((tile) => ({ tile, viewport })))
    const table = this.tables.upload(hullTable, rows, (floats, at, row) => writeRow(floats, at, view, row))
    withState(this.engine, { blending: Constants.ALPHA_MAX }, () => {
      this.engine.setState(false, 0, true, false, true)
      let firstRow = 0
      for (const { batch, viewport } of draws) {
        const bind = (effect: Effect): void => {
          effect.setTexture(hullTable.name, table)
          quadUniforms.bind(effect, { clipPerTexel: [0, 0], firstRow })
        }
        this.programs.draw(HULL, viewport, bind, buffersOf(batch[0]), batch.length)
        firstRow += batch.length
      }
    })
  }
}

function isInside(view: View, { x, y, width, height, nearest }: Footprint): boolean {
  return x > 0 && y > 0 && x + width < view.width && y + height < view.height && nearest > view.near
}

function writeRow(floats: Float32Array, at: number, view: View, row: { tile: Tile; viewport: Rect }): void {
  const { offsets } = hullTable
  const { tile, viewport } = row
  const { footprint, eyeFromUnit, texels } = tile
  const { m } = eyeFromUnit
  const from = footprint.nearest - hullMarginOf(footprint)
  const span = footprint.farthest + hullMarginOf(footprint) - from
  const clipFromEye = view.cropWithoutFarPlane(remapped(viewport, texels, tile.cover), from + span)
  eyeFromUnit.multiplyToArray(clipFromEye, floats, at + offsets.clipFromUnit)
  put4(floats, at + offsets.shareFromUnit, m[2] / span, m[6] / span, m[10] / span, (m[14] - from) / span)
  putRect(floats, at + offsets.tile, texels)
  floats[at + offsets.isMirrored] = Number(isMirrored(view, tile))
}
