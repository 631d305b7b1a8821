// Media in a GlowLayer. They are marched again at the layer's size with no light on them, which leaves their emission.

import { Constants } from '@babylonjs/core/Engines/constants.js'
import type { GlowLayer } from '@babylonjs/core/Layers/glowLayer.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { boundTarget } from '../../../babylon/internals.js'
import { entryOf } from '../../../core/collections.js'
import { withState } from '../../../gpu/drawState.js'
import { put2, putMapping, putRect } from '../../../gpu/instanceTable.js'
import type { ProgramSource } from '../../../gpu/programs.js'
import { unionOf } from '../../../gpu/rect.js'
import { bindTextures } from '../../../gpu/textures.js'
import { boundViewOf, resumerOf } from '../../hooks/boundView.js'
import { activeMeshesOf } from '../../hooks/cameraHooks.js'
import { type Lighting, lightingOf } from '../../lights/lighting.js'
import { lightingUniforms } from '../../lights/uniforms.js'
import type { Medium } from '../../media/medium.js'
import type { MediumProxy } from '../../media/mediumProxy.js'
import type { Renderer } from '../../renderer.js'
import type { MarchedView, Tile } from '../../view/tiles.js'
import type { View } from '../../view/view.js'
import fragmentShader from './glow.glsl'
import vertexShader from './glow.vertex.glsl'
import { glowTable, glowTargetUniforms } from './uniforms.js'

const GLOW: ProgramSource = { vertex: vertexShader, fragment: [fragmentShader] }

const unlitForms = new WeakMap<Medium, Medium>()

const emits = (medium: Medium): boolean => medium.hasOwnEmission || medium.transfer.hasEmission

/** The mesh by which a game includes or excludes a medium, and sets its intensity. */
const meshOf = ({ replaced, mesh }: MediumProxy): AbstractMesh => replaced[0] ?? mesh

/** Starts compiling, and says whether that is done. */
export function isGlowReady({ pipeline }: Renderer): boolean {
  return pipeline.programs.compile([GLOW])
}

/** Adds the media to a layer's texture, which is bound and has just got its meshes. */
export function drawGlow(scene: Scene, renderer: Renderer, layer: GlowLayer): void {
  const { proxies, marcher } = renderer
  if (!boundTarget(scene.getEngine()) || !isGlowReady(renderer)) return
  const meshes = activeMeshesOf(scene, proxies)
  // Of what gives no light, only solids hide a glow. Growth is a thin coat on rock that does so already.
  const counted = meshes.filter((mesh) => {
    const proxy = proxies.get(mesh)
    const counts = proxy && (emits(proxy.medium) || (proxy.medium.isosurface && !proxy.medium.growth))
    return counts && layer.hasMesh(meshOf(proxy))
  })
  if (counted.length === 0) return
  const view = boundViewOf(scene, { kind: 'target', owner: layer, pass: scene.activeCamera?.uniqueId ?? 0 }, true)
  const lighting = darknessOf(scene, view)
  const visibleMedia = marcher
    .findVisible(view, counted)
    .map((visible) => ({ ...visible, lighting, medium: unlitFormOf(visible.medium) }))
  if (visibleMedia.length === 0) return
  const resume = resumerOf(scene, true)
  const groups = new Set(visibleMedia.map(({ state }) => state.renderingGroupId))
  const result = marcher.march(view, visibleMedia, {
    occluders: meshes.filter((mesh) => groups.has(mesh.renderingGroupId)),
    region: unionOf(visibleMedia.map(({ footprint }) => footprint)),
    frameIndex: 0,
    heatScale: 0,
    writesAllDepths: visibleMedia.some(({ medium }) => !medium.isosurface),
  })
  resume()
  composite(scene, renderer, layer, result)
  resume()
}

/** No lights, and a fog that dims but adds no colour. */
function darknessOf(scene: Scene, view: View): Lighting {
  const lighting = lightingOf(scene, view, [])
  const { offset = 0 } = lightingUniforms.placement.fields?.find(({ name }) => name === 'fogColor') ?? {}
  lighting.packed.fill(0, offset, offset + 3)
  return { ...lighting, lamps: undefined }
}

/** Emission that is apart from the colour shows alone if the colour is lit, by nothing. */
function unlitFormOf(medium: Medium): Medium {
  return entryOf(unlitForms, medium, () =>
    medium.hasOwnEmission
      ? Object.create(medium, { shading: { value: { ...medium.shading, shading: 'phong' } } })
      : medium,
  )
}

/** The rays end on the meshes and on opaque media, so no depth test is needed, and translucent media come last. */
function composite(
  scene: Scene,
  { pipeline }: Renderer,
  layer: GlowLayer,
  { view, tiles, marched }: MarchedView,
): void {
  const sorted = tiles.toSorted(
    (a, b) => Number(!a.medium.isosurface) - Number(!b.medium.isosurface) || b.footprint.nearest - a.footprint.nearest,
  )
  const table = pipeline.tables.upload(glowTable, sorted, (floats, at, tile) =>
    writeRow(floats, at, tile, emits(tile.medium) ? layer.getEffectIntensity(meshOf(tile.proxy)) : 0),
  )
  const { width, height } = marched.colors.getSize()
  withState(scene.getEngine(), { blending: Constants.ALPHA_PREMULTIPLIED_PORTERDUFF }, () =>
    pipeline.programs.drawQuads(GLOW, view, { first: 0, count: sorted.length }, (effect) => {
      bindTextures(effect, { marchedColors: marched.colors, [glowTable.name]: table })
      glowTargetUniforms.bind(effect, { uvPerTexel: [1 / width, 1 / height] })
    }),
  )
}

function writeRow(
  floats: Float32Array,
  at: number,
  { footprint, cover, texels, proxy }: Tile,
  intensity: number,
): void {
  const { offsets } = glowTable
  putRect(floats, at + offsets.rect, footprint)
  putMapping(floats, at + offsets.texelFromPixel, cover, texels)
  put2(floats, at + offsets.firstTexel, texels.x + 0.5, texels.y + 0.5)
  put2(floats, at + offsets.lastTexel, texels.x + texels.width - 0.5, texels.y + texels.height - 0.5)
  floats[at + offsets.intensity] = intensity
  floats[at + offsets.visibility] = proxy.visibility
}
