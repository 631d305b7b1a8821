import type { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { Vec3 } from '../../core/schema.js'
import type { Footprint } from '../../gpu/rect.js'
import type { LightChooser } from '../lights/lightChooser.js'
import type { Lighting } from '../lights/lighting.js'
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
  /** The width of a pixel in unit space, where the medium is nearest. */
  readonly pixelSize: number
  readonly lighting: Lighting
  readonly history: TemporalHistory
}

const center = /* @__PURE__ */ new Vector3()
const diagonal = /* @__PURE__ */ new Vector3()

/** Where a medium shows in a view, if it does. */
export function findInView(
  view: View,
  proxy: MediumProxy,
  lights: LightChooser,
  historyOf: (proxy: MediumProxy) => TemporalHistory,
): VisibleMedium | undefined {
  if (!proxy.isShown) return undefined
  const { medium, mesh } = proxy
  const worldFromUnit = mesh.computeWorldMatrix()
  const eyeFromUnit = worldFromUnit.multiply(view.eyeFromWorld)
  const volume = Math.abs(eyeFromUnit.determinant())
  if (!(volume > 0)) return undefined
  const box = medium.followsEye
    ? { ...medium.box, center: eyeFromUnit.clone().invert().getTranslation().asArray() as Vec3 }
    : proxy.box
  const footprint = box.half[0] + box.half[1] + box.half[2] > 0 && footprintOf(view, eyeFromUnit, box)
  if (!footprint) return undefined

  Vector3.TransformCoordinatesToRef(center.fromArray(box.center), worldFromUnit, center)
  Vector3.TransformNormalToRef(diagonal.fromArray(box.half), worldFromUnit, diagonal)
  const lighting = lights.choose(mesh, medium.shading, center, diagonal.length())
  const history = historyOf(proxy)
  const pixelSize = view.pixelSizeAt(footprint.nearest) / Math.cbrt(volume)
  history.record(medium, eyeFromUnit, lighting.signature)
  return { proxy, medium, box, eyeFromUnit, footprint, pixelSize, lighting, history }
}
