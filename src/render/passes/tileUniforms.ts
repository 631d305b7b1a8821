// What marching and splatting both tell their shaders of a tile.

import type { Effect } from '@babylonjs/core/Materials/effect.js'
import { bindLamps } from '../lights/litProgram.js'
import { lightingUniforms, shadingUniforms } from '../lights/uniforms.js'
import { bindModel } from '../media/shading/models.js'
import type { Tile } from '../view/tiles.js'
import { clipUniforms } from '../view/uniforms.js'
import type { View } from '../view/view.js'

/** Sets the camera, the clip planes, the lights and the shading. */
export function bindTile(effect: Effect, view: View, tile: Tile): void {
  const { medium } = tile
  const { shading, specular, specularPower, selfShadow } = medium.shading
  const [scene, own] = [view.clipPlanes, medium.clipPlanes ?? []]
  view.bind(effect)
  clipUniforms.bind(effect, { scene, sceneCount: scene.length, own, ownCount: own.length })
  lightingUniforms.bindPacked(effect, tile.lighting.packed)
  bindLamps(effect, view, tile.lighting)
  bindModel(effect, medium.shading)
  shadingUniforms.bind(effect, {
    isLit: shading === 'phong' && view.kind !== 'shadow',
    specular,
    specularPower,
    selfShadowReach: selfShadow,
  })
}

/** 1 over the length in the world that a medium's extinction is given for. */
export function extinctionScaleOf({ medium, eyeFromUnit: { m } }: Tile): number {
  let longest = 0
  for (let at = 0; at < 12; at += 4)
    longest = Math.max(longest, medium.sides[at / 4] ** 2 * (m[at] ** 2 + m[at + 1] ** 2 + m[at + 2] ** 2))
  return 1 / Math.sqrt(longest)
}
