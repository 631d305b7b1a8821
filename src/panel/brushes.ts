import { PointerEventTypes } from '@babylonjs/core/Events/pointerEvents.js'
import { hasComponent, Prefab } from 'bitecs'
import type { Editing } from './editing.js'
import '@babylonjs/core/Culling/ray.js'

export const BRUSHES = ['dig', 'fill', 'smooth'] as const

/** A drag makes its next edit when the pointer has moved this many pixels. */
const SPACING = 14

/** Digs, fills or smooths the terrain under the pointer while `brushOf` gives a brush. Returns a function to stop. */
export function listenToBrush(
  editing: Editing,
  brushOf: () => { verb: (typeof BRUSHES)[number]; radius: number } | undefined,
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
      .entities()
      .filter((eid) => editing.valuesOf(eid, 'IsoTerrain') && !hasComponent(meso.world, eid, Prefab))
      .flatMap((eid) => {
        const hit = meso.terrain(eid).raycast(origin, direction, 1000)
        return hit ? [{ eid, ...hit }] : []
      })
      .sort((a, b) => a.distance - b.distance)
    if (nearest)
      act(() =>
        editing.editTerrain(nearest.eid, (terrain) =>
          terrain[brush.verb]({ center: nearest.point, radius: brush.radius }),
        ),
      )
  })
  return () => observer.remove()
}
