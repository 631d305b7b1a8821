import { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import { placeIn } from '../../babylon/nodePlacement.js'
import type { SkinWeights } from '../../core/hypertexture/skinning.js'
import type { Surface } from '../../ecs/surfaces.js'

/** A skinned surface's joints. A part with no skeleton is one joint, so that it follows its node. */
export class Joints {
  private readonly surface: Surface
  /** For each mesh: from the root's space to its own, as it was when the body was baked. */
  private readonly meshFromRoot: Matrix[]

  constructor(surface: Surface) {
    this.surface = surface
    this.meshFromRoot = surface.meshes.map((mesh) => placeIn(surface.root, mesh).invert())
  }

  static areIn({ meshes }: Surface): boolean {
    return meshes.some(boneCountOf)
  }

  /** For the vertices in the order of `trianglesOf`. */
  weights(): SkinWeights {
    const count = this.surface.meshes.reduce((sum, mesh) => sum + mesh.getTotalVertices(), 0)
    const [joints, weights] = [new Float32Array(4 * count), new Float32Array(4 * count)]
    let [at, jointCount] = [0, 0]
    for (const mesh of this.surface.meshes) {
      const [ownJoints, ownWeights] = ['matricesIndices', 'matricesWeights'].map((kind) =>
        boneCountOf(mesh) ? mesh.getVerticesData(kind) : null,
      )
      for (let i = 0; i < 4 * mesh.getTotalVertices(); i++, at++) {
        const first = i - (i % 4)
        const total = ownWeights
          ? ownWeights[first] + ownWeights[first + 1] + ownWeights[first + 2] + ownWeights[first + 3]
          : 0
        joints[at] = jointCount + (ownJoints?.[i] ?? 0)
        weights[at] = ownWeights && total > 0 ? ownWeights[i] / total : Number(i === first)
      }
      jointCount += boneCountOf(mesh) || 1
    }
    return { joints, weights, jointCount }
  }

  /** Each joint's matrix from unit space at rest to unit space as posed. */
  pose(rootFromUnit: Matrix): Matrix[] {
    const { root, meshes } = this.surface
    const unitFromRoot = rootFromUnit.clone().invert()
    return meshes.flatMap((mesh, i) => {
      const [before, after] = [rootFromUnit.multiply(this.meshFromRoot[i]), placeIn(root, mesh).multiply(unitFromRoot)]
      if (!mesh.skeleton || !boneCountOf(mesh)) return before.multiply(after)
      // Babylon poses only the skeletons of meshes that it draws.
      mesh.skeleton.prepare(true)
      const bones = mesh.skeleton.getTransformMatrices(mesh)
      return mesh.skeleton.bones.map((_, bone) => before.multiply(Matrix.FromArray(bones, 16 * bone)).multiply(after))
    })
  }
}

function boneCountOf(mesh: AbstractMesh): number {
  return mesh.isVerticesDataPresent('matricesWeights') ? (mesh.skeleton?.bones.length ?? 0) : 0
}
