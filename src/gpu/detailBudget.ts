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
