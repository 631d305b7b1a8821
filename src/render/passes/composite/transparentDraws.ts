import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { IParticleSystem } from '@babylonjs/core/Particles/IParticleSystem.js'
import type { Scene } from '@babylonjs/core/scene.js'
import type { Vec3 } from '../../../core/schema.js'
import type { Footprint } from '../../../gpu/rect.js'
import { sharedArea } from '../../../gpu/rect.js'
import { footprintOf } from '../../view/footprint.js'
import type { View } from '../../view/view.js'

/** A transparent mesh or a particle system. */
export interface TransparentDraw {
  readonly drawer: AbstractMesh | IParticleSystem
  readonly footprint: Footprint
  /** The depth of its centre, and the distance that it is sorted by. */
  readonly depth: number
  readonly distance: number
}

export interface ParticleDraw extends TransparentDraw {
  readonly drawer: IParticleSystem
}

/** The transparent meshes that share pixels with any of the media. */
export function transparentMeshesIn(
  view: View,
  meshes: readonly AbstractMesh[],
  eye: Vector3,
  media: readonly { readonly footprint: Footprint }[],
): TransparentDraw[] {
  return (media.length > 0 ? meshes.filter(isTransparent) : []).flatMap((mesh) => {
    const { centerWorld, extendSizeWorld } = mesh.getBoundingInfo().boundingBox
    const footprint = footprintOf(view, view.eyeFromWorld, {
      center: centerWorld.asArray() as Vec3,
      half: extendSizeWorld.asArray() as Vec3,
    })
    const depth = Vector3.TransformCoordinates(centerWorld, view.eyeFromWorld).z
    const isOnMedia = footprint && media.some((tile) => sharedArea(tile.footprint, footprint) > 0)
    return isOnMedia ? { drawer: mesh, footprint, depth, distance: Vector3.Distance(centerWorld, eye) } : []
  })
}

/** The particle systems whose emitter is not behind all the media. A system has no bounds, so it may cover anything. */
export function particleSystemsIn(
  scene: Scene,
  view: View,
  media: readonly { readonly footprint: Footprint }[],
): ParticleDraw[] {
  const farthest = media.reduce((most, { footprint }) => Math.max(most, footprint.farthest), Number.NEGATIVE_INFINITY)
  const mask = scene.activeCamera?.layerMask ?? 0
  return (scene.particlesEnabled ? scene.particleSystems : []).flatMap((system) => {
    const { emitter } = system
    if (
      !emitter ||
      !system.isStarted() ||
      (system.layerMask & mask) === 0 ||
      (!(emitter instanceof Vector3) && !emitter.isEnabled())
    )
      return []
    const place = emitter instanceof Vector3 ? emitter : emitter.getAbsolutePosition()
    const inEye = Vector3.TransformCoordinates(place, view.eyeFromWorld)
    const footprint = { x: 0, y: 0, width: view.width, height: view.height, nearest: inEye.z, farthest: inEye.z }
    return inEye.z < farthest ? { drawer: system, footprint, depth: inEye.z, distance: inEye.length() } : []
  })
}

export function isTransparent(mesh: AbstractMesh): boolean {
  const blends = mesh.subMeshes?.some((subMesh) => subMesh.getMaterial()?.needAlphaBlendingForMesh(mesh))
  return blends && mesh.isVisible && mesh.isEnabled()
}
