import type { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { Medium } from './medium.js'
import type { Footprint, Rect } from './view.js'

/** A medium that shows in a view. */
export interface Sighting {
  readonly entity: number
  readonly medium: Medium
  readonly proxy: AbstractMesh
  readonly eyeFromUnit: Matrix
  readonly footprint: Footprint
}

export interface Sampling {
  readonly step: number
  /** Rays per pixel along each side. */
  readonly resolution: number
}

/** A sighting with its place in the march targets: one texel per ray. */
export interface Tile extends Sighting {
  readonly step: number
  readonly texels: Rect
}

export interface TileLayout {
  readonly tiles: readonly Tile[]
  readonly width: number
  readonly height: number
}

/** Packs the tiles in rows, tallest first. If they overflow `maxSide`, all lose resolution alike. */
export function layOutTiles(
  sightings: readonly Sighting[],
  samplings: readonly Sampling[],
  maxSide: number,
): TileLayout {
  const sized = sightings
    .map((sighting, i) => ({
      sighting,
      step: samplings[i].step,
      width: Math.ceil(sighting.footprint.width * samplings[i].resolution),
      height: Math.ceil(sighting.footprint.height * samplings[i].resolution),
    }))
    .sort((a, b) => b.height - a.height)
  const area = sized.reduce((sum, { width, height }) => sum + width * height, 0)
  const rowWidth = Math.max(Math.ceil(Math.sqrt(area)), ...sized.map(({ width }) => width))

  let [x, y, bottom] = [0, 0, 0]
  const tiles = sized.map(({ sighting, step, width, height }) => {
    if (x + width > rowWidth) [x, y] = [0, bottom]
    const texels = { x, y, width, height }
    x += width
    bottom = Math.max(bottom, y + height)
    return { ...sighting, step, texels }
  })
  if (Math.max(rowWidth, bottom) <= maxSide) return { tiles, width: rowWidth, height: bottom }
  return layOutTiles(
    sightings,
    samplings.map(({ step, resolution }) => ({ step, resolution: resolution * 0.8 })),
    maxSide,
  )
}
