import type { Texture } from '@babylonjs/core/Materials/Textures/texture.js'
import type { Rooting } from '../../../core/growth/rooting.js'
import { idOf } from '../../../core/identity.js'
import type { Vec3 } from '../../../core/schema.js'
import type { Box } from '../../../core/terrain/density/field.js'
import { scaled } from '../../../core/vector.js'
import type { CarvableBody } from '../hypertexture/bodies.js'
import type { Beams, Body } from '../medium.js'
import beamShader from './beam.glsl'
import beamVertex from './beam.vertex.glsl'
import binVertex from './bins.vertex.glsl'
import shader from './groundBody.glsl'
import { groundUniforms } from './uniforms.js'

const BEAMS: Beams = { program: { vertex: beamVertex, fragment: [beamShader] }, binVertex }

/** Lengths are in the terrain's space, but for the rooting's. */
export interface GroundParts {
  readonly field: Texture
  readonly cover: Texture
  /** Round the ground that has any cover. */
  readonly box: Box
  readonly rooting: Rooting
  /** The length that is 1 in unit space. */
  readonly unit: number
  readonly voxelSize: number
  readonly range: number
  readonly castsShadows: boolean
  readonly rectInView: Body['rectInView']
  viewer(): Vec3
}

export function groundBody(parts: GroundParts): CarvableBody {
  const { field, cover, box, rooting, unit, voxelSize, range, viewer } = parts
  const samples = field.getSize().width
  const voxel = voxelSize / unit
  return {
    key: `ground ${idOf(parts)}`,
    shader,
    beams: BEAMS,
    rectInView: parts.rectInView,
    isShadowless: !parts.castsShadows,
    box: {
      center: box.map(([min, max]) => (min + max) / 2 / unit) as Vec3,
      half: box.map(([min, max]) => (max - min) / 2 / unit) as Vec3,
    },
    cell: 0,
    bytes: 0,
    bind(effect) {
      effect.setTexture('groundField', field)
      effect.setTexture('groundCover', cover)
      groundUniforms.bind(effect, {
        ...{ ...rooting, voxel, range: range / unit, viewer: scaled(viewer(), 1 / unit) },
        uvwScale: 1 / (samples * voxel),
        uvwOffset: 0.5 / samples,
      })
    },
  }
}
