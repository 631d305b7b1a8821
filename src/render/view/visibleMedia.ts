import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { Vec3 } from '../../core/schema.js'
import { lightingOf, UNLIT } from '../lights/lighting.js'
import type { MediumProxy } from '../media/mediumProxy.js'
import { footprintOf } from './footprint.js'
import type { TemporalHistory } from './temporalHistory.js'
import type { VisibleMedium } from './tiles.js'
import type { View } from './view.js'

/** Where a medium shows in a view, if it does. */
export function sight(
  view: View,
  proxy: MediumProxy,
  historyOf: (proxy: MediumProxy) => TemporalHistory,
): VisibleMedium | undefined {
  const { medium, mesh } = proxy
  if (!proxy.isShown) return undefined
  const worldFromUnit = mesh.computeWorldMatrix()
  const eyeFromUnit = worldFromUnit.multiply(view.eyeFromWorld)
  if (!(Math.abs(eyeFromUnit.determinant()) > 0) || Math.max(...proxy.box.half) === 0) return undefined
  const box = medium.followsEye
    ? { ...medium.box, center: eyeFromUnit.clone().invert().getTranslation().asArray() as Vec3 }
    : proxy.box
  const footprint = footprintOf(view, eyeFromUnit, box)
  if (!footprint) return undefined

  const center = Vector3.TransformCoordinates(new Vector3(...box.center), worldFromUnit)
  const radius = Vector3.TransformNormal(new Vector3(...box.half), worldFromUnit).length()
  const lighting =
    view.kind === 'shadow' ? UNLIT : lightingOf(view, mesh, center, radius, medium.shading.shading === 'phong')
  const history = historyOf(proxy)
  history.see(medium, [
    ...eyeFromUnit.asArray(),
    ...view.clipFromEye.asArray(),
    view.width,
    view.height,
    ...lighting.packed,
    ...lighting.fog,
    ...view.clipPlanes.flat(),
  ])
  return { proxy, medium, box, eyeFromUnit, footprint, lighting, history }
}
