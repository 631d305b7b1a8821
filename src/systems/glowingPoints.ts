// What glows without a mesh or a medium of its own, for CaveLight to find.

import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import { perScene } from '../babylon/sceneState.js'
import type { Color, Vec3 } from '../core/schema.js'

/** Points within a ball. Each shines all round, as a thing whose outline has its area would. */
export interface GlowCluster {
  readonly center: Vec3
  readonly radius: number
  readonly points: readonly { readonly place: Vec3; readonly outline: number }[]
}

export interface GlowingPoints {
  /** The clusters are in its space. */
  readonly node: TransformNode
  /** In linear light. */
  readonly radiance: Color
  readonly clusters: readonly GlowCluster[]
}

export const glowingPointsOf = /* @__PURE__ */ perScene('glowing points', () => new Set<GlowingPoints>())
