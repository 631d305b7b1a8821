// Turns a path such as `lighting.lights[i].range` into a read of the vectors that hold it: those of a uniform block, of a
// table's row, or of a row that has been passed on in varyings.

import type { InstanceTable } from '../instanceTable.js'
import type { Placement, UniformBlock } from '../uniformBlock.js'
import type { Expression, Type, Variable } from './tree.js'
import { widthOf } from './types.js'

/** A part of some packed vectors. It starts at float `offset`, plus `vectors` whole ones where an index is not a constant. */
export interface UniformPath {
  readonly placement: Placement
  readonly offset: number
  readonly vectors?: Expression
  vectorAt(index: Expression): Expression
}

export const literal = (type: Type, text: string | number): Expression => ({ kind: 'literal', type, text: `${text}` })

function integer(operator: string, left: Expression, right: Expression): Expression {
  return { kind: 'binary', type: 'int', operator, operands: [left, right] }
}

export const use = (variable: Variable): Expression => ({ kind: 'variable', type: variable.type, variable })

export function pathToBlock({ name, placement }: UniformBlock): UniformPath {
  const array = use({ name, type: 'vec4[]', storage: 'uniform' })
  return { placement, offset: 0, vectorAt: (index) => ({ kind: 'index', type: 'vec4', operands: [array, index] }) }
}

/** A table is read like an endless array of its rows. */
export function pathToTable(
  { placement, rowsPerLine }: InstanceTable,
  texture: Variable,
  row: Expression,
): UniformPath {
  const inLine = integer('&', row, literal('int', rowsPerLine - 1))
  const first = integer('*', inLine, literal('int', placement.size / 4))
  const line = integer('>>', row, literal('int', Math.log2(rowsPerLine)))
  const vectorAt = (index: Expression): Expression => {
    const texel: Expression = { kind: 'construct', type: 'ivec2', operands: [integer('+', first, index), line] }
    return { kind: 'builtin', type: 'vec4', name: 'texelFetch', operands: [use(texture), texel, literal('int', 0)] }
  }
  return { placement, offset: 0, vectorAt }
}

/** A row has no arrays, so each index is a constant. */
export function pathToVaryings(placement: Placement, varyings: readonly Variable[]): UniformPath {
  return { placement, offset: 0, vectorAt: (index) => use(varyings[Number((index as { text: string }).text)]) }
}

/** Undefined where there is no such field. */
export function fieldOf(path: UniformPath, name: string): UniformPath | undefined {
  const field = path.placement.fields?.find((each) => each.name === name)
  return field && { ...path, placement: field.placement, offset: path.offset + field.offset }
}

/** Undefined where it is not an array, or a constant index is beyond it. */
export function itemOf(path: UniformPath, index: Expression): UniformPath | undefined {
  const { item, length = 0, size } = path.placement
  if (!item) return undefined
  const stride = size / length
  if (index.kind === 'literal')
    return Number(index.text) < length
      ? { ...path, placement: item, offset: path.offset + Number(index.text) * stride }
      : undefined
  const own = stride === 4 ? index : integer('*', literal('int', stride / 4), index)
  return { ...path, placement: item, vectors: path.vectors ? integer('+', path.vectors, own) : own }
}

/** Undefined for what has an array in it, which is read an item at a time. */
export function read(path: UniformPath): Expression | undefined {
  const { type, fields, item } = path.placement
  if (item) return undefined
  if (fields) {
    const operands = fields.map(({ name }) => read(fieldOf(path, name) as UniformPath))
    return operands.every((operand) => operand !== undefined) ? { kind: 'construct', type, operands } : undefined
  }
  if (type === 'mat4')
    return { kind: 'construct', type, operands: [0, 1, 2, 3].map((column) => vectorAt(path, column)) }
  if (type === 'vec4') return vectorAt(path, 0)
  const [first, width] = [path.offset % 4, widthOf(type)]
  const floats: Expression = {
    kind: 'member',
    type: width > 1 ? type : 'float',
    name: 'xyzw'.slice(first, first + width),
    operands: [vectorAt(path, 0)],
  }
  if (type === 'bool') return { kind: 'binary', type, operator: '!=', operands: [floats, literal('float', '0.0')] }
  return type === 'int' ? { kind: 'construct', type, operands: [floats] } : floats
}

export function vectorAt(path: UniformPath, after: number): Expression {
  const [fixed, { vectors }] = [Math.floor(path.offset / 4) + after, path]
  return path.vectorAt(
    !vectors ? literal('int', fixed) : fixed ? integer('+', vectors, literal('int', fixed)) : vectors,
  )
}
