// What terrain needs to know of a physics body, and to do to it.

import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import { PhysicsPrestepType } from '@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js'
import type { HavokPlugin } from '@babylonjs/core/Physics/v2/Plugins/havokPlugin.js'
import type { PhysicsBody } from '@babylonjs/core/Physics/v2/physicsBody.js'
import type { PhysicsEngine } from '@babylonjs/core/Physics/v2/physicsEngine.js'
import { thinInstanceMatrixOf } from '../../babylon/nodePlacement.js'

/** A body, or one of its thin instances. */
export interface BodyPart {
  /** Of a box round it, in the world. */
  readonly corners: Vector3[]
  readonly velocity: Vector3
  wake(): void
  /** Puts it elsewhere, before the next step. */
  shift(by: Vector3): void
}

export function partsOf(body: PhysicsBody, physics: PhysicsEngine): BodyPart[] {
  const node = body.transformNode
  const { vectors, vectorsWorld } = body.getBoundingBox()
  const partOf = (corners: Vector3[], move: (by: Vector3) => void, instance?: number): BodyPart => ({
    corners,
    velocity: body.getLinearVelocity(instance),
    wake: () => body.applyImpulse(Vector3.ZeroReadOnly, body.getObjectCenterWorld(instance), instance),
    shift(by) {
      move(by)
      const prestep = body.getPrestepType()
      body.setPrestepType(PhysicsPrestepType.TELEPORT)
      const plugin = physics.getPhysicsPlugin() as Partial<HavokPlugin>
      plugin.setPhysicsBodyTransformation?.(body, node)
      body.setPrestepType(prestep)
    },
  })
  if (body.numInstances === 0)
    return [partOf(vectorsWorld, (by) => node.setAbsolutePosition(node.getAbsolutePosition().add(by)))]

  // An instance may be turned any way, so its box is the cube round the ball that holds its shape.
  const radius = Math.max(...vectors.map((corner) => corner.length()))
  return Array.from({ length: body.numInstances }, (_, instance) => {
    const center = body.getObjectCenterWorld(instance)
    const corners = [-radius, radius].flatMap((x) =>
      [-radius, radius].flatMap((y) => [-radius, radius].map((z) => center.add(new Vector3(x, y, z)))),
    )
    const move = (by: Vector3): void => {
      const matrix = thinInstanceMatrixOf(node as Mesh, instance).setTranslation(center.add(by))
      ;(node as Mesh).thinInstanceSetMatrixAt(instance, matrix)
    }
    return partOf(corners, move, instance)
  })
}
