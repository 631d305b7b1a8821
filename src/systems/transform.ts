import { Quaternion } from '@babylonjs/core/Maths/math.vector.js'
import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import { currentWorldMatrixOf } from '../babylon/nodePlacement.js'
import type { TransformValues, transformSchema } from '../components/transform.js'
import { System } from '../ecs/system.js'
import type { Context } from './context.js'

export function transformSystem(context: Context): System<typeof transformSchema.fields> {
  return new System(context, context.stores.Transform, (eid, life) => {
    const node = context.nodes.hold(eid, life)
    return { apply: (values) => pose(node, values) }
  })
}

export function pose(node: TransformNode, { position, rotation, scale }: Readonly<TransformValues>): void {
  node.position.set(...position)
  node.scaling.set(...scale)
  node.rotationQuaternion ??= new Quaternion()
  if (rotation.length === 4) node.rotationQuaternion.set(...rotation).normalize()
  else Quaternion.FromEulerAnglesToRef(...rotation, node.rotationQuaternion)
  currentWorldMatrixOf(node)
}
