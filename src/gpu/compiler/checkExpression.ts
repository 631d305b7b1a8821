// Gives the parser's expressions their types, and refuses those that are outside the subset.

import type { AstNode, FunctionCallNode, PostfixNode, TypeSpecifierNode } from '@shaderfrog/glsl-parser/ast/index.js'
import type { Scope } from './scope.js'
import type { Expression, Type } from './tree.js'
import { operandsOf } from './tree.js'
import {
  isMatrix,
  needsBranch,
  scalarOf,
  TEXTURE_AXES,
  typeOfBinary,
  typeOfBuiltin,
  vectorOf,
  widthOf,
} from './types.js'
import {
  fieldOf,
  itemOf,
  literal,
  pathToBlock,
  pathToTable,
  pathToVaryings,
  read,
  type UniformPath,
} from './uniformReads.js'

function nameOf({ specifier }: TypeSpecifierNode): string {
  return 'token' in specifier ? specifier.token : 'identifier' in specifier ? specifier.identifier : 'struct'
}

export function checkType(scope: Scope, node: TypeSpecifierNode): Type {
  const [name, { quantifier }] = [nameOf(node), node]
  const isKnown = scalarOf(name) || isMatrix(name) || name === 'void' || Object.hasOwn(TEXTURE_AXES, name)
  if (quantifier) scope.fail(node, 'arrays are supported only in uniform blocks')
  if (!isKnown && scope.find(name)?.kind !== 'struct')
    scope.fail(node, `the type "${name}" is unknown or not supported`)
  return name
}

/** Checks an expression that must have `type`, if that is given. Only one that `mayBranch` can be a costly ternary. */
export function checkValue(scope: Scope, node: AstNode, type?: Type, mayBranch = false): Expression {
  const value = check(scope, node)
  if (type && value.type !== type) scope.fail(node, `expected ${type}, got ${value.type}`)
  const visit = (each: Expression, isBranchable: boolean): void => {
    const isBranch = needsBranch(each)
    if (isBranch && !isBranchable)
      scope.fail(
        node,
        'a ternary that guards costly work must be the whole value of a declaration, assignment or return',
      )
    for (const [i, operand] of operandsOf(each).entries()) visit(operand, isBranch && i > 0)
  }
  visit(value, mayBranch)
  return value
}

function check(scope: Scope, node: AstNode): Expression {
  switch (node.type) {
    case 'float_constant':
      return literal('float', node.token)
    case 'int_constant':
    case 'uint_constant':
      if (/^0\d/.test(node.token)) scope.fail(node, 'octal numbers are not supported')
      return literal(/u$/i.test(node.token) ? 'uint' : 'int', node.token.toLowerCase())
    case 'bool_constant':
      return literal('bool', node.token)
    case 'group':
      return check(scope, node.expression)
    case 'identifier':
    case 'postfix':
      return checkPath(scope, node)
    case 'function_call':
      return checkCall(scope, node)
    case 'unary': {
      const [operator, operand] = [node.operator.literal, check(scope, node.expression)]
      const scalars = { '-': ['float', 'int'], '!': ['bool'], '~': ['int', 'uint'] }[operator as string]
      if (!scalars?.includes(scalarOf(operand.type) ?? ''))
        scope.fail(node, `"${operator}" is not supported on ${operand.type} within an expression`)
      return { kind: 'unary', type: operand.type, operator, operands: [operand] }
    }
    case 'binary':
      return checkBinary(scope, node, node.operator.literal, check(scope, node.left), check(scope, node.right))
    case 'ternary': {
      const [condition, yes, no] = [node.expression, node.left, node.right].map((each) => check(scope, each))
      if (condition.type !== 'bool' || yes.type !== no.type)
        scope.fail(node, `a ternary cannot be ${condition.type} ? ${yes.type} : ${no.type}`)
      return { kind: 'ternary', type: yes.type, operands: [condition, yes, no] }
    }
    default:
      return scope.fail(node, `${node.type.replaceAll('_', ' ')} is not supported within an expression`)
  }
}

export function checkBinary(
  scope: Scope,
  node: AstNode,
  operator: string,
  left: Expression,
  right: Expression,
): Expression {
  const type = typeOfBinary(operator, left.type, right.type)
  if (!type) scope.fail(node, `${left.type} ${operator} ${right.type} is not supported`)
  return { kind: 'binary', type, operator, operands: [left, right] }
}

function checkCall(scope: Scope, node: FunctionCallNode): Expression {
  const operands = (node.args ?? []).filter(({ type }) => type !== 'literal').map((each) => check(scope, each))
  const types = operands.map(({ type }) => type)
  const { identifier: callee } = node
  if (callee.type === 'postfix') return scope.fail(node, 'methods are not supported')
  // The parser cannot tell a function from a type that another file declares.
  const name = callee.type === 'identifier' ? callee.identifier : nameOf(callee)
  const meaning = scope.find(name)
  const require = (wanted: readonly Type[]): void => {
    if (wanted.join() !== types.join())
      scope.fail(node, `${name} takes (${wanted.join(', ')}), got (${types.join(', ')})`)
  }
  if (meaning?.kind === 'function') {
    require(meaning.signature.parameters.map(({ type }) => type))
    return { kind: 'call', type: meaning.signature.returns, callee: meaning.signature, operands }
  }
  if (meaning?.kind === 'struct') require(Object.values(meaning.struct.fields))
  else if (isMatrix(name)) {
    const width = widthOf(name)
    require(
      types[0] === 'float' ? new Array(width ** 2).fill('float') : new Array(width).fill(vectorOf('float', width)),
    )
  } else if (scalarOf(name)) {
    const width = types.reduce((sum, type) => sum + (scalarOf(type) ? widthOf(type) : Number.NaN), 0)
    if (width !== 1 && width !== widthOf(name)) scope.fail(node, `${name} cannot be made of (${types.join(', ')})`)
  } else {
    const type = !meaning && types.length > 0 && typeOfBuiltin(name, types)
    if (!type) scope.fail(node, `${name}(${types.join(', ')}) is not declared, or not supported`)
    if (operands[0].kind === 'variable' && name.startsWith('texture')) operands[0].variable.isSampled = true
    return { kind: 'builtin', type, name, operands }
  }
  return { kind: 'construct', type: name, operands }
}

