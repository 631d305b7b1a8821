import type { Effect } from '@babylonjs/core/Materials/effect.js'
import type { Texture } from '@babylonjs/core/Materials/Textures/texture.js'
import type { Scene } from '@babylonjs/core/scene.js'
import type { ColorGrid } from '../../../core/colorGrid.js'
import type { MeshField } from '../../../core/hypertexture/meshField.js'
import type { BodyField } from '../../../core/hypertexture/shapeField.js'
import { outlineOf } from '../../../core/outline.js'
import type { Vec3 } from '../../../core/schema.js'
import { bytesOf, createTable } from '../../../gpu/textures.js'
import { TriangleBuffers } from '../../../gpu/triangleBuffers.js'
import type { Box } from '../medium.js'

/** What a hypertexture carves, on the GPU. */
export interface CarvableBody {
  /** The shader file that defines `bodyAt`. */
  readonly file: 'fieldBody' | 'analyticBody'
  readonly box: Box
  /** The distance between the samples that it is known at, or 0. */
  readonly cell: number
  readonly slope?: number
  readonly hull?: { readonly buffers: TriangleBuffers; readonly trust: number }
  readonly outline?: Float32Array
  readonly bytes: number
  bind(effect: Effect): void
}

export function analyticBody(half: Vec3, isBox: boolean): CarvableBody {
  return {
    file: 'analyticBody',
    box: { center: [0, 0, 0], half, round: isBox ? undefined : half },
    cell: 0,
    bytes: 0,
    bind: (effect) => effect.setFloat4('bodySize', ...half, Number(isBox)),
  }
}

export class SampledBody<F extends BodyField = BodyField> implements CarvableBody {
  readonly file = 'fieldBody'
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
      trust: kind === 'closed' ? 0 : cell / 2,
    }
  }

  get bytes(): number {
    return bytesOf(this.texture) + (this.hull?.buffers.bytes ?? 0)
  }

  bind(effect: Effect): void {
    const { dims, cell, middle } = this.field
    effect.setTexture('bodyField', this.texture)
    effect.setFloat3('fieldMiddle', ...middle)
    effect.setFloat3('fieldHalf', ...(dims.map((samples) => ((samples - 1) * cell) / 2) as Vec3))
    effect.setFloat3('fieldScale', ...(dims.map((samples) => 1 / (samples * cell)) as Vec3))
  }

  dispose(): void {
    this.texture.dispose()
    this.hull?.buffers.dispose()
  }
}

export class ColorTexture {
  readonly texture: Texture
  /** The texture's coordinates per unit. */
  readonly scale: Vec3

  constructor(scene: Scene, { dims, cell, texels }: ColorGrid) {
    this.texture = createTable(scene, texels, dims)
    this.scale = dims.map((samples) => 1 / (samples * cell)) as Vec3
  }

  get bytes(): number {
    return bytesOf(this.texture)
  }

  dispose(): void {
    this.texture.dispose()
  }
}
