import type { Material } from '@babylonjs/core/Materials/material.js'
import { Matrix, Quaternion } from '@babylonjs/core/Maths/math.vector.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import { InstancedMesh } from '@babylonjs/core/Meshes/instancedMesh.js'
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { hide } from '../../babylon/hiding.js'
import { areMeshesReady } from '../../babylon/meshReadiness.js'
import { placeIn } from '../../babylon/nodePlacement.js'
import { idOf } from '../../core/identity.js'
import { SEED_MASK } from '../../core/noise.js'
import { onAbort, until } from '../../ecs/lifetime.js'
import { Shared } from '../../ecs/shared.js'
import type { Surface, Surfaces } from '../../ecs/surfaces.js'
import { LayeredMaterial, type MaterialLayer, type MeshBinding, meshBindingsOf } from '../../materials/materialLayer.js'
import { SEED_ATTRIBUTE } from '../../materials/procedural/proceduralPlugin.js'
import { areBatchesReady } from '../model/batches.js'

interface Owner {
  readonly layers: Map<string, MaterialLayer>
  seed: number
  readonly meshes: Set<AbstractMesh>
  /** These are drawn together with other entities' instances, so each carries the seed. */
  readonly instances: Set<InstancedMesh>
  /** Aborts when its layers change. */
  applied?: AbortController
}

/** Overrides the materials of entities' meshes. Meshes with the same material and layers share one copy of that material. */
export class MaterialOverrides {
  private readonly scene: Scene
  private readonly surfaces: Surfaces
  private readonly owners = new Map<number, Owner>()
  private readonly materials = new Shared<string, LayeredMaterial>()
  private readonly sourceCopies = new Shared<string, Mesh>()

  constructor(scene: Scene, surfaces: Surfaces) {
    this.scene = scene
    this.surfaces = surfaces
  }

  /** Adds a material layer to an entity's meshes until `life` aborts. */
  add(eid: number, slot: 'procedural' | 'maps' | 'rocks', layer: MaterialLayer, life: AbortSignal): void {
    const owner = this.owners.get(eid) ?? { layers: new Map(), seed: 0, meshes: new Set(), instances: new Set() }
    this.owners.set(eid, owner)
    owner.layers.set(slot, layer)
    onAbort(life, () => {
      owner.layers.delete(slot)
      this.reapply(eid, owner)
    })
    this.reapply(eid, owner)
  }

  setSeed(eid: number, seed: number): void {
    const owner = this.owners.get(eid)
    if (!owner) return
    owner.seed = seed
    for (const instance of owner.instances) instance.instancedBuffers[SEED_ATTRIBUTE] = seed & SEED_MASK
  }

  /** The meshes that are drawn with an entity's layers. */
  meshesOf(eid: number): Iterable<AbstractMesh> {
    return this.owners.get(eid)?.meshes ?? []
  }

  isReady(eid: number): boolean {
    return [areMeshesReady(this.meshesOf(eid)), areBatchesReady(this.scene)].every(Boolean)
  }

  sweep(): void {
    this.sourceCopies.sweep()
    this.materials.sweep()
  }

  private reapply(eid: number, owner: Owner): void {
    owner.applied?.abort()
    owner.applied = new AbortController()
    if (owner.layers.size === 0) this.owners.delete(eid)
    else this.surfaces.use(eid, (surface, life) => this.applyTo(owner, surface, life), owner.applied.signal)
  }

  private applyTo(owner: Owner, { kind, root, meshes, scale }: Surface, life: AbortSignal): void {
    // The rocks draw the entity's other layers themselves.
    const slots = kind === 'terrain' && owner.layers.has('rocks') ? ['rocks'] : ['procedural', 'maps']
    const layers = slots.flatMap((slot) => owner.layers.get(slot) ?? [])
    if (layers.length === 0) return
    for (const [mesh, placed] of withLevelsOfDetail(meshes)) {
      const source = mesh instanceof InstancedMesh ? mesh.sourceMesh : undefined
      if (source && meshes.includes(source)) continue
      const original = mesh.material
      const key = [original, ...layers.map(({ source }) => source)].map((part) => (part ? idOf(part) : '')).join()
      const { material } = this.materials.get(key, life, (own) =>
        until(own, new LayeredMaterial(original, layers, this.scene)),
      )
      const binding = {
        original,
        modelFromMesh: placeIn(root, placed).multiply(Matrix.Scaling(scale, scale, scale)),
        isTerrain: kind === 'terrain',
        owner,
      }
      const drawn = source ? this.standIn(owner, mesh, source, material, binding, life) : mesh
      owner.meshes.add(drawn)
      onAbort(life, () => owner.meshes.delete(drawn))
      if (source) continue
      meshBindingsOf(this.scene).set(mesh, binding)
      mesh.material = material
      onAbort(life, () => {
        meshBindingsOf(this.scene).delete(mesh)
        // A material holds on to each mesh that is given it, and a disposed one would never let go.
        if (mesh.material === material && !mesh.isDisposed()) mesh.material = original
      })
    }
  }

  /** An instance cannot have a material of its own, so an instance of a copy of its source, which has it, takes its place. */
  private standIn(
    owner: Owner,
    mesh: AbstractMesh,
    source: Mesh,
    material: Material,
    binding: MeshBinding,
    life: AbortSignal,
  ): Mesh {
    const copy = this.sourceCopies.get(`${idOf(source)} ${idOf(material)} ${binding.modelFromMesh.m}`, life, (own) => {
      const made = until(own, source.clone(`${source.name} (procedural)`, null, true, false).makeGeometryUnique())
      Object.assign(made, { material, isVisible: false, isPickable: false, parent: null })
      made.setEnabled(true)
      made.registerInstancedBuffer(SEED_ATTRIBUTE, 1)
      meshBindingsOf(this.scene).set(made, { ...binding, owner: { seed: 0 } })
      return made
    })
    const instance = until(life, copy.createInstance(mesh.name))
    instance.position.setAll(0)
    instance.scaling.setAll(1)
    Object.assign(instance, {
      parent: mesh,
      rotationQuaternion: Quaternion.Identity(),
      isPickable: false,
      isVisible: true,
    })
    instance.instancedBuffers[SEED_ATTRIBUTE] = owner.seed & SEED_MASK
    owner.instances.add(instance)
    onAbort(life, () => owner.instances.delete(instance))
    onAbort(life, hide(mesh, instance))
    return copy
  }
}

/** The meshes and the simpler ones that Babylon draws for them from afar, each with the mesh whose place it has. */
function withLevelsOfDetail(meshes: readonly AbstractMesh[]): Map<AbstractMesh, AbstractMesh> {
  const places = new Map(meshes.map((mesh) => [mesh, mesh]))
  for (const master of meshes)
    for (const { mesh } of (master as Mesh).getLODLevels?.() ?? []) if (mesh) places.set(mesh, master)
  return places
}
