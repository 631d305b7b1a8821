import type { Effect } from '@babylonjs/core/Materials/effect.js'
import type { Vec3 } from '../../core/schema.js'
import type { Shading } from '../../core/shading.js'
import type { Isosurface } from '../../core/transfer.js'
import { scaled } from '../../core/vector.js'
import type { TransferTexture } from '../../gpu/textures.js'
import type { TriangleBuffers } from '../../gpu/triangleBuffers.js'
import type { Tile } from '../view/tiles.js'
import type { Vec4, View } from '../view/view.js'
import type { Skin } from './hypertexture/skin.js'
import type { GaussianBuffers } from './volume/gaussianBuffers.js'

export interface Box {
  readonly center: Vec3
  readonly half: Vec3
  /** Half the axes of an ellipsoid about the same centre, which cuts the box's corners off. */
  readonly round?: Vec3
}

/** Boxes, as `outlineOf` gives them, and how far beyond them matter can be seen. */
export interface Outline {
  readonly boxes: Float32Array
  readonly margin: number
}

/** The box with as much of its corners cut off as the outline allows. */
export function rounded({ center, half }: Box, { boxes, margin }: Outline): Box {
  let squared = 0
  for (let at = 0; at < boxes.length; at += 6) {
    let sum = 0
    for (let axis = 0; axis < 3; axis++)
      sum += Math.min((Math.abs(boxes[at + axis] - center[axis]) + boxes[at + axis + 3] + margin) / half[axis], 1) ** 2
    squared = Math.max(squared, sum)
  }
  return { center, half, round: squared > 0 ? scaled(half, Math.sqrt(squared)) : undefined }
}

/** One program of a family. */
export interface Variant {
  readonly loop: 'marchBlend' | 'marchSolid' | 'marchMaximum' | 'marchGaussians'
  /** The shader files that define what medium.glsl asks for. */
  readonly files: readonly string[]
  readonly defines: readonly string[]
}

/** The programs that a kind of medium can need. All are compiled together, so that no change of values compiles one. */
export interface Family {
  readonly name: string
  readonly variants: Readonly<Record<string, Variant>>
}

/** What it takes to march a medium. */
export interface Cost {
  /** The step that resolves all its detail, and how many times longer the budget may make it. */
  readonly fullStep: number
  readonly maxCoarsening: number
  /** The pixels from ray to ray that resolve all its detail. */
  readonly leastSpacing: number
  /** The size of its smallest features; 0 where it has sharp edges. */
  readonly featureSize: number
  /** More than the samples that a ray takes on average at the full step, from any side. */
  readonly mostSamples: number
}

/** Something to ray-march. It lives in unit space, where its longest side is 1. */
export interface Medium {
  readonly family: Family
  variantFor(hasShadows: boolean): string
  /** The sides that extinction is measured by. */
  readonly sides: Vec3
  /** Replaces 1 over the longest of those sides in the world. */
  readonly extinctionScale?: number
  /** What holds all its matter. */
  readonly box: Box
  /** Set where the box is centred on the eye instead. */
  readonly followsEye?: boolean
  /** Triangles that bound it. `trust` is 0 for a closed mesh, and otherwise how far behind a triangle is surely inside. */
  readonly hull?: { readonly buffers: TriangleBuffers; readonly trust: number }
  readonly outline?: Outline
  /** Posed triangles that its rays start from. They replace the box. */
  readonly skin?: { readonly pose: Skin; readonly margin: number }
  /** Splats that are drawn in place of marching. */
  readonly gaussians?: GaussianBuffers
  /** Set where it is opaque. */
  readonly isosurface?: Isosurface
  /** Their positive sides are cut away. */
  readonly clipPlanes?: readonly Vec4[]
  readonly isAnimated?: boolean
  readonly cost: Cost
  readonly transfer: TransferTexture
  readonly shading: Readonly<Shading>
  /** Sets the uniforms of its own shader files, and may replace the marcher's defaults. */
  bind(effect: Effect, tile: Tile, view: View): void
}

/** Samples towards each of two lights for a self-shadow, at full quality. */
export const SELF_SHADOW_SAMPLES = 4
