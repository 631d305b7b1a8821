import { DirectionalLight } from '@babylonjs/core/Lights/directionalLight.js'
import { ShadowGenerator } from '@babylonjs/core/Lights/Shadows/shadowGenerator.js'
import type { ShadowLight } from '@babylonjs/core/Lights/shadowLight.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import { camerasOf } from '../../babylon/cameras.js'
import { keepShadowsInFrameGraph } from '../../babylon/frameGraphShadows.js'
import type { LightValues } from '../../components/light.js'
import { onAbort, until } from '../../ecs/lifetime.js'
import '@babylonjs/core/Lights/Shadows/shadowGeneratorSceneComponent.js'

/** Gives a light a shadow map until `life` aborts. */
export function createShadows(light: ShadowLight, mapSize: number, life: AbortSignal): ShadowGenerator {
  const generator = until(life, new ShadowGenerator(mapSize, light))
  const inGraphs = keepShadowsInFrameGraph(generator)
  onAbort(life, () => inGraphs.remove())
  // Babylon has no percentage-closer filter for a cube of maps.
  generator.filter = light.needCube() ? ShadowGenerator.FILTER_POISSONSAMPLING : ShadowGenerator.FILTER_PCF
  generator.filteringQuality = ShadowGenerator.QUALITY_MEDIUM
  generator.bias = light instanceof DirectionalLight ? 0.002 : light.needCube() ? 0.004 : 0.0002
  return generator
}

/** Fits a map to its light's range, and returns the meshes within that. */
export function fitShadows(
  generator: ShadowGenerator,
  { range, shadowMapSize }: Readonly<LightValues>,
): AbstractMesh[] {
  const light = generator.getLight() as ShadowLight
  const isDirectional = light instanceof DirectionalLight
  const center = isDirectional
    ? centerOnCamera(light, range, shadowMapSize)
    : (light.parent?.computeWorldMatrix().getTranslation() ?? light.position)
  const [near, far] = isDirectional ? [0, 4 * range] : [range / 200, range]
  if (light.shadowMaxZ !== far)
    Object.assign(light, { shadowMinZ: near, shadowMaxZ: far }, isDirectional && { shadowFrustumSize: 2 * range })
  generator.normalBias = (isDirectional ? 4 : 0.7) * (range / shadowMapSize)
  return light.getScene().meshes.filter((mesh) => {
    if (!mesh.isVisible || mesh.infiniteDistance || !mesh.subMeshes || !mesh.isEnabled()) return false
    mesh.computeWorldMatrix()
    const { centerWorld, radiusWorld } = mesh.getBoundingInfo().boundingSphere
    return Vector3.Distance(centerWorld, center) < radiusWorld + (isDirectional ? 2.5 : 1) * range
  })
}

/** Moves a directional light by whole texels of its map, so that shadows' edges do not crawl. Returns the map's centre. */
function centerOnCamera(light: DirectionalLight, range: number, mapSize: number): Vector3 {
  const worldFromParent = (light.parent as TransformNode).computeWorldMatrix()
  const ahead = Vector3.TransformNormal(light.direction, worldFromParent).normalize()
  const side = Vector3.Cross(Math.abs(ahead.y) > 0.9999 ? Vector3.Forward() : Vector3.Up(), ahead).normalize()
  const center =
    (light.getScene().activeCamera ?? camerasOf(light.getScene()).at(0))?.getWorldMatrix().getTranslation() ??
    Vector3.Zero()
  for (const axis of [side, Vector3.Cross(ahead, side)])
    center.subtractInPlace(axis.scale(Vector3.Dot(center, axis) % ((2 * range) / mapSize)))
  light.position = Vector3.TransformCoordinates(
    center.subtract(ahead.scale(2 * range)),
    worldFromParent.clone().invert(),
  )
  return center
}
