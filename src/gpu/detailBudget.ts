import type { Camera } from '@babylonjs/core/Cameras/camera.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'

/** What a material knows of its world's budget. */
export interface DetailBudget {
  /** The share of its octaves, noises or parallax steps that a material may take, up to 1. */
  readonly share: number
  /** Whether there is no limit, so that nothing may be approximated. */
  readonly isUnlimited: boolean
  /** Notes that a mesh is drawn, and what a pixel of it takes at full detail. */
  charge(mesh: AbstractMesh, samplesPerPixel: number): void
}

/** How many of `count` terms fit a share of the budget. The fraction fades the last one out. */
export function termsWithin(count: number, share: number): number {
  return Math.max(count * share, Math.min(count, 1))
}

/** The share of a camera's view that a mesh's bounding sphere covers when it is in the middle. */
export function coverageOf(mesh: AbstractMesh, camera: Camera | null): number {
  if (!camera) return 1
  const { centerWorld, radiusWorld } = mesh.getBoundingInfo().boundingSphere
  const { x, y, z } = camera.globalPosition
  const { m } = camera.getProjectionMatrix()
  const isOrthographic = m[15] === 1
  const squaredDistance = (centerWorld.x - x) ** 2 + (centerWorld.y - y) ** 2 + (centerWorld.z - z) ** 2
  const squaredTangent = isOrthographic ? 1 : Math.max(squaredDistance - radiusWorld ** 2, 1e-12)
  return Math.min((Math.PI * Math.abs(m[0] * m[5]) * radiusWorld ** 2) / (4 * squaredTangent), 1)
}
