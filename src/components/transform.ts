import {
  type Field,
  FieldError,
  isObject,
  parseTuple,
  perAxis,
  type ValuesOf,
  type Vec3,
  vector,
} from '../core/schema.js'

type Rotation = Vec3 | [x: number, y: number, z: number, w: number]

const rotation: Field<Rotation> = {
  kind: 'rotation',
  initial: [0, 0, 0],
  parse(value, path) {
    const isQuaternion = isObject(value) && (value.length === 4 || 'w' in value)
    const parts = parseTuple(value, path, isQuaternion ? 'xyzw' : 'xyz')
    if (isQuaternion && Math.hypot(...parts) === 0)
      throw new FieldError(path, 'must not be [0, 0, 0, 0]: no rotation is [0, 0, 0, 1]')
    return parts as Rotation
  },
}

export const transformSchema = {
  name: 'Transform',
  fields: {
    /** In its parent's space, or else in the world. */
    position: vector([0, 0, 0]),
    /** Babylon's Euler angles [x, y, z] in radians, or a quaternion [x, y, z, w]. */
    rotation,
    /** Per axis, or one number for all three. A negative one mirrors. */
    scale: perAxis([1, 1, 1]),
  },
}

export type TransformValues = ValuesOf<typeof transformSchema.fields>
