import type { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { Vec3 } from '../../core/schema.js'
import type { Footprint } from '../../gpu/rect.js'
import type { Lighting } from '../lights/lighting.js'
import { lightingOf, noLighting } from '../lights/lighting.js'
import type { Box } from '../media/bounds.js'
import type { Medium } from '../media/medium.js'
import type { MediumProxy } from '../media/mediumProxy.js'
import { footprintOf } from './footprint.js'
import type { TemporalHistory } from './temporalHistory.js'
import type { View } from './view.js'

/** A medium that shows in a view. */
export interface VisibleMedium {
  readonly proxy: MediumProxy
  readonly medium: Medium
  readonly box: Box
  readonly eyeFromUnit: Matrix
  readonly footprint: Footprint
  readonly lighting: Lighting
  readonly history: TemporalHistory
}

/** Where a medium shows in a view, if it does. */
export function findInView(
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
    view.kind === 'shadow' ? noLighting() : lightingOf(view, mesh, center, radius, medium.shading.shading === 'phong')
  const history = historyOf(proxy)
  history.record(medium, [
    ...eyeFromUnit.asArray(),
    ...view.clipFromEye.asArray(),
    view.width,
    view.height,
    ...lighting.packed,
    ...view.clipPlanes.flat(),
  ])
  return { proxy, medium, box, eyeFromUnit, footprint, lighting, history }
}
