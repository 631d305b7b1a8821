import { CreateSphere } from '@babylonjs/core/Meshes/Builders/sphereBuilder.js'
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import { until } from '../../ecs/lifetime.js'

/** The ball of diameter 1 that an entity shows when it has been given no mesh. */
export function createBall(parent: TransformNode, life: AbortSignal): Mesh {
  const ball = until(life, CreateSphere('ball', { segments: 24 }, parent.getScene()))
  ball.parent = parent
  ball.receiveShadows = true
  return ball
}
