import { PointerEventTypes } from '@babylonjs/core/Events/pointerEvents.js'
import type { Edit } from '../core/terrain/edits/edits.js'
import type { Point, Terrain } from '../systems/terrain/queries.js'
import type { Editing } from './editing.js'
import '@babylonjs/core/Culling/ray.js'

export const BRUSHES = ['dig', 'fill', 'smooth', 'paint', 'mine'] as const

export interface BrushSettings {
  readonly verb: (typeof BRUSHES)[number]
  readonly radius: number
  /** What `paint` and `fill` lay. Empty is the terrain's last rock for `paint`, and the natural one for `fill`. */
  readonly rock: string
  readonly strength: number
}

function stroke(terrain: Terrain, center: Point, { verb, radius, rock, strength }: BrushSettings): Edit {
  if (verb === 'mine') return terrain.mine({ center, radius, strength }).edit
  if (verb === 'paint') return terrain.paint({ center, radius, rock: rock || (terrain.rockNames.at(-1) as string) })
  return verb === 'fill' && rock ? terrain.fill({ center, radius, rock }) : terrain[verb]({ center, radius })
}

/** A drag makes its next edit when the pointer has moved this many pixels. */
const SPACING = 14

/** Edits the terrain under the pointer while `brushOf` gives a brush. Returns a function to stop. */
export function listenToBrush(
  editing: Editing,
  brushOf: () => BrushSettings | undefined,
  act: (action: () => void) => void,
): () => void {
  const { meso } = editing
  const { scene } = meso
  let last: [number, number] | undefined
  const observer = scene.onPrePointerObservable.add((info) => {
    const brush = brushOf()
    const isPress = info.type === PointerEventTypes.POINTERDOWN && info.event.button === 0
    if (info.type === PointerEventTypes.POINTERUP) last = undefined
    if (!brush || !(isPress || (last && info.type === PointerEventTypes.POINTERMOVE))) return
    // The camera stays still while the brush is down.
    info.skipOnPointerObservable = true
    const { x, y } = info.localPosition
    if (last && Math.hypot(x - last[0], y - last[1]) < SPACING) return
    last = [x, y]
    const { origin, direction } = scene.createPickingRay(x, y, null, scene.cameraToUseForPointers ?? scene.activeCamera)
    const [nearest] = editing
      .terrains()
      .flatMap((eid) => {
        const hit = meso.terrain(eid).raycast(origin, direction, 1000)
        return hit ? [{ eid, ...hit }] : []
      })
      .sort((a, b) => a.distance - b.distance)
    if (nearest) act(() => editing.editTerrain(nearest.eid, (terrain) => stroke(terrain, nearest.point, brush)))
  })
  return () => observer.remove()
}
