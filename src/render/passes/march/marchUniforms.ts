// The uniforms of the shader files that all media share.
import type { Effect } from '@babylonjs/core/Materials/effect.js'
import { Plane } from '@babylonjs/core/Maths/math.plane.js'
import type { Vec3 } from '../../../core/schema.js'
import { isVisibleBetween } from '../../../core/transfer.js'
import { scaled } from '../../../core/vector.js'
import { SELF_SHADOW_SAMPLES } from '../../media/medium.js'
import { mapping, type Tile } from '../../view/tiles.js'
import type { View } from '../../view/view.js'

/** Half of a light's strength is what a surface facing it at random would show, with light from its neighbours. */
const SCATTERED = 0.5
const planes = new Float32Array(12 * 4)

export function bindClipPlanes(effect: Effect, view: View, { medium, eyeFromUnit }: Tile): void {
  const own = (medium.clipPlanes ?? []).map((plane) => new Plane(...plane).transform(eyeFromUnit).asArray())
  planes.set([...view.clipPlanes, ...own].flat())
  effect.setFloatArray4('clipPlanes', planes)
  effect.setInt('clipPlaneCount', view.clipPlanes.length + own.length)
}

/** Those of camera.glsl, medium.glsl and ray.glsl. `frameIndex` shifts the jitter. */
export function bindRays(effect: Effect, view: View, tile: Tile, frameIndex: number): void {
  const { box, coarsening } = tile
  view.bind(effect, mapping(tile.texels, tile.cover), tile.footprint)
  bindClipPlanes(effect, view, tile)
  effect.setMatrix('unitFromEye', tile.eyeFromUnit.clone().invert())
  effect.setFloat3('boxCenter', ...box.center)
  effect.setFloat3('boxHalf', ...box.half)
  effect.setFloat3('boxRound', ...((box.round ?? scaled(box.half, 2)).map((axis) => Math.max(axis, 1e-6)) as Vec3))
  const [atEye, atOne] = [0, 1].map((depth) => coarsening * view.pixelSizeAt(depth))
  effect.setFloat3('pixelSpread', atEye, atOne - atEye, (frameIndex * 0.618034) % 1)
  effect.setFloat('stepLength', tile.step)
}

export function bindShading(effect: Effect, view: View, { medium: { shading }, coarsening }: Tile): void {
  effect.setInt('isShaded', Number(shading.shading === 'phong' && view.kind !== 'shadow'))
  effect.setFloat2('highlight', shading.specular, shading.specularPower)
  effect.setFloat2('scattering', SCATTERED, 0)
  effect.setFloat2(
    'selfShadow',
    shading.selfShadow,
    shading.selfShadow > 0 ? Math.ceil(SELF_SHADOW_SAMPLES / coarsening) : 0,
  )
}

/** Those of transfer.glsl and of the loops. */
export function bindMatter(effect: Effect, tile: Tile): void {
  const { transfer, isosurface } = tile.medium
  effect.setTexture('transferTable', transfer.texture)
  const clearsBelow = !isVisibleBetween(transfer.table, 0, 0)
  effect.setFloat('slabClearsBelow', Number(clearsBelow))
  effect.setFloat('slabIsBand', Number(clearsBelow && !isVisibleBetween(transfer.table, 1, 1)))
  effect.setFloat('extinctionScale', extinctionScaleOf(tile))
  if (isosurface) effect.setFloat3('crustColor', ...isosurface.color)
}

export function extinctionScaleOf({ medium, eyeFromUnit: { m } }: Tile): number {
  const worldSides = medium.sides.map((side, axis) => side * Math.hypot(m[4 * axis], m[4 * axis + 1], m[4 * axis + 2]))
  return medium.extinctionScale ?? 1 / Math.max(...worldSides)
}

/** The width of a pixel in unit space, where the medium is nearest. */
export function pixelSizeOf(view: View, { eyeFromUnit, footprint }: Pick<Tile, 'eyeFromUnit' | 'footprint'>): number {
  return view.pixelSizeAt(footprint.nearest) / Math.cbrt(Math.abs(eyeFromUnit.determinant()))
}
