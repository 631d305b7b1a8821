import type { Effect } from '@babylonjs/core/Materials/effect.js'
import type { Vec3 } from '../core/schema.js'
import type { Shading } from '../core/shading.js'
import type { TransferTexture } from './textures.js'
import type { TriangleBuffers } from './triangleBuffers.js'

/** Something to ray-march. It lives in unit space, where it is centred and its longest side is 1. */
export interface Medium {
  /** The shader files that define `probe` and `facingAt`; see medium.glsl. */
  readonly shaders: readonly string[]
  /** The sides of its bounding box, and how far beyond that box it can reach. */
  readonly sides: Vec3
  readonly margin: number
  /** A closed mesh that bounds it exactly. */
  readonly hull?: TriangleBuffers
  /** The step that resolves all its detail. */
  readonly fullStep: number
  readonly transfer: TransferTexture
  readonly shading: Readonly<Shading>
  /** Sets the uniforms of its own shader files. */
  bind(effect: Effect): void
}

export function halfSizeOf({ sides, margin }: Medium): Vec3 {
  return sides.map((side) => side / 2 + margin) as Vec3
}
