import type { Effect } from '@babylonjs/core/Materials/effect.js'
import type { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import type { Vec3 } from '../../core/schema.js'
import type { Shading } from '../../core/shading.js'
import type { ScreenRect } from '../../core/terrain/sight.js'
import type { Isosurface } from '../../core/transfer.js'
import type { ProgramSource } from '../../gpu/programs.js'
import type { Vec4 } from '../../gpu/rect.js'
import type { ShaderId } from '../../gpu/shaderModule.js'
import type { TriangleBuffers } from '../../gpu/triangleBuffers.js'
import type { Box, Outline } from './bounds.js'
import type { Skin } from './hypertexture/skin.js'
import type { TransferTexture } from './transferTexture.js'
import type { GaussianBuffers } from './volume/gaussianBuffers.js'

/** What it takes to march a medium. */
export interface Cost {
  /** The step that resolves all its detail, and how many times longer the budget may make it. */
  readonly fullStep: number
  readonly maxCoarsening: number
  /** A step that loses nothing that shows, where a pixel has this size. It replaces the full step under any finite budget. */
  usualStep?(pixelSize: number): number
  /** The pixels from ray to ray that resolve all its detail. */
  readonly leastSpacing: number
  /** The size of its smallest features; 0 where it has sharp edges. */
  readonly featureSize: number
  /** More than the samples that a ray takes on average at the full step, from any side. */
  readonly mostSamples: number
}

/** Beams of rays that go ahead of a medium's march, and the vertex shader that then draws only where they have met it. */
export interface Beams {
  readonly program: ProgramSource
  readonly binVertex: ShaderId
}

/** What a proxy needs to know of the thing that it stands for. */
export interface Body {
  /** The bounds of all its matter. */
  readonly box: Box
  /** Set where the box is centred on the eye instead. */
  readonly followsEye?: boolean
  /** Posed triangles that its rays start from. They replace the box. */
  readonly skin?: { readonly pose: Skin; readonly margin: number }
  /** Where in the view of the camera that is about to draw it may show, if that is known. Undefined is nowhere. */
  rectInView?(renderingGroupId: number): ScreenRect | undefined
}

/** Something to ray-march. It lives in unit space, where its longest side is 1. */
export interface Medium extends Body {
  /** Its program, and the one for where the scene's shadows fall on it. */
  readonly program: ProgramSource
  readonly shadowedProgram: ProgramSource
  /** What it uses that its entity may free at any time. While its program compiles, a medium with the same can stand in for it. */
  readonly holdings: readonly unknown[]
  /** The sides that extinction is measured by. */
  readonly sides: Vec3
  /** Triangles that bound its matter. `thickness` is 0 for a closed mesh, and otherwise how far behind a triangle is surely inside. */
  readonly hull?: { readonly buffers: TriangleBuffers; readonly thickness: number }
  readonly outline?: Outline
  readonly beams?: Beams
  /** Splats that are drawn in place of marching. */
  readonly gaussians?: GaussianBuffers
  /** Set where it is opaque. */
  readonly isosurface?: Isosurface
  /** Set where it is kept out of shadow maps, though opaque. */
  readonly isShadowless?: boolean
  /** Their positive sides are cut away. */
  readonly clipPlanes?: readonly Vec4[]
  /** Set where it may give off light that its transfer function does not tell of. */
  readonly hasOwnEmission?: boolean
  /** As a getter, it would give each medium a hidden class of its own, which slows a crowd. */
  isAnimated?(): boolean
  /** Set where it grows on ground. Its box then follows the viewer, and a medium with the same values keeps its history. */
  readonly growth?: object
  /** What changes between the frames that a camera blends: only its rays' steps, or their places in the pixels too. */
  readonly jitter: 'none' | 'steps' | 'pixels'
  /** Set where its program can cast several rays in a pixel. */
  readonly canSupersample?: boolean
  readonly cost: Cost
  readonly transfer: TransferTexture
  readonly shading: Readonly<Shading>
  /** Sets the uniforms of its own shader files, and of its marching loop. */
  bind(effect: Effect, worldFromUnit: Matrix, eyeFromWorld: Matrix): void
  /** Media with the same key bind the same, whatever their pose, and so can share a draw. Without one it is drawn alone. */
  readonly batchKey?: string
  /** Fills in its own fields of the row of `mediumTable` that starts at `at`. */
  writeRow?(floats: Float32Array, at: number): void
}
