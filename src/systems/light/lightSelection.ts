import type { Light } from '@babylonjs/core/Lights/light.js'
import type { Material } from '@babylonjs/core/Materials/material.js'
import { MultiMaterial } from '@babylonjs/core/Materials/multiMaterial.js'
import type { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { IObserver } from '@babylonjs/core/Misc/observable.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { reorderLights, restoreLights } from '../../babylon/internals.js'
import { type LightSnapshot, snapshotOf, strengthOf } from '../../render/lights/lightSnapshot.js'
import { isOwnMesh } from '../../render/ownMesh.js'

/** A light must matter this many times more than one that a mesh has, to take its place. It keeps two from flickering. */
const HYSTERESIS = 1.3

/** Gives each mesh the lights that matter most to it. Babylon would give all of them the scene's first few. */
export class LightSelection {
  private readonly scene: Scene
  private readonly observer: IObserver
  private readonly reordered = new WeakSet<AbstractMesh>()

  constructor(scene: Scene) {
    this.scene = scene
    this.observer = scene.onAfterActiveMeshesEvaluationObservable.add(() => this.choose())
  }

  dispose(): void {
    this.observer.remove()
    for (const mesh of this.scene.meshes) if (this.reordered.has(mesh)) restoreLights(mesh)
  }

  private choose(): void {
    const { data, length } = this.scene.getActiveMeshes()
    let snapshots: Map<Light, LightSnapshot> | undefined
    for (let i = 0; i < length; i++) {
      const mesh = data[i]
      if (mesh.isAnInstance || isOwnMesh(mesh)) continue
      const lights = mesh.lightSources
      const capacity = capacityOf(mesh.material ?? this.scene.defaultMaterial)
      if (lights.length <= capacity) continue
      snapshots ??= new Map(this.scene.lights.map((light) => [light, snapshotOf(light)]))
      const { centerWorld, radiusWorld } = mesh.getBoundingInfo().boundingSphere
      const known = snapshots
      const ranked = lights.map((light, place) => ({
        light,
        place,
        strength:
          strengthOf(known.get(light) ?? snapshotOf(light), centerWorld, radiusWorld) *
          (place < capacity ? HYSTERESIS : 1),
      }))
      ranked.sort((a, b) => b.light.renderPriority - a.light.renderPriority || b.strength - a.strength)
      const chosen = ranked.splice(0, capacity)
      if (chosen.every(({ place }) => place < capacity)) continue
      // A material has a shader for each sequence of kinds of light, so they are kept in one order.
      const kindOf = ({ light }: { light: Light }): number =>
        2 * light.getTypeID() + Number(Boolean(light.getShadowGenerators()?.size))
      this.reordered.add(mesh)
      reorderLights(
        mesh,
        [...chosen.sort((a, b) => kindOf(a) - kindOf(b)), ...ranked].map(({ light }) => light),
      )
    }
  }
}

function capacityOf(material: Material | null): number {
  if (material instanceof MultiMaterial) return Math.min(...material.subMaterials.map(capacityOf))
  return (material as StandardMaterial | null)?.maxSimultaneousLights ?? Number.POSITIVE_INFINITY
}
