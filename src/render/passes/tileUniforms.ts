// What marching and splatting both tell their shaders of a tile.

import type { Effect } from '@babylonjs/core/Materials/effect.js'
import { Plane } from '@babylonjs/core/Maths/math.plane.js'
import type { Vec4 } from '../../gpu/rect.js'
import { mapping } from '../../gpu/rect.js'
import { lightingUniforms, shadingUniforms } from '../lights/uniforms.js'
import { SELF_SHADOW_SAMPLES } from '../media/medium.js'
import type { Tile } from '../view/tiles.js'
import { clipUniforms } from '../view/uniforms.js'
import type { View } from '../view/view.js'

/** Half of a light's strength is what a surface facing it at random would show, with light from its neighbours. */
const SCATTERING = { share: 0.5, anisotropy: 0 }

/** Sets the camera, the clip planes, the lights and the shading. */
export function bindTile(effect: Effect, view: View, tile: Tile): void {
  const { medium, eyeFromUnit, coarsening } = tile
  const { shading, specular, specularPower, selfShadow } = medium.shading
  const { share, anisotropy } = medium.scattering ?? SCATTERING
  const own = (medium.clipPlanes ?? []).map(
    (plane) => new Plane(...plane).transform(eyeFromUnit).asArray() as [...Vec4],
  )
  view.bind(effect, mapping(tile.texels, tile.cover), tile.footprint)
  clipUniforms.bind(effect, { count: view.clipPlanes.length + own.length, planes: [...view.clipPlanes, ...own] })
  lightingUniforms.bindPacked(effect, tile.lighting.packed)
  shadingUniforms.bind(effect, {
    isLit: shading === 'phong' && view.kind !== 'shadow',
    specular,
    specularPower,
    scatteredShare: share,
    anisotropy,
    selfShadowReach: selfShadow,
    selfShadowSamples: selfShadow > 0 ? Math.ceil(SELF_SHADOW_SAMPLES / coarsening) : 0,
  })
}

/** 1 over the length in the world that a medium's extinction is given for. */
export function extinctionScaleOf({ medium, eyeFromUnit: { m } }: Tile): number {
  const worldSides = medium.sides.map((side, axis) => side * Math.hypot(m[4 * axis], m[4 * axis + 1], m[4 * axis + 2]))
  return medium.extinctionScale ?? 1 / Math.max(...worldSides)
}
