import type { Light } from '@babylonjs/core/Lights/light.js'
import type { Material } from '@babylonjs/core/Materials/material.js'
import { MultiMaterial } from '@babylonjs/core/Materials/multiMaterial.js'
import type { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { InstancedMesh } from '@babylonjs/core/Meshes/instancedMesh.js'
import type { IObserver } from '@babylonjs/core/Misc/observable.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { renewLights, reorderLights } from '../../babylon/internals.js'
import { flag, mismatch } from '../../core/schema.js'
import { type LightSnapshot, snapshotOf, strengthOf } from '../../render/lights/lightSnapshot.js'
import { LIGHT_TYPES } from '../../render/lights/uniforms.js'
import { isOwnMesh } from '../../render/ownMesh.js'
import { sceneLightsOf } from './sceneLights.js'

/** A light must matter this many times more than one that a mesh has, to take its place. It keeps two from flickering. */
const HYSTERESIS = 1.3

/**
 * Gives each mesh the lights that matter most to it, where it has more than its material takes one by one. Babylon
 * would give all of them the scene's first few.
 */
export class LightSelection {
  private readonly scene: Scene
  private readonly observer: IObserver
  private readonly reordered = new WeakSet<AbstractMesh>()

  constructor(scene: Scene) {
    this.scene = scene
    this.observer = scene.onAfterActiveMeshesEvaluationObservable.add(() => this.choose())
  }

  manage(mesh: AbstractMesh, isManaged: boolean): void {
    if (!Array.isArray(mesh?.lightSources)) throw mismatch('mesh', 'a Babylon mesh', mesh)
    const { unmanaged } = sceneLightsOf(this.scene)
    // An instance is lit as its source is.
    const lit = (mesh as InstancedMesh).sourceMesh ?? mesh
    if (flag(true).parse(isManaged, 'isManaged')) unmanaged.delete(lit)
    else unmanaged.add(lit)
    if (this.reordered.delete(lit)) renewLights(lit)
  }

  dispose(): void {
    this.observer.remove()
    for (const mesh of this.scene.meshes) if (this.reordered.has(mesh)) renewLights(mesh)
  }

  private choose(): void {
    const { data, length } = this.scene.getActiveMeshes()
    const { unmanaged } = sceneLightsOf(this.scene)
    let snapshots: Map<Light, LightSnapshot> | undefined
    for (let i = 0; i < length; i++) {
      const mesh = data[i]
      if (mesh.isAnInstance || isOwnMesh(mesh)) continue
      const lights = mesh.lightSources
      const capacity = capacityOf(mesh.material ?? this.scene.defaultMaterial)
      if (lights.length <= capacity || unmanaged.has(mesh)) continue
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
      // Babylon's atmosphere takes light 0 for the sun.
      const sun = lights[0].getTypeID() === LIGHT_TYPES.directional ? lights[0] : undefined
      const sunFirst = (a: { light: Light }, b: { light: Light }): number =>
        Number(b.light === sun) - Number(a.light === sun)
      ranked.sort(
        (a, b) => sunFirst(a, b) || b.light.renderPriority - a.light.renderPriority || b.strength - a.strength,
      )
      const chosen = ranked.splice(0, capacity)
      if (chosen.every(({ place }) => place < capacity)) continue
      // A material has a shader for each sequence of kinds of light, so they are kept in one order.
      chosen.sort((a, b) => sunFirst(a, b) || kindOf(a.light) - kindOf(b.light))
      this.reordered.add(mesh)
      reorderLights(
        mesh,
        [...chosen, ...ranked].map(({ light }) => light),
        chosen.some(({ light }, place) => kindOf(light) !== kindOf(lights[place])),
      )
    }
  }
}

function kindOf(light: Light): number {
  return 2 * light.getTypeID() + Number(Boolean(light.getShadowGenerators()?.size))
}

function capacityOf(material: Material | null): number {
  if (material instanceof MultiMaterial) return Math.min(...material.subMaterials.map(capacityOf))
  return (material as StandardMaterial | null)?.maxSimultaneousLights ?? Number.POSITIVE_INFINITY
}
