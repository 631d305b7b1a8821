// Which tiles are marched in one draw, and their rows in its table.

import { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import { entryOf } from '../../../core/collections.js'
import { put2, putMapping, putPlane, putRect } from '../../../gpu/instanceTable.js'
import type { Rect } from '../../../gpu/rect.js'
import type { Lighting } from '../../lights/lighting.js'
import { mediumTable } from '../../media/uniforms.js'
import type { Tile } from '../../view/tiles.js'
import { isAccumulated } from '../../view/tiles.js'
import type { View } from '../../view/view.js'
import { hullMarginOf } from '../hull/hullPass.js'
import { extinctionScaleOf } from '../tileUniforms.js'
import { screenBoundsOf } from './screenBounds.js'

/** A tile, or one strip of it. */
export interface MarchRow {
  readonly tile: Tile
  readonly rect: Rect
}

/** The width, in pixels, that each ray of a supersampled tile stands for. */
const SUBRAY_WIDTH = 0.35

const unitFromEye = /* @__PURE__ */ new Matrix()

/** Groups the tiles that differ only in what the table holds. */
export function batchesOf(tiles: readonly Tile[]): Tile[][] {
  const batches: Tile[][] = []
  const byKey = new Map<string, Map<Lighting, Tile[][]>>()
  for (const tile of tiles) {
    const { medium, lighting, state } = tile
    if (medium.batchKey === undefined) {
      batches.push([tile])
      continue
    }
    const byLighting = entryOf(byKey, medium.batchKey, () => new Map())
    const byShadows = entryOf(byLighting, lighting, () => [])
    const shadows = Number(state.receivesShadows)
    byShadows[shadows] ??= batches[batches.push([]) - 1]
    byShadows[shadows].push(tile)
  }
  return batches
}

export function marchRowsOf(view: View, batch: readonly Tile[]): MarchRow[] {
  const rows: MarchRow[] = []
  for (const tile of batch) {
    const strips = screenBoundsOf(view, tile)
    if (!strips) rows.push({ tile, rect: tile.texels })
    else for (const rect of strips) rows.push({ tile, rect })
  }
  return rows
}

/** As more frames are blended, each ray stands for a smaller part of its pixel. */
function filterWidthOf(tile: Tile): number {
  const { blending, frames } = tile.history
  if (tile.rayCount > 1) return SUBRAY_WIDTH
  return isAccumulated(tile) ? Math.max(blending.filterWidth, 1 / Math.sqrt(1 + frames / 2)) : 1
}

export function writeMarchRow(floats: Float32Array, at: number, { tile, rect }: MarchRow, frameIndex: number): void {
  const { offsets } = mediumTable
  const { footprint, coarsening, medium } = tile
  const { m } = tile.eyeFromUnit.invertToRef(unitFromEye)
  const margin = hullMarginOf(footprint)
  // Jitter that changes pays off only where frames are blended. A still view with few rays keeps each pixel's first.
  const turn = isAccumulated(tile) ? tile.history.turn : tile.resolved && !tile.history.isStill ? frameIndex : 0
  putRect(floats, at + offsets.rect, rect)
  putMapping(floats, at + offsets.pixelFromTexel, tile.texels, tile.cover)
  putPlane(floats, at + offsets.unitX, m, 0)
  putPlane(floats, at + offsets.unitY, m, 1)
  putPlane(floats, at + offsets.unitZ, m, 2)
  put2(floats, at + offsets.depths, footprint.nearest, footprint.farthest)
  if (tile.usesHull) put2(floats, at + offsets.hullDepths, footprint.nearest - margin, footprint.farthest + margin)
  else put2(floats, at + offsets.hullDepths, 0, 0)
  floats[at + offsets.filterWidth] = filterWidthOf(tile)
  floats[at + offsets.rayCount] = tile.rayCount
  floats[at + offsets.stepLength] = tile.step
  floats[at + offsets.coarsening] = coarsening
  floats[at + offsets.jitterShift] = (turn * 0.618034) % 1
  floats[at + offsets.extinctionScale] = extinctionScaleOf(tile)
  medium.writeRow?.(floats, at)
}
