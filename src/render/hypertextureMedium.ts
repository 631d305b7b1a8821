import type { Effect } from '@babylonjs/core/Materials/effect.js'
import type { Texture } from '@babylonjs/core/Materials/Textures/texture.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { carvingRange, type HypertextureValues, MAX_LAYERS } from '../core/hypertexture/model.js'
import type { ShapeField } from '../core/hypertexture/shapeField.js'
import { octaveSeed } from '../core/noise.js'
import { clamp } from '../core/scalar.js'
import type { Vec3 } from '../core/schema.js'
import { isVisibleBetween } from '../core/transfer.js'
import type { Medium } from './medium.js'
import { createTable, type TransferTexture } from './textures.js'
import { TriangleBuffers } from './triangleBuffers.js'

const SHADERS = ['noise', 'hypertexture']
const STEPS_PER_FEATURE = 5

/** A baked shape on the GPU. */
export class ShapeTextures {
  readonly field: ShapeField
  readonly texture: Texture
  readonly hull: TriangleBuffers | undefined

  constructor(scene: Scene, field: ShapeField) {
    this.field = field
    this.texture = createTable(scene, field.texels, field.dims)
    this.hull = field.hull && new TriangleBuffers(scene.getEngine(), field.hull)
  }

  dispose(): void {
    this.texture.dispose()
    this.hull?.dispose()
  }
}

export function hypertextureMedium(
  values: Readonly<HypertextureValues>,
  shape: ShapeTextures,
  shapeTable: Texture,
  transfer: TransferTexture,
): Medium {
  const { layers, softness, occlusion } = values
  const { sides, margin, dims, cell } = shape.field
  const packedLayers = new Float32Array(MAX_LAYERS * 4)
  packedLayers.set(
    layers.flatMap(({ amplitude, frequency, r }, i) => [amplitude, frequency, r, octaveSeed(values.seed, i)]),
  )
  const [least, most] = carvingRange(layers)
  const clearDepth = isVisibleBetween(transfer.table, 0, 0) ? 0 : least + transfer.table.onset * softness
  const fieldScale = dims.map((samples) => 1 / (samples * cell)) as Vec3
  // The field rounds sharp edges off. With nothing carved, the hull's word that a point is inside brings them back.
  const leastDepth = most === 0 ? cell / 4 : -1
  const finest = Math.max(...layers.map(({ amplitude, frequency }) => (amplitude > 0 ? frequency : 0)), 0)
  return {
    shaders: SHADERS,
    sides,
    margin,
    hull: shape.hull,
    fullStep: clamp(1 / (STEPS_PER_FEATURE * finest), 1 / 400, 1 / 64),
    transfer,
    shading: values,
    bind(effect: Effect): void {
      effect.setTexture('shapeField', shape.texture)
      effect.setTexture('shapeTable', shapeTable)
      effect.setFloat4('fieldScale', ...fieldScale, leastDepth)
      effect.setFloatArray4('layers', packedLayers)
      effect.setInt('layerCount', layers.length)
      effect.setFloat3('carving', least, most, clearDepth)
      effect.setFloat('softness', softness)
      effect.setFloat('occlusion', occlusion)
    },
  }
}
