// Dynamic batching. Each entity keeps a mesh of its own, which the game can change, pick and list as any other. Those
// that turn out alike in a camera's pass are drawn there as instances.

import type { Material } from '@babylonjs/core/Materials/material.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { Geometry } from '@babylonjs/core/Meshes/geometry.js'
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { type CameraPass, isPlainOpaque, skipInCameraPass } from '../../babylon/cameraPass.js'
import { markAsStreamed } from '../../babylon/drawQueue.js'
import { areDrawnAlike, canBeInstanced, InstanceCarrier } from '../../babylon/instanceCarrier.js'
import { areMeshesReady } from '../../babylon/meshReadiness.js'
import { perScene } from '../../babylon/sceneState.js'
import { SEED_MASK } from '../../core/noise.js'
import { bindingOf, meshBindingsOf } from '../../materials/materialLayer.js'
import { SEED_ATTRIBUTE } from '../../materials/procedural/proceduralPlugin.js'

/** Fewer meshes than this are not worth a second shader. */
const FEWEST_MEMBERS = 4
/** The most batches of one geometry and material in a pass, which bounds the search for a mesh's own. */
const MOST_BATCHES = 32

/** The meshes of one geometry, and its carriers by material. */
interface Family {
  readonly geometry: Geometry
  size: number
  readonly carriers: Map<Material, InstanceCarrier[]>
}

interface Batch {
  readonly members: Mesh[]
  /** Set until it has been drawn. */
  carrier?: InstanceCarrier
}

const batchesIn = /* @__PURE__ */ perScene('batches', () => new Batches())

/** Lets a mesh be drawn together with others of its geometry. */
export function shareDraws(mesh: Mesh): void {
  if (mesh.geometry) batchesIn(mesh.getScene()).add(mesh, mesh.geometry)
}

/** Whether the shaders of a scene's batches are compiled. */
export function areBatchesReady(scene: Scene): boolean {
  return batchesIn(scene).isReady(scene)
}

/** Whether a mesh was one of a batch when it was last in a camera's pass. */
export function isBatched(mesh: AbstractMesh): boolean {
  return batchesIn(mesh.getScene()).has(mesh)
}

class Batches {
  private readonly members = new WeakSet<AbstractMesh>()
  private readonly families = new Map<Geometry, Family>()
  private readonly familyOf = new WeakMap<AbstractMesh, Family>()
  private readonly batchesByPass = new WeakMap<CameraPass, Map<Mesh, Batch>>()
  /** The frame in which each carrier last drew. On WebGPU a second load in that frame would reach the first draw too. */
  private readonly drawnIn = new WeakMap<InstanceCarrier, number>()
  private readiness?: boolean

  add(mesh: Mesh, geometry: Geometry): void {
    const family = this.families.get(geometry) ?? { geometry, size: 0, carriers: new Map() }
    this.families.set(geometry, family)
    this.familyOf.set(mesh, family)
    family.size++
    markAsStreamed(mesh)
    skipInCameraPass(mesh, (pass) => family.size >= FEWEST_MEMBERS && this.draw(mesh, pass))
    mesh.onDisposeObservable.addOnce(() => {
      if (--family.size === 0) this.families.delete(geometry)
      if (family.size !== FEWEST_MEMBERS - 1) return
      for (const carriers of family.carriers.values()) disposeOf(carriers)
    })
  }

  has(mesh: AbstractMesh): boolean {
    return this.members.has(mesh) && (this.familyOf.get(mesh)?.size ?? 0) >= FEWEST_MEMBERS
  }

  /** Every entity asks in turn, so one answer serves until the present task ends. */
  isReady(scene: Scene): boolean {
    if (this.readiness !== undefined) return this.readiness
    const shown = scene.meshes.filter((mesh) => this.familyOf.has(mesh) && mesh.layerMask !== 0)
    for (const mesh of shown) mesh.computeWorldMatrix()
    const carriers = this.gather(shown).map(({ carrier }) => (carrier as InstanceCarrier).mesh)
    this.readiness = areMeshesReady(carriers)
    queueMicrotask(() => {
      this.readiness = undefined
    })
    return this.readiness
  }

