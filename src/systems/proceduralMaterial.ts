import type { Material } from '@babylonjs/core/Materials/material.js'
import { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { InstancedMesh } from '@babylonjs/core/Meshes/instancedMesh.js'
import type { proceduralMaterialSchema } from '../components/proceduralMaterial.js'
import type { ProceduralMaterialValues } from '../core/solidTexture.js'
import { SolidMaterial } from '../materials/solidMaterial.js'
import { modelFromMesh } from '../materials/solidTexturePlugin.js'
import { createBall } from './ball.js'
import type { Context } from './context.js'
import { type Jobs, onAbort, until } from './jobs.js'
import { Shared } from './shared.js'
import { areMeshesReady, placeIn, type Surface } from './surfaces.js'
import { type Resource, System } from './system.js'

export function proceduralMaterialSystem(context: Context): System<typeof proceduralMaterialSchema.fields> {
  const { ProceduralMaterial, Model, IsoTerrain, Hypertexture } = context.stores
  ProceduralMaterial.follow(Model, IsoTerrain, Hypertexture)
  return new System(context, ProceduralMaterial, (_eid, life, jobs) => new Coat(context, life, jobs))
}

/** One entity's procedural copies of the materials on its meshes. */
class Coat implements Resource<ProceduralMaterialValues> {
  private readonly context: Context
  private readonly jobs: Jobs
  private readonly copies = new Shared<Material | null, SolidMaterial>()
  private readonly materials = new Set<SolidMaterial>()
  private readonly meshes = new Set<AbstractMesh>()
  private hasBall = false

  constructor(context: Context, life: AbortSignal, jobs: Jobs) {
    this.context = context
    this.jobs = jobs
    context.surfaces.use(jobs.entity, (surface, wear) => jobs.attempt('surface', () => this.dress(surface, wear)), life)
  }

  apply(values: Readonly<ProceduralMaterialValues>): void {
    for (const material of this.materials) material.setValues(values)
    const { stores, nodes, surfaces } = this.context
    const { entity } = this.jobs
    const needsBall = ![stores.Model, stores.IsoTerrain, stores.Hypertexture].some((store) => store.get(entity))
    if (needsBall === this.hasBall) return
    this.hasBall = needsBall
    if (!needsBall) this.jobs.clear('ball')
    else {
      this.jobs.start(
        'ball',
        (life) => nodes.hold(entity, life),
        (node, life) =>
          surfaces.add(entity, { kind: 'model', root: node, meshes: [createBall(node, life)], scale: 1 }, life),
      )
    }
  }

  isReady(): boolean {
    return areMeshesReady(this.meshes)
  }

  private dress({ root, meshes, scale }: Surface, wear: AbortSignal): void {
    for (const mesh of meshes) {
      if (mesh.isAnInstance) {
        if (meshes.includes((mesh as InstancedMesh).sourceMesh)) continue
        throw new Error(
          `"${mesh.name}" is an instance, which cannot have a material of its own: give the Model a clone`,
        )
      }
      const original = mesh.material
      const { material } = this.copies.get(original, wear, (life) => this.copy(original, life))
      modelFromMesh.set(mesh, placeIn(root, mesh).multiply(Matrix.Scaling(scale, scale, scale)))
      mesh.material = material
      this.meshes.add(mesh)
      onAbort(wear, () => {
        this.meshes.delete(mesh)
        modelFromMesh.delete(mesh)
        if (mesh.material === material) mesh.material = original
        this.copies.sweep()
      })
    }
  }

  private copy(original: Material | null, life: AbortSignal): SolidMaterial {
    const copy = until(life, new SolidMaterial(original, this.context.scene))
    copy.setValues(this.context.stores.ProceduralMaterial.get(this.jobs.entity) as ProceduralMaterialValues)
    this.materials.add(copy)
    onAbort(life, () => this.materials.delete(copy))
    return copy
  }
}
