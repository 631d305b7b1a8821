import type { BaseTexture } from '@babylonjs/core/Materials/Textures/baseTexture.js'
import type { FogVolumeValues } from '../../../components/fogVolume.js'
import type { Flow } from '../../../core/flow.js'
import { octaveSeed } from '../../../core/noise.js'
import type { Vec3 } from '../../../core/schema.js'
import { add, scaled } from '../../../core/vector.js'
import { put2, put4, putPlane, putRect } from '../../../gpu/instanceTable.js'
import type { Body } from '../../media/medium.js'
import type { Located } from '../../view/visibleMedia.js'
import type { FroxelGrid } from './froxelGrid.js'
import { MIST_SHAPES, mistTable } from './uniforms.js'

/** What one FogVolume puts in the grid. Lengths are in its entity's units. */
export interface Mist extends Body {
  readonly values: Readonly<FogVolumeValues>
  readonly flow: Flow
  readonly densities?: BaseTexture
}

export type VisibleMist = Located<Mist>

const BLACK: Vec3 = [0, 0, 0]

export function mistOf(values: Readonly<FogVolumeValues>, flow: Flow, densities?: BaseTexture): Mist {
  const { shape, size, range } = values
  const half = size.map((side) => ({ box: side / 2, sphere: size[0] / 2, level: range })[shape]) as Vec3
  return {
    values: { ...values },
    flow,
    densities,
    box: { center: [0, 0, 0], half, round: shape === 'sphere' ? half : undefined },
    followsEye: shape === 'level',
  }
}

export function isLit({ values }: Mist): boolean {
  return values.shading === 'phong' && values.density > 0
}

/** Fills in the row of `mistTable` that starts at `at`. */
export function writeMist(floats: Float32Array, at: number, visible: VisibleMist, grid: FroxelGrid): void {
  const { offsets } = mistTable
  const { proxy, medium, box, eyeFromUnit, footprint } = visible
  const { shape, size, color, emission, frequency, edge } = medium.values
  const { time, drift } = medium.flow.phase
  const { m } = eyeFromUnit.clone().invert()
  const put = (offset: number, [x, y, z]: Readonly<Vec3>, w: number): void => put4(floats, at + offset, x, y, z, w)
  putRect(floats, at + offsets.rect, grid.columnsOf(footprint))
  for (const [axis, offset] of [offsets.localX, offsets.localY, offsets.localZ].entries())
    putPlane(floats, at + offset, m, axis)
  put(offsets.center, box.center, MIST_SHAPES[shape])
  put(offsets.halfSides, box.half, Math.max(edge, 1e-5) * Math.min(...box.half))
  put(offsets.albedo, isLit(medium) ? color : BLACK, medium.values.density * proxy.visibility)
  put(offsets.emission, add(emission, isLit(medium) ? BLACK : color), medium.values.anisotropy)
  put(offsets.drift, scaled(drift, frequency), time)
  floats[at + offsets.frequency] = frequency
  floats[at + offsets.variation] = medium.values.noise
  floats[at + offsets.seed] = octaveSeed(medium.values.seed, 0)
  floats[at + offsets.heightFalloff] = medium.values.heightFalloff
  floats.set(shape === 'level' ? size : scaled(box.half, 2), at + offsets.textureSides)
  put2(floats, at + offsets.slices, ...grid.slicesOf(footprint))
}
