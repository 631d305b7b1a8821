import type { ShadowGenerator } from '@babylonjs/core/Lights/Shadows/shadowGenerator.js'
import type { SpotLight } from '@babylonjs/core/Lights/spotLight.js'
import { RenderTargetTexture } from '@babylonjs/core/Materials/Textures/renderTargetTexture.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import { perScene } from '../../babylon/sceneState.js'
import { onAbort } from '../../ecs/lifetime.js'
import { describeCaster, isClipped, Signature } from './casterState.js'
import { beforeShadowMaps } from './shadowTiming.js'

interface Caster {
  readonly signature: Signature
  /** Unique to the mesh as it now is, and 0 while it casts no shadow. */
  version: number
  /** The last check that has looked at it. */
  check: number
}

/** Has shadow maps drawn only when their light or one of their casters has changed. */
class ShadowCache {
  private readonly maps = new Map<ShadowGenerator, Signature>()
  private readonly casters = new WeakMap<AbstractMesh, Caster>()
  private watching?: AbortController
  private versions = 0
  private checks = 0

  /** Looks after a generator's map until `life` aborts. */
  keep(generator: ShadowGenerator, life: AbortSignal): void {
    if (this.maps.size === 0) {
      this.watching = new AbortController()
      beforeShadowMaps(generator.getLight().getScene(), this.watching.signal, () => this.check())
    }
    this.maps.set(generator, new Signature())
    onAbort(life, () => {
      this.maps.delete(generator)
      if (this.maps.size === 0) this.watching?.abort()
    })
  }

  private check(): void {
    this.checks++
    for (const [generator, signature] of this.maps) {
      const map = generator.getShadowMap()
      if (!map || !generator.getLight().isEnabled()) continue
      signature.add(map)
      describeLight(generator, signature)
      for (const mesh of map.renderList ?? []) {
        const version = this.versionOf(mesh)
        if (version > 0) signature.add(version)
      }
      if (!signature.finish()) continue
      map.refreshRate = RenderTargetTexture.REFRESHRATE_RENDER_ONCE
      map.resetRefreshCounter()
    }
  }

  /** A mesh is looked at once in each check, however many maps it is in. */
  private versionOf(mesh: AbstractMesh): number {
    const caster = this.casters.get(mesh) ?? { signature: new Signature(), version: 0, check: 0 }
    if (caster.check === this.checks) return caster.version
    if (caster.check === 0) this.casters.set(mesh, caster)
    const casts = describeCaster(mesh, caster.signature)
    if (caster.signature.finish()) caster.version = casts ? ++this.versions : 0
    caster.check = this.checks
    return caster.version
  }
}

export const shadowCacheOf = /* @__PURE__ */ perScene('shadow cache', () => new ShadowCache())

function describeLight(generator: ShadowGenerator, signature: Signature): void {
  const light = generator.getLight() as SpotLight
  const scene = light.getScene()
  light.parent?.computeWorldMatrix()
  const hasParent = light.computeTransformedInformation()
  signature.addAll((hasParent ? light.transformedPosition : light.position).asArray())
  if (!light.needCube()) signature.addAll((hasParent ? light.transformedDirection : light.direction).asArray())
  const { bias, normalBias, filter, depthScale, forceBackFacesOnly, transparencyShadow } = generator
  signature.addAll([light.angle, light.shadowMinZ, light.shadowMaxZ, scene.getEngine().useReverseDepthBuffer])
  signature.addAll([bias, normalBias, filter, depthScale, forceBackFacesOnly, transparencyShadow])
  if (isClipped(scene)) signature.add(Number.NaN)
}
