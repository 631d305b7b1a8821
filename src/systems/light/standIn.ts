import type { ShadowGenerator } from '@babylonjs/core/Lights/Shadows/shadowGenerator.js'
import type { ShadowLight } from '@babylonjs/core/Lights/shadowLight.js'
import type { RenderTargetTexture } from '@babylonjs/core/Materials/Textures/renderTargetTexture.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { onAbort, until } from '../../ecs/lifetime.js'
import { OwnMesh } from '../../render/ownMesh.js'
import { createLight, tune } from './babylonLight.js'
import type { EntityLight } from './entityLight.js'
import { sceneLightsOf } from './sceneLights.js'
import { shadowCacheOf } from './shadowCache.js'
import { createShadows, fitShadows } from './shadows.js'

/** The side of a map that no light has used yet. */
const UNUSED_SIZE = 16

/** A Babylon light with a shadow map, which carries the shadowed share of one entity's light after another. */
export class StandIn {
  holder?: EntityLight
  /** The share of the holder's light that it carries. */
  share = 0
  private readonly light: ShadowLight
  private readonly generator: ShadowGenerator
  /** Babylon compiles a light's shadows out of its shaders while the render list is empty, so this is always on it. */
  private readonly placeholder: AbstractMesh

  /** It starts with the looks of `model`, since a light's falloff and highlights are compiled into shaders too. */
  constructor(scene: Scene, { values }: EntityLight, life: AbortSignal) {
    const { standIns } = sceneLightsOf(scene)
    const light = until(life, createLight(values.type, 'mesoscape stand-in', scene) as ShadowLight)
    this.light = light
    standIns.set(light, this)
    onAbort(life, () => {
      this.release()
      standIns.delete(light)
    })
    this.placeholder = until(life, new OwnMesh('mesoscape no caster', scene))
    this.placeholder.setEnabled(false)
    scene.removeMesh(this.placeholder)
    this.generator = createShadows(light, UNUSED_SIZE, life)
    light.doNotSerialize = true
    tune(light, values)
    this.release()
    shadowCacheOf(scene).keep(this.generator, life)
  }

  /** Gives the holder all its light back. */
  release(): void {
    this.holder?.lend(undefined)
    this.holder = undefined
    this.share = this.light.intensity = 0
    const map = this.generator.getShadowMap()
    if (map) map.renderList = [this.placeholder]
  }

  /** Takes on the holder's values, place and casters. */
  update(): void {
    const { holder, light, generator } = this
    if (!holder) return
    const { values } = holder
    if (generator.mapSize !== values.shadowMapSize) generator.mapSize = values.shadowMapSize
    tune(light, values)
    holder.lend({ light, share: this.share })
    this.place()
    const map = generator.getShadowMap() as RenderTargetTexture
    map.renderList = [this.placeholder, ...fitShadows(generator, values)]
  }

  /** It has no parent, since a disabled parent would take it out of every shader. */
  place(): void {
    const { holder, light } = this
    if (!holder) return
    const worldFromNode = holder.node.computeWorldMatrix()
    worldFromNode.getTranslationToRef(light.position)
    if (!light.needCube())
      light.direction = Vector3.TransformNormal(Vector3.FromArray(holder.values.direction), worldFromNode).normalize()
  }
}
