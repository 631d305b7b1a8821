import type { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { Vec3 } from '../../core/schema.js'
import type { Footprint } from '../../gpu/rect.js'
import type { LightChooser, LitPlace } from '../lights/lightChooser.js'
import type { Lighting } from '../lights/lighting.js'
import type { Box } from '../media/bounds.js'
import type { Body, Medium } from '../media/medium.js'
import type { MediumProxy } from '../media/mediumProxy.js'
import { footprintOf, narrowed } from './footprint.js'
import type { TemporalHistory } from './temporalHistory.js'
import type { View } from './view.js'

/** Something that shows in a view. */
export interface Located<M extends Body> {
  readonly proxy: MediumProxy<M>
  readonly medium: M
  readonly box: Box
  readonly eyeFromUnit: Matrix
  readonly footprint: Footprint
}

export interface VisibleMedium extends Located<Medium> {
  /** The width of a pixel in unit space, where the medium is nearest. */
  readonly pixelSize: number
  readonly lighting: Lighting
  readonly history: TemporalHistory
  readonly state: ProxyState
}

/** What the passes need of a proxy. It is read once, since in a crowd each later read would miss the cache. */
export interface ProxyState {
  readonly renderingGroupId: number
  readonly visibility: number
  readonly receivesShadows: boolean
  readonly position: Vec3
}

export function stateOf({ mesh, visibility, receivesShadows }: MediumProxy): ProxyState {
  const { m } = mesh.worldMatrixFromCache
  return { renderingGroupId: mesh.renderingGroupId, visibility, receivesShadows, position: [m[12], m[13], m[14]] }
}

const diagonal = /* @__PURE__ */ new Vector3()

/** Where a proxy shows in a view, if it does. */
export function locate<M extends Body>(view: View, proxy: MediumProxy<M>): Located<M> | undefined {
  if (!proxy.isShown) return undefined
  const { medium, mesh } = proxy
  const eyeFromUnit = mesh.computeWorldMatrix().multiply(view.eyeFromWorld)
  if (!(Math.abs(eyeFromUnit.determinant()) > 0)) return undefined
  const box = medium.followsEye
    ? { ...medium.box, center: eyeFromUnit.clone().invert().getTranslation().asArray() as Vec3 }
    : proxy.box
  let footprint = box.half[0] + box.half[1] + box.half[2] > 0 && footprintOf(view, eyeFromUnit, box)
  if (footprint && view.isOnScreen && medium.rectInView)
    footprint = narrowed(view, footprint, medium.rectInView(mesh.renderingGroupId))
  return footprint ? { proxy, medium, box, eyeFromUnit, footprint } : undefined
}

/** The ball in the world that holds a proxy's box. */
export function placeOf({ proxy: { mesh }, box }: Located<Body>): LitPlace {
  const [center, worldFromUnit] = [Vector3.FromArray(box.center), mesh.worldMatrixFromCache]
  Vector3.TransformCoordinatesToRef(center, worldFromUnit, center)
  Vector3.TransformNormalToRef(diagonal.fromArray(box.half), worldFromUnit, diagonal)
  return { mesh, center, radius: diagonal.length() }
}

export function findInView(
  view: View,
  proxy: MediumProxy,
  lights: LightChooser,
  historyOf: (proxy: MediumProxy) => TemporalHistory,
): VisibleMedium | undefined {
  const located = locate(view, proxy)
  if (!located) return undefined
  const { medium, box, eyeFromUnit, footprint } = located
  const lighting = lights.choose(placeOf(located), medium.shading)
  const history = historyOf(proxy)
  const pixelSize = view.pixelSizeAt(footprint.nearest) / Math.cbrt(Math.abs(eyeFromUnit.determinant()))
  const visible = { proxy, medium, box, eyeFromUnit, footprint, pixelSize, lighting, history, state: stateOf(proxy) }
  history.record(visible)
  return visible
}
