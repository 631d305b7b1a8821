import type { Material } from '@babylonjs/core/Materials/material.js'
import { Matrix, Quaternion } from '@babylonjs/core/Maths/math.vector.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import { InstancedMesh } from '@babylonjs/core/Meshes/instancedMesh.js'
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { DressedMaterial, type Fitting, fittings, type Garment } from '../materials/garment.js'
import { onAbort, until } from './jobs.js'
import { idOf, Shared } from './shared.js'
import { areMeshesReady, placeIn, type Surface, type Surfaces } from './surfaces.js'

interface Wearer {
  readonly garments: Map<string, Garment>
  seed: number
  readonly meshes: Set<AbstractMesh>
  /** The seeds of its instances, which are drawn together with other entities'. */
  readonly instances: Set<InstancedMesh>
  dressed?: AbortController
}

/** Dresses entities' meshes. Meshes with the same material and garments share one copy of that material. */
export class Outfits {
  private readonly scene: Scene
  private readonly surfaces: Surfaces
  private readonly wearers = new Map<number, Wearer>()
  private readonly materials = new Shared<string, DressedMaterial>()
  private readonly twins = new Shared<string, Mesh>()

  constructor(scene: Scene, surfaces: Surfaces) {
    this.scene = scene
    this.surfaces = surfaces
  }

  /** Puts a garment on an entity until `life` aborts. */
  wear(eid: number, slot: 'coat' | 'maps', garment: Garment, life: AbortSignal): void {
    const wearer = this.wearers.get(eid) ?? { garments: new Map(), seed: 0, meshes: new Set(), instances: new Set() }
    this.wearers.set(eid, wearer)
    wearer.garments.set(slot, garment)
    onAbort(life, () => {
      wearer.garments.delete(slot)
      this.redress(eid, wearer)
    })
    this.redress(eid, wearer)
  }

  setSeed(eid: number, seed: number): void {
    const wearer = this.wearers.get(eid)
    if (!wearer) return
    wearer.seed = seed
    for (const instance of wearer.instances) instance.instancedBuffers.proceduralSeed = seed & 0xfffff
  }

  isReady(eid: number): boolean {
    return areMeshesReady(this.wearers.get(eid)?.meshes ?? [])
  }

  sweep(): void {
    this.twins.sweep()
    this.materials.sweep()
  }

  private redress(eid: number, wearer: Wearer): void {
    wearer.dressed?.abort()
    wearer.dressed = new AbortController()
    if (wearer.garments.size === 0) this.wearers.delete(eid)
    else this.surfaces.use(eid, (surface, life) => this.dress(wearer, surface, life), wearer.dressed.signal)
  }

  private dress(wearer: Wearer, { kind, root, meshes, scale }: Surface, life: AbortSignal): void {
    const garments = ['coat', 'maps'].flatMap((slot) => wearer.garments.get(slot) ?? [])
    for (const [mesh, placed] of withLevelsOfDetail(meshes)) {
      const source = mesh instanceof InstancedMesh ? mesh.sourceMesh : undefined
      if (source && meshes.includes(source)) continue
      const original = mesh.material
      const key = [original, ...garments].map((part) => (part ? idOf(part) : '')).join()
      const { material } = this.materials.get(key, life, (own) =>
        until(own, new DressedMaterial(original, garments, this.scene)),
      )
      const fitting = {
        original,
        modelFromMesh: placeIn(root, placed).multiply(Matrix.Scaling(scale, scale, scale)),
        isTerrain: kind === 'terrain',
        wearer,
      }
      const dressed = source ? this.standIn(wearer, mesh, source, material, fitting, life) : mesh
      wearer.meshes.add(dressed)
      onAbort(life, () => wearer.meshes.delete(dressed))
      if (source) continue
      fittings.set(mesh, fitting)
      mesh.material = material
      onAbort(life, () => {
        fittings.delete(mesh)
        if (mesh.material === material) mesh.material = original
      })
    }
  }

  /** An instance cannot have a material of its own, so an instance of a dressed twin of its source takes its place. */
  private standIn(
    wearer: Wearer,
    mesh: AbstractMesh,
    source: Mesh,
    material: Material,
    fitting: Fitting,
    life: AbortSignal,
  ): Mesh {
    const twin = this.twins.get(`${idOf(source)} ${idOf(material)} ${fitting.modelFromMesh.m}`, life, (own) => {
      const made = until(own, source.clone(`${source.name} (procedural)`, null, true, false).makeGeometryUnique())
      Object.assign(made, { material, isVisible: false, isPickable: false, parent: null })
      made.setEnabled(true)
      made.registerInstancedBuffer('proceduralSeed', 1)
      fittings.set(made, { ...fitting, wearer: { seed: 0 } })
      return made
    })
    const instance = until(life, twin.createInstance(mesh.name))
    const { layerMask } = mesh
    instance.position.setAll(0)
    instance.scaling.setAll(1)
    Object.assign(instance, {
      parent: mesh,
      rotationQuaternion: Quaternion.Identity(),
      isPickable: false,
      isVisible: true,
      layerMask,
    })
    instance.instancedBuffers.proceduralSeed = wearer.seed & 0xfffff
    mesh.layerMask = 0
    wearer.instances.add(instance)
    onAbort(life, () => {
      wearer.instances.delete(instance)
      if (mesh.layerMask === 0) mesh.layerMask = layerMask
    })
    return twin
  }
}

/** The meshes and the simpler ones that Babylon draws for them from afar, each with the mesh whose place it has. */
function withLevelsOfDetail(meshes: readonly AbstractMesh[]): Map<AbstractMesh, AbstractMesh> {
  const places = new Map(meshes.map((mesh) => [mesh, mesh]))
  for (const master of meshes)
    for (const { mesh } of (master as Mesh).getLODLevels?.() ?? []) if (mesh) places.set(mesh, master)
  return places
}