/** The fields, indices and increments that follow a value, which the parser nests to the right. */
export function suffixesOf({ postfix }: PostfixNode): AstNode[] {
  return postfix.type === 'postfix' ? [postfix.expression, ...suffixesOf(postfix)] : [postfix]
}

/** A name or a value, with what follows it. The last `ignored` suffixes are left to the caller. */
export function checkPath(scope: Scope, node: AstNode, ignored = 0): Expression {
  const all = node.type === 'postfix' ? suffixesOf(node) : []
  const suffixes = all.slice(0, all.length - ignored)
  const root = node.type === 'postfix' ? node.expression : node
  const start = root.type === 'identifier' ? checkName(scope, node, root.identifier, suffixes) : check(scope, root)
  return suffixes.reduce((value, suffix) => checkSuffix(scope, node, value, suffix), start)
}

function fieldNameOf(suffix: AstNode | undefined): string | undefined {
  return suffix?.type === 'field_selection' ? Reflect.get(suffix.selection, 'identifier') : undefined
}

/** Takes from `suffixes` those that are part of the name: an enumeration's member, or a path into a uniform block. */
function checkName(scope: Scope, node: AstNode, name: string, suffixes: AstNode[]): Expression {
  const meaning = scope.find(name)
  if (meaning?.kind === 'variable') return { kind: 'variable', type: meaning.variable.type, variable: meaning.variable }
  if (meaning?.kind === 'constant') return meaning.value
  if (meaning?.kind === 'enumeration') {
    const member = fieldNameOf(suffixes.shift()) ?? ''
    if (!Object.hasOwn(meaning.values, member))
      scope.fail(node, `${name} has no "${member}", only ${Object.keys(meaning.values).join(', ')}`)
    return literal('int', meaning.values[member])
  }
  let path = checkPacked(scope, node, name, suffixes)
  while (suffixes.length > 0 && (path.placement.fields || path.placement.item)) {
    const suffix = suffixes.shift() as AstNode
    path =
      (suffix.type === 'quantifier'
        ? itemOf(path, checkValue(scope, suffix.expression, 'int'))
        : fieldOf(path, fieldNameOf(suffix) ?? '')) ??
      scope.fail(node, `"${name}" has no ${fieldNameOf(suffix) ? `"${fieldNameOf(suffix)}"` : 'such item'}`)
  }
  const { type, fields } = path.placement
  if (fields && scope.find(type)?.kind !== 'struct')
    scope.fail(node, `import the struct "${type}" to read it whole, or read its fields`)
  return read(path) ?? scope.fail(node, `an array in "${name}" must be read an item at a time`)
}

/** The start of a path into a block, a row or a table. For a table it takes the row's index from `suffixes`. */
export function checkPacked(scope: Scope, node: AstNode, name: string, suffixes: AstNode[]): UniformPath {
  const meaning = scope.find(name)
  if (meaning?.kind === 'row') return pathToVaryings(meaning.placement, meaning.varyings)
  if (meaning?.kind === 'table') {
    const index = suffixes.shift()
    if (index?.type !== 'quantifier') return scope.fail(node, `the table "${name}" needs the index of a row`)
    return pathToTable(meaning.table, meaning.texture, checkValue(scope, index.expression, 'int'))
  }
  if (meaning?.kind !== 'block') return scope.fail(node, `"${name}" is not declared in this file or its includes`)
  scope.blocks.add(meaning.block)
  return pathToBlock(meaning.block)
}

function checkSuffix(scope: Scope, node: AstNode, value: Expression, suffix: AstNode): Expression {
  const [scalar, width] = [scalarOf(value.type), widthOf(value.type)]
  if (suffix.type === 'quantifier' && width > 1) {
    const index = checkValue(scope, suffix.expression, 'int')
    return { kind: 'index', type: scalar ?? vectorOf('float', width), operands: [value, index] }
  }
  const name = fieldNameOf(suffix) ?? scope.fail(node, `this operator is not supported on ${value.type} here`)
  const owner = scope.find(value.type)
  const isSwizzle = ['xyzw', 'rgba'].some((set) => new RegExp(`^[${set.slice(0, width)}]{1,4}$`).test(name))
  const type =
    owner?.kind === 'struct'
      ? owner.struct.fields[name]
      : scalar && width > 1 && isSwizzle && vectorOf(scalar, name.length)
  return type ? { kind: 'member', type, name, operands: [value] } : scope.fail(node, `${value.type} has no "${name}"`)
}
