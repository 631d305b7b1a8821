import type { Material } from '@babylonjs/core/Materials/material.js'
import { MultiMaterial } from '@babylonjs/core/Materials/multiMaterial.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { renewLights } from '../../babylon/internals.js'
import { canTakeLamps, LampPlugin, lampPluginOf } from '../../materials/lamps/lampPlugin.js'
import { isOwnMesh } from '../../render/ownMesh.js'
import { sceneLightsOf } from '../light/sceneLights.js'

/** Keeps track of the meshes that read lamps from the table. All others get them one by one, as Babylon lights. */
export class LampReaders {
  private readonly scene: Scene
  private readonly unmanaged: WeakSet<AbstractMesh>
  private readonly others = new WeakSet<AbstractMesh>()
  private readonly adopted = new WeakMap<Material, boolean>()

  constructor(scene: Scene) {
    this.scene = scene
    this.unmanaged = sceneLightsOf(scene).unmanaged
  }

  /** Media and fog do. A new mesh counts until the next update, since most turn out to. */
  has(mesh: AbstractMesh): boolean {
    return !this.others.has(mesh)
  }

  update(): void {
    for (const mesh of this.scene.meshes) {
      if (mesh.isAnInstance || !mesh.subMeshes?.length || isOwnMesh(mesh)) continue
      const reads = !this.unmanaged.has(mesh) && this.adopt(mesh.material ?? this.scene.defaultMaterial)
      if (reads !== this.others.has(mesh)) continue
      if (reads) this.others.delete(mesh)
      else this.others.add(mesh)
      renewLights(mesh)
    }
  }

  /** Has the materials make their shaders anew. */
  refresh(): void {
    for (const material of this.scene.materials) lampPluginOf(material)?.refresh()
  }

  private adopt(material: Material | null): boolean {
    if (!material) return true
    const known = this.adopted.get(material)
    if (known !== undefined) return known
    if (material instanceof MultiMaterial) return material.subMaterials.every((part) => this.adopt(part))
    const canTake = canTakeLamps(material)
    if (canTake) (lampPluginOf(material) ?? new LampPlugin(material)).refresh()
    this.adopted.set(material, canTake)
    return canTake
  }
}
