import type { Effect } from '@babylonjs/core/Materials/effect.js'
import type { Texture } from '@babylonjs/core/Materials/Textures/texture.js'
import type { Scene } from '@babylonjs/core/scene.js'
import type { MeshField } from '../../../core/hypertexture/meshField.js'
import type { BodyField } from '../../../core/hypertexture/shapeField.js'
import { idOf } from '../../../core/identity.js'
import { outlineOf } from '../../../core/outline.js'
import type { Vec3 } from '../../../core/schema.js'
import type { ShaderId } from '../../../gpu/shaderModule.js'
import { bytesOf, createTable } from '../../../gpu/textures.js'
import { TriangleBuffers } from '../../../gpu/triangleBuffers.js'
import type { Box } from '../bounds.js'
import type { Beams, Body } from '../medium.js'
import analyticShader from './analyticBody.glsl'
import fieldShader from './fieldBody.glsl'
import { analyticBodyUniforms, fieldBodyUniforms } from './uniforms.js'

/** What a hypertexture carves, on the GPU. */
export interface CarvableBody {
  /** The same for bodies that are alike. */
  readonly key: string
  /** The shader file that defines `bodyAt`. */
  readonly shader: ShaderId
  /** Set where it is ground that a mesh draws already. Its shader then defines `shellAt` and `isBareGround`. */
  readonly beams?: Beams
  readonly rectInView?: Body['rectInView']
  readonly isShadowless?: boolean
  readonly box: Box
  /** The distance between the samples that it is known at, or 0. */
  readonly cell: number
  /** The most that its depth changes per unit moved, if that can be above 1. */
  readonly slope?: number
  readonly hull?: { readonly buffers: TriangleBuffers; readonly thickness: number }
  readonly outline?: Float32Array
  readonly bytes: number
  bind(effect: Effect): void
}

export function analyticBody(half: Vec3, isBox: boolean): CarvableBody {
  return {
    key: `${isBox ? 'box' : 'ellipsoid'} ${half}`,
    shader: analyticShader,
    box: { center: [0, 0, 0], half, round: isBox ? undefined : half },
    cell: 0,
    bytes: 0,
    bind: (effect) => analyticBodyUniforms.bind(effect, { halfSides: half, isBox }),
  }
}

export class SampledBody<F extends BodyField = BodyField> implements CarvableBody {
  readonly key: string = `field ${idOf(this)}`
  readonly shader = fieldShader
  readonly field: F
  readonly box: Box
  readonly cell: number
  readonly slope?: number
  readonly hull?: CarvableBody['hull']
  readonly outline: Float32Array
  private readonly texture: Texture

  constructor(scene: Scene, field: F & Partial<MeshField>) {
    const { kind, positions, indices, cell } = field
    this.field = field
    this.cell = cell
    this.slope = field.slope
    const origin = field.middle.map((part, axis) => part - ((field.dims[axis] - 1) * cell) / 2) as Vec3
    // A cell holds some of the surface only if its centre is within half its diagonal.
    this.outline = outlineOf(
      { dims: field.dims, origin, size: [cell, cell, cell] },
      (i) => Math.abs(field.texels[4 * i + 3]) < 0.87 * cell,
    )
    this.box = { center: field.middle, half: field.half }
    this.texture = createTable(scene, field.texels, field.dims)
    if (!positions || kind === 'sheet') return
    this.hull = {
      buffers: new TriangleBuffers(scene.getEngine(), { position: [positions, 3] }, indices),
      thickness: kind === 'closed' ? 0 : cell / 2,
    }
  }

  get bytes(): number {
    return bytesOf(this.texture) + (this.hull?.buffers.bytes ?? 0)
  }

  bind(effect: Effect): void {
    const { dims, cell, middle } = this.field
    effect.setTexture('bodyField', this.texture)
    fieldBodyUniforms.bind(effect, {
      center: middle,
      halfSides: dims.map((samples) => ((samples - 1) * cell) / 2) as Vec3,
      uvwPerUnit: dims.map((samples) => 1 / (samples * cell)) as Vec3,
    })
  }

  dispose(): void {
    this.texture.dispose()
    this.hull?.buffers.dispose()
  }
}
