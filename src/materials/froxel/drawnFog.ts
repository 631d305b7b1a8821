import { Constants } from '@babylonjs/core/Engines/constants.js'
import type { BaseTexture } from '@babylonjs/core/Materials/Textures/baseTexture.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { perScene } from '../../babylon/sceneState.js'
import type { Vec2, Vec4 } from '../../gpu/rect.js'
import { createTable } from '../../gpu/textures.js'
import type { UniformTarget } from '../../gpu/uniformBlock.js'
import { readerUniforms } from './uniforms.js'

export type GridPlanes = Readonly<Record<'x' | 'y' | 'w' | 'depth', Vec4>>

/** The part of a view's fog that is in its picture so far. */
interface DrawnFog {
  readonly front: number
  readonly planes: Readonly<Record<'inWorld' | 'inView', GridPlanes>>
  bind(target: UniformTarget): void
}

const NOWHERE: Vec4 = [0, 0, 0, 1]
const NO_PLANES = { x: NOWHERE, y: NOWHERE, w: NOWHERE, depth: NOWHERE }

/** For each blending that can read the fog, the `lightShares` of `readerUniforms`. What adds light hides no fog. */
export const LIGHT_SHARES: Readonly<Record<number, Vec2>> = {
  [Constants.ALPHA_COMBINE]: [1, 0],
  [Constants.ALPHA_PREMULTIPLIED]: [0, 1],
  [Constants.ALPHA_PREMULTIPLIED_PORTERDUFF]: [0, 1],
  [Constants.ALPHA_ADD]: [0, 0],
  [Constants.ALPHA_ONEONE]: [0, 0],
}

export const drawnFogOf = /* @__PURE__ */ perScene('drawn fog', (): { current?: DrawnFog; blank?: BaseTexture } => ({}))

/** Sets the uniforms and the texture of fogReader.glsl. */
export function bindReader(
  target: UniformTarget,
  scene: Scene,
  blending: number,
  space: keyof DrawnFog['planes'],
): void {
  const state = drawnFogOf(scene)
  const [{ current }, lightShares] = [state, LIGHT_SHARES[blending]]
  readerUniforms.bind(target, {
    ...(current?.planes[space] ?? NO_PLANES),
    front: current?.front ?? 0,
    lightShares: lightShares ?? [0, 0],
    isOn: Boolean(current && lightShares),
  })
  if (current) current.bind(target)
  else target.setTexture('fogGrid', state.blank as BaseTexture)
}

/** WebGPU draws nothing while a texture is unbound, so readers need one where there is no fog. */
export function requireBlankGrid(scene: Scene): void {
  const state = drawnFogOf(scene)
  if (!state.blank?.getInternalTexture()) state.blank = createTable(scene, new Uint8Array(4), [1, 1])
}
