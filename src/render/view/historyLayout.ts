import { texelsFor } from '../../gpu/atlasTarget.js'
import type { Rect, Size } from '../../gpu/rect.js'
import { areaOf, packRects } from '../../gpu/rect.js'
import type { View } from './view.js'
import type { VisibleMedium } from './visibleMedia.js'

/** The texels that a view's targets hold: as many as it has pixels, and at least two million. */
export function roomOf(view: View): number {
  return Math.max(2 ** 21, texelsFor(view.width, view.height))
}

export interface HistoryLayout extends Size {
  /** For each medium, its place in the resolved target, if it has one. */
  readonly rects: readonly (Rect | undefined)[]
}

/**
 * Finds room in the resolved target for the media that want a history. The room is fixed, so that memory
 * does not grow with their number. Where it runs out, opaque and near media come first.
 */
export function layOutHistory(
  view: View,
  visibleMedia: readonly VisibleMedium[],
  wantsHistory: readonly boolean[],
  maxSide: number,
): HistoryLayout {
  const room = roomOf(view)
  const rankOf = (i: number): number => Number(!visibleMedia[i].medium.isosurface)
  let kept = view.kind === 'shadow' ? [] : [...wantsHistory.keys()].filter((i) => wantsHistory[i])
  for (let allowance = room; ; allowance *= 0.85) {
    const footprints = kept.map((i) => visibleMedia[i].footprint)
    const { rects: packed, width, height } = packRects(footprints, view.width)
    if (texelsFor(Math.max(width, view.width), height) <= room && Math.max(width, height) <= maxSide) {
      const rects = new Array<Rect | undefined>(visibleMedia.length)
      for (let k = 0; k < kept.length; k++) rects[kept[k]] = packed[k]
      return { rects, width, height }
    }
    let left = allowance
    kept = kept
      .sort((a, b) => rankOf(a) - rankOf(b) || visibleMedia[a].footprint.nearest - visibleMedia[b].footprint.nearest)
      .filter((i) => {
        const area = areaOf(visibleMedia[i].footprint)
        if (area > left) return false
        left -= area
        return true
      })
  }
}
