import { CreateSphereVertexData } from '@babylonjs/core/Meshes/Builders/sphereBuilder.js'
import { Geometry } from '@babylonjs/core/Meshes/geometry.js'
import { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import { perScene } from '../../babylon/sceneState.js'
import { until } from '../../ecs/lifetime.js'
import { shareDraws } from './batches.js'

/** The methods through which a game changes a mesh's geometry, some of them in place. */
const WRITERS = [
  'setVerticesData',
  'setVerticesBuffer',
  'updateVerticesData',
  'removeVerticesData',
  'markVerticesDataAsUpdatable',
  'setIndices',
  'updateIndices',
  'bakeTransformIntoVertices',
  'createNormals',
  'flipFaces',
] as const

/** Babylon disposes of the geometry with the last mesh that has it. */
const sharedIn = /* @__PURE__ */ perScene('ball', (): { geometry?: Geometry } => ({}))

/** The ball of diameter 1 that an entity shows when it has been given no mesh. */
export function createBall(parent: TransformNode, life: AbortSignal): Mesh {
  const scene = parent.getScene()
  const shared = sharedIn(scene)
  if (!shared.geometry || shared.geometry.isDisposed())
    shared.geometry = new Geometry('ball', scene, CreateSphereVertexData({ segments: 24 }))
  const ball = until(life, new Mesh('ball', scene))
  shared.geometry.applyToMesh(ball)
  Object.assign(ball, COPY_ON_WRITE, { parent, receiveShadows: true })
  shareDraws(ball)
  return ball
}

/** With these, a game that reshapes one ball leaves the others round. */
const COPY_ON_WRITE = /* @__PURE__ */ Object.assign(
  {
    getVerticesData(this: Mesh, kind: string, _copyWhenShared?: boolean, forceCopy?: boolean, bypass?: boolean) {
      return Mesh.prototype.getVerticesData.call(this, kind, true, forceCopy, bypass)
    },
  },
  .../* @__PURE__ */ WRITERS.map((name) => ({
    [name](this: Mesh, ...values: unknown[]): unknown {
      const shared = sharedIn(this.getScene())
      if (this.geometry === shared.geometry && this.makeGeometryUnique().geometry === shared.geometry)
        shared.geometry = undefined
      return Reflect.apply(Mesh.prototype[name], this, values)
    },
  })),
)