  /** The first member of a batch to come draws it all. Returns false for a mesh that must draw itself. */
  private draw(mesh: Mesh, pass: CameraPass): boolean {
    const batchOf = this.batchesByPass.get(pass) ?? new Map<Mesh, Batch>()
    if (!this.batchesByPass.has(pass)) {
      this.batchesByPass.set(pass, batchOf)
      for (const batch of this.gather(pass.meshes))
        if (batch.carrier?.isReady()) for (const member of batch.members) batchOf.set(member, batch)
    }
    const batch = batchOf.get(mesh)
    if (!batch) return false
    if (batch.carrier) this.drawnIn.set(batch.carrier, mesh.getEngine().frameId)
    batch.carrier?.draw()
    batch.carrier = undefined
    return true
  }

  private gather(meshes: readonly AbstractMesh[]): Batch[] {
    const groups = new Map<Family, Map<Material, Mesh[][]>>()
    for (const mesh of meshes as readonly Mesh[]) {
      const family = this.familyOf.get(mesh)
      this.members.delete(mesh)
      if (!family || family.size < FEWEST_MEMBERS || mesh.geometry !== family.geometry) continue
      if (!isPlainOpaque(mesh) || !canBeInstanced(mesh)) continue
      const byMaterial = entryOf(groups, family, () => new Map<Material, Mesh[][]>())
      const lists = entryOf(byMaterial, mesh.subMeshes[0].getMaterial() as Material, () => [])
      const members = lists.find(([first]) => areDrawnAlike(first, mesh) && areBoundAlike(first, mesh))
      if (members) members.push(mesh)
      else if (lists.length < MOST_BATCHES) lists.push([mesh])
    }
    const taken = new Set<InstanceCarrier>()
    return [...groups].flatMap(([family, byMaterial]) =>
      [...byMaterial].flatMap(([material, lists]) =>
        lists
          .filter((members) => members.length >= FEWEST_MEMBERS)
          .map((members) => ({ members, carrier: this.load(family, material, members, taken) })),
      ),
    )
  }

  private load(
    family: Family,
    material: Material,
    members: readonly Mesh[],
    taken: Set<InstanceCarrier>,
  ): InstanceCarrier {
    const scene = material.getScene()
    const carriers = entryOf(family.carriers, material, () => {
      const own: InstanceCarrier[] = []
      material.onDisposeObservable.addOnce(() => family.carriers.delete(material) && disposeOf(own))
      return own
    })
    if (carriers[0]?.isOutdated) {
      // Disposing of a mesh now would empty the queue that Babylon is drawing.
      const outdated = carriers.splice(0)
      scene.onAfterRenderObservable.addOnce(() => disposeOf(outdated))
    }
    const { isWebGPU, frameId } = scene.getEngine()
    const isFree = (each: InstanceCarrier): boolean =>
      !taken.has(each) && !(isWebGPU && this.drawnIn.get(each) === frameId)
    const carrier = carriers.find(isFree) ?? new InstanceCarrier(family.geometry, material, SEED_ATTRIBUTE)
    if (!carriers.includes(carrier)) carriers.push(carrier)
    taken.add(carrier)
    for (const member of members) this.members.add(member)
    const binding = bindingOf(members[0])
    if (binding) meshBindingsOf(scene).set(carrier.mesh, { ...binding, owner: { seed: 0 } })
    else meshBindingsOf(scene).delete(carrier.mesh)
    carrier.load(members, (member) => (bindingOf(member)?.owner.seed ?? 0) & SEED_MASK)
    return carrier
  }
}

/** Whether a material's pattern lies on two meshes in the same way, seeds aside. */
function areBoundAlike(a: Mesh, b: Mesh): boolean {
  const [first, second] = [bindingOf(a), bindingOf(b)]
  return first && second ? first.modelFromMesh.equals(second.modelFromMesh) : first === second
}

function entryOf<K, V>(map: Map<K, V>, key: K, create: () => V): V {
  if (!map.has(key)) map.set(key, create())
  return map.get(key) as V
}

function disposeOf(carriers: InstanceCarrier[]): void {
  for (const carrier of carriers.splice(0)) carrier.dispose()
}
