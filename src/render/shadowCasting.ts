import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import type { ShadowGenerator } from '@babylonjs/core/Lights/Shadows/shadowGenerator.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import { perScene } from '../babylon/sceneState.js'
import { rectOf } from '../gpu/rect.js'
import type { Marcher } from './marcher.js'
import type { MediumProxies } from './media/mediumProxies.js'
import type { MediumProxy } from './media/mediumProxy.js'
import { shadowMapStorage } from './passes/depthWrite/depthStorage.js'
import type { Pipeline } from './pipeline.js'
import type { View } from './view/view.js'

interface Passes {
  readonly proxies: MediumProxies
  readonly pipeline: Pipeline
  readonly marcher: Marcher
}

/** The media of each world that draws into the scene's shadow maps. */
export const hookedProxiesOf = /* @__PURE__ */ perScene('hooked proxies', () => new Set<MediumProxies>())

/** The proxy, in any world, whose own mesh this is. */
export function proxyOf(mesh: AbstractMesh): MediumProxy | undefined {
  return [...hookedProxiesOf(mesh.getScene())].find((proxies) => proxies.get(mesh))?.get(mesh)
}

/** Of the media, only the opaque ones cast shadows. */
export function isCaster(proxy: MediumProxy | undefined): proxy is MediumProxy {
  return proxy?.medium.isosurface !== undefined && !proxy.medium.isShadowless
}

/** Adds the opaque media to a view of a shadow map that has just drawn `meshes`, and keeps its depths if they fall on media. */
export function castShadows(
  { proxies, pipeline, marcher }: Passes,
  view: View,
  meshes: readonly AbstractMesh[],
  generator: ShadowGenerator,
  resume: () => void,
): void {
  const { shadows, sceneDepth, depthWrite } = pipeline
  const opaque = meshes.filter((mesh) => isCaster(proxies.get(mesh)))
  const casters = marcher.findVisible(view, opaque)
  const fallsOnMedia = shadows.wants(generator)
  // A map that is not drawn in every frame must not keep what it lacked a shader for.
  const isComplete =
    view.pass > 0 ||
    (opaque.every((mesh) => pipeline.canDraw((proxies.get(mesh) as MediumProxy).medium)) &&
      (fallsOnMedia ? canDrawDepths(pipeline, meshes) : !shadows.hasCellsFor(generator)))
  if (!isComplete) generator.getShadowMap()?.resetRefreshCounter()
  if (casters.length === 0 && !fallsOnMedia) return
  const engine = generator.getLight().getScene().getEngine()
  const writesColor = engine.getColorWrite()
  engine.setColorWrite(true)
  const result = marcher.march(view, casters, {
    occluders: fallsOnMedia ? meshes : [],
    region: { ...rectOf(view), nearest: view.near, farthest: view.far },
    frameIndex: 0,
    heatScale: 0,
    writesAllDepths: fallsOnMedia,
  })
  if (fallsOnMedia) {
    shadows.store(view, generator, sceneDepth.texture)
    marcher.motion.watch(meshes)
  }
  engine.setColorWrite(writesColor)
  resume()
  depthWrite.render(result, result.tiles, shadowMapStorage(view, generator))
}

/** Babylon keeps a mesh's shader by render pass, so the question is asked in the depth pass, not in the shadow map's. */
function canDrawDepths({ sceneDepth }: Pipeline, meshes: readonly AbstractMesh[]): boolean {
  const engine = sceneDepth.texture.getScene()?.getEngine() as AbstractEngine
  const { currentRenderPassId } = engine
  engine.currentRenderPassId = sceneDepth.texture.renderPassId
  try {
    return sceneDepth.isReadyFor(meshes)
  } catch {
    // A shader that will never compile is reported elsewhere, and drawing the map again would not mend it.
    return true
  } finally {
    engine.currentRenderPassId = currentRenderPassId
  }
}
