// Binds the plain textures that lie over a volume's bricks: its colours and its temperature.

import type { Effect } from '@babylonjs/core/Materials/effect.js'
import type { Vec3 } from '../../../core/schema.js'
import { longestSideOf, type VoxelBox } from '../../../core/volume/lattice.js'
import type { Fire } from '../../../core/volume/look/fire.js'
import { levelOf } from '../../../core/volume/sparse/voxelTextures.js'
import type { UniformValues } from '../../../gpu/uniformBlock.js'
import { fireUniforms, type HeatMapping } from './uniforms.js'
import type { BrickAtlas } from './volumeTextures.js'

/** From unit space to a texture of these sizes, whose samples lie on every voxel, or every second one, and so on. */
export function gridMappingOf(box: VoxelBox, sizes: Vec3 = box.dims): { uvwPerUnit: Vec3; center: Vec3 } {
  const voxelsPerSample = 2 ** levelOf(sizes, box.dims)
  return {
    uvwPerUnit: sizes.map((size, axis) => longestSideOf(box) / (box.spacing[axis] * voxelsPerSample * size)) as Vec3,
    center: sizes.map((size, axis) => ((box.dims[axis] - 1) / 2 / voxelsPerSample + 0.5) / size) as Vec3,
  }
}

/** A frame with no temperature still needs a texture, which its peak of 0 cancels. */
export function fireBinder({ from, to, ...fire }: Fire, atlas: BrickAtlas, next = atlas): (effect: Effect) => void {
  const mappingOf = ({ model }: BrickAtlas): UniformValues<typeof HeatMapping> => ({
    ...gridMappingOf(model, model.heat?.dims),
    peak: model.heat?.peak ?? 0,
  })
  const uniforms = { ...fire, start: from, span: to - from, heat: mappingOf(atlas), nextHeat: mappingOf(next) }
  return (effect) => {
    effect.setTexture('heatGrid', atlas.heat ?? atlas.texture)
    effect.setTexture('nextHeatGrid', next.heat ?? next.texture)
    fireUniforms.bind(effect, uniforms)
  }
}
