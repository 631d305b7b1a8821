// The schema of a medium that a game defines.

import {
  automatic,
  type Color,
  checked,
  choice,
  color,
  type Field,
  FieldError,
  type Fields,
  flag,
  isObject,
  mismatch,
  number,
  perAxis,
  record,
  text,
  type ValuesOf,
  type Vec3,
  vector,
} from '../core/schema.js'
import { shadingFields } from '../core/shading.js'

/** A field of a game's medium, by its type in the shader. A `color` is a `vec3` there. */
export type MediumField =
  | { type: 'float' | 'int'; default: number; min?: number; max?: number }
  | { type: 'vec3'; default: Readonly<Vec3>; min?: number; max?: number }
  | { type: 'color'; default: Readonly<Color> }
  | { type: 'bool'; default: boolean }

export interface MediumDefinition<F extends Record<string, MediumField> = Record<string, MediumField>> {
  /** The component's name in levels, errors and the panel. */
  name: string
  /** GLSL that defines `Matter matterAt(vec3 point)`. */
  shader: string
  /** The shader reads each as `medium.name`. */
  fields?: F
}

/** The fields that every such medium has. */
export const commonFields = {
  /** The sides of the box about the entity that holds it, in the entity's units. */
  size: perAxis([1, 1, 1], { above: 0, max: 1e6 }),
  /** The width of its finest features, in the entity's units, which sets the step. `null` is a twelfth of the longest side. */
  featureSize: automatic(number(0.1, { above: 0 })),
  shading: shadingFields.shading,
  selfShadow: shadingFields.selfShadow,
  pbr: shadingFields.pbr,
  scattering: shadingFields.scattering,
}

export type CommonValues = ValuesOf<typeof commonFields>

/** WebGL2 guarantees 224 uniform vectors, and the lights take most. */
const MOST_FIELDS = 32
/** An `int` travels as a float. */
const LARGEST = { float: 1e30, vec3: 1e30, int: 2 ** 24 }

const anything: Field<unknown> = { kind: 'data', parse: (value) => value }

function requireName(name: string, path: string): void {
  if (!/^[a-z][a-z\d]*(_[a-z\d]+)*$/i.test(name)) throw mismatch(path, 'letters and digits, with a letter first', name)
}

const definitionField = record({
  name: checked(text(), requireName),
  shader: text(),
  fields: { ...anything, initial: {} },
})

const specificationField = record({
  type: choice(['float', 'int', 'bool', 'vec3', 'color']),
  default: anything,
  min: automatic(number()),
  max: automatic(number()),
})

/** A definition that has been checked, with the schema of its component. */
export interface CustomSchema {
  readonly name: string
  readonly shader: string
  readonly fields: typeof commonFields & Fields
  /** The type of each of the game's own fields in the shader. */
  readonly types: Readonly<Record<string, 'float' | 'int' | 'bool' | 'vec3'>>
}

export function customSchemaOf(definition: unknown): CustomSchema {
  const { name, shader, fields: given } = definitionField.parse(definition, 'definition')
  if (!isObject(given) || Array.isArray(given)) throw mismatch(`${name}.fields`, 'an object of fields', given)
  if (Object.keys(given).length > MOST_FIELDS)
    throw new FieldError(`${name}.fields`, `has ${Object.keys(given).length} fields, and the most is ${MOST_FIELDS}`)
  const own = Object.entries(given).map(([key, value]) => {
    const path = `${name}.fields.${key}`
    requireName(key, `a name in ${name}.fields`)
    if (Object.hasOwn(commonFields, key) || key === 'time')
      throw new FieldError(path, 'is a name that every medium has: choose another')
    const specification = specificationField.parse(value, path)
    return { key, type: specification.type, field: fieldOf(specification, path) }
  })
  return {
    name,
    shader,
    fields: { ...Object.fromEntries(own.map(({ key, field }) => [key, field])), ...commonFields },
    types: Object.fromEntries(own.map(({ key, type }) => [key, type === 'color' ? 'vec3' : type])),
  }
}

function fieldOf(specification: ReturnType<typeof specificationField.parse>, path: string): Field<unknown> {
  const { type, min, max } = specification
  const withDefault = (field: Field<unknown>): Field<unknown> => ({
    ...field,
    initial: field.parse(specification.default, `${path}.default`),
  })
  if (type === 'bool' || type === 'color') {
    if (min !== null || max !== null) throw new FieldError(path, `is a ${type}, which takes no min or max`)
    return withDefault(type === 'bool' ? flag(false) : color())
  }
  const limits = { min: min ?? -LARGEST[type], max: max ?? LARGEST[type], whole: type === 'int' }
  return withDefault(type === 'vec3' ? vector(undefined, limits) : number(undefined, limits))
}
