import type { ShadowGenerator } from '@babylonjs/core/Lights/Shadows/shadowGenerator.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import { rectOf } from '../gpu/rect.js'
import type { Marcher } from './marcher.js'
import type { MediumProxies } from './media/mediumProxies.js'
import { shadowMapStorage } from './passes/depthWrite/depthStorage.js'
import type { Pipeline } from './pipeline.js'
import type { View } from './view/view.js'

interface Passes {
  readonly proxies: MediumProxies
  readonly pipeline: Pipeline
  readonly marcher: Marcher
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
  const opaque = meshes.filter((mesh) => proxies.get(mesh)?.medium.isosurface)
  const casters = marcher.findVisible(view, opaque)
  const fallsOnMedia = shadows.wants(generator)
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
  if (fallsOnMedia) shadows.store(view, generator, sceneDepth.texture)
  engine.setColorWrite(writesColor)
  resume()
  depthWrite.render(result, result.tiles, shadowMapStorage(view, generator))
}
