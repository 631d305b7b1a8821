// Turns a path into a uniform block, such as `lighting.lights[i].range`, into a read of the block's array of vec4.

import type { Placement, UniformBlock } from '../../src/gpu/uniformBlock.ts'
import type { Expression, Type } from './tree.ts'
import { widthOf } from './types.ts'

/** A part of a block. It starts at float `offset`, plus `vectors` whole vectors where an index is not a constant. */
export interface UniformPath {
  readonly block: UniformBlock
  readonly placement: Placement
  readonly offset: number
  readonly vectors?: Expression
}

export const literal = (type: Type, text: string | number): Expression => ({ kind: 'literal', type, text: `${text}` })

function integer(operator: string, left: Expression, right: Expression): Expression {
  return { kind: 'binary', type: 'int', operator, operands: [left, right] }
}

export function pathTo(block: UniformBlock): UniformPath {
  return { block, placement: block.placement, offset: 0 }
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

function vectorAt({ block, offset, vectors }: UniformPath, after: number): Expression {
  const array: Expression = {
    kind: 'variable',
    type: 'vec4[]',
    variable: { name: block.name, type: 'vec4[]', storage: 'uniform' },
  }
  const fixed = Math.floor(offset / 4) + after
  const index = !vectors ? literal('int', fixed) : fixed ? integer('+', vectors, literal('int', fixed)) : vectors
  return { kind: 'index', type: 'vec4', operands: [array, index] }
}
