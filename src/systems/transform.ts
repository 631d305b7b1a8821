import { Quaternion } from '@babylonjs/core/Maths/math.vector.js'
import type { transformSchema } from '../components/transform.js'
import type { Context } from './context.js'
import { System } from './system.js'

export function transformSystem(context: Context): System<typeof transformSchema.fields> {
  return new System(context, context.stores.Transform, (eid, life) => {
    const node = context.nodes.hold(eid, life)
    return {
      apply({ position, rotation, scale }) {
        node.position.set(...position)
        node.scaling.set(...scale)
        node.rotationQuaternion ??= new Quaternion()
        if (rotation.length === 4) node.rotationQuaternion.set(...rotation).normalize()
        else Quaternion.FromEulerAnglesToRef(...rotation, node.rotationQuaternion)
        node.computeWorldMatrix(true)
      },
    }
  })
}
