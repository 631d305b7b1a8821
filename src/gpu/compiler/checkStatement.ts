// Checks the statements of a function.

import type { AstNode, DeclaratorListNode } from '@shaderfrog/glsl-parser/ast/index.js'
import { checkBinary, checkPacked, checkPath, checkType, checkValue, suffixesOf } from './checkExpression.js'
import { lineOf, type Meaning, Scope } from './scope.js'
import type { Block, Expression, Signature, Statement, Variable } from './tree.js'
import { scalarOf } from './types.js'
import { literal, use, vectorAt } from './uniformReads.js'

const READ_ONLY: Variable['storage'][] = ['const', 'uniform', 'texture', 'attribute']

/** A preprocessor line, without its comment. */
export const directiveText = (line: string): string => line.replace(/\/\/.*/, '').trim()

export function checkBlock(outer: Scope, node: AstNode, owner: Signature): Block {
  const scope = new Scope(outer)
  const nodes = node.type === 'compound_statement' ? node.statements : [node]
  const body = nodes
    .flatMap(oneDeclarationEach)
    .flatMap((each) => withTexelsHoisted(scope, each, { ...checkStatement(scope, each, owner), line: lineOf(each) }))
  scope.requireClosed(nodes.at(-1) ?? node)
  return body
}

/** `float a, b;` as `float a; float b;`. */
export function oneDeclarationEach(node: AstNode): AstNode[] {
  if (node.type !== 'declaration_statement' || node.declaration.type !== 'declarator_list') return [node]
  const { declaration } = node
  if (!declaration.declarations?.length) return [node]
  return declaration.declarations.map((one) => ({ ...node, declaration: { ...declaration, declarations: [one] } }))
}

/** A struct that is read from a table fetches each texel once. Some drivers would fetch it again for each field. */
function withTexelsHoisted(scope: Scope, node: AstNode, statement: Statement): Statement[] {
  if (statement.kind !== 'declare' || statement.value?.kind !== 'construct' || scalarOf(statement.value.type))
    return [statement]
  const texels = new Map<string, Statement & { kind: 'declare' }>()
  const hoisted = (value: Expression): Expression => {
    if (value.kind === 'construct' || value.kind === 'member' || (value.kind === 'binary' && value.operator === '!='))
      return { ...value, operands: value.operands.map(hoisted) } as Expression
    if (value.kind !== 'builtin' || value.name !== 'texelFetch') return value
    const [key, name] = [JSON.stringify(value), `${statement.variable.name}Texel${texels.size}`]
    const texel = texels.get(key) ?? {
      kind: 'declare',
      variable: scope.declare(node, { name, type: value.type, storage: 'local' }),
      value,
    }
    texels.set(key, texel)
    return use(texel.variable)
  }
  const value = hoisted(statement.value)
  return [...texels.values(), { ...statement, value }]
}

/** The one variable that a declaration declares, and its first value. */
export function checkDeclarator(
  scope: Scope,
  node: DeclaratorListNode,
  traits: Pick<Variable, 'storage' | 'location' | 'isFlat'>,
  mayBranch = false,
): { variable: Variable; value?: Expression } {
  if (!node.declarations?.length) scope.fail(node, 'this declares no variable')
  const [{ identifier, quantifier, initializer }, ...others] = node.declarations
  if (others.length > 0) scope.fail(node, 'declare one variable at a time')
  if (quantifier) scope.fail(node, 'arrays are supported only in uniform blocks')
  const type = checkType(scope, node.specified_type.specifier)
  const value = initializer && checkValue(scope, initializer, type, mayBranch)
  return { variable: scope.declare(node, { name: identifier.identifier, type, ...traits }), value }
}

function checkStatement(scope: Scope, node: AstNode, owner: Signature): Statement {
  switch (node.type) {
    case 'preprocessor':
      scope.followConditional(node, directiveText(node.line))
      return { kind: 'directive', text: directiveText(node.line) }
    case 'declaration_statement':
      return checkSimple(scope, node.declaration, true)
    case 'expression_statement':
      return checkSimple(scope, node.expression, true)
    case 'compound_statement':
      return { kind: 'block', body: checkBlock(scope, node, owner) }
    case 'break_statement':
      return { kind: 'jump', keyword: 'break' }
    case 'continue_statement':
      return { kind: 'jump', keyword: 'continue' }
    case 'discard_statement':
      return { kind: 'jump', keyword: 'discard' }
    case 'return_statement':
      // Babylon flips the position after the last statement of a WGSL vertex shader.
      if (owner.name === 'main' && scope.file.endsWith('.vertex.glsl'))
        scope.fail(node, "a vertex shader's main cannot return early")
      if (!node.expression && owner.returns !== 'void') scope.fail(node, `expected ${owner.returns}, got nothing`)
      return { kind: 'return', value: node.expression && checkValue(scope, node.expression, owner.returns, true) }
    case 'if_statement':
      return {
        kind: 'if',
        condition: checkValue(scope, node.condition, 'bool'),
        body: checkBlock(scope, node.body, owner),
        otherwise: node.else?.[1] && checkBlock(scope, node.else[1], owner),
      }
    case 'while_statement':
    case 'do_statement':
      return {
        kind: node.type === 'do_statement' ? 'do' : 'while',
        condition: checkValue(scope, node.type === 'do_statement' ? node.expression : node.condition, 'bool'),
        body: checkBlock(scope, node.body, owner),
      }
    case 'for_statement': {
      if (!node.init || !node.condition || !node.operation) scope.fail(node, 'a for loop needs all three of its parts')
      const inner = new Scope(scope)
      return {
        kind: 'for',
        start: checkSimple(inner, node.init, false),
        condition: checkValue(inner, node.condition, 'bool'),
        step: checkSimple(inner, node.operation, false),
        body: checkBlock(inner, node.body, owner),
      }
    }
    default:
      return scope.fail(node, `${node.type.replaceAll('_', ' ')} is not supported`)
  }
}

/** A declaration, an assignment, an increment or a call. */
function checkSimple(scope: Scope, node: AstNode, mayBranch: boolean): Statement {
  if (node.type === 'declarator_list') {
    if (node.specified_type.qualifiers?.some((each) => Reflect.get(each, 'token') !== 'const'))
      scope.fail(node, 'a local variable takes no qualifier but const')
    return { kind: 'declare', ...checkDeclarator(scope, node, { storage: 'local' }, mayBranch) }
  }
  if (node.type === 'assignment') {
    const row = node.left.type === 'identifier' ? scope.find(node.left.identifier) : undefined
    if (row?.kind === 'row') return checkRowCopy(scope, node.right, row)
    const value = checkValue(scope, node.right, undefined, mayBranch)
    return checkAssignment(scope, node, checkValue(scope, node.left), node.operator.literal, value)
  }
  const last = node.type === 'postfix' ? suffixesOf(node).at(-1) : undefined
  const increment = node.type === 'unary' ? node.operator : last
  if (increment?.type === 'literal' && /^(\+\+|--)$/.test(increment.literal)) {
    const target = node.type === 'unary' ? checkValue(scope, node.expression) : checkPath(scope, node, 1)
    const scalar = scalarOf(target.type) ?? 'int'
    const one = literal(scalar, { float: '1.0', uint: '1u' }[scalar] ?? '1')
    return checkAssignment(scope, node, target, `${increment.literal[0]}=`, one)
  }
  const value = checkValue(scope, node)
  return value.kind === 'call' ? { kind: 'evaluate', value } : scope.fail(node, 'this statement does nothing')
}

/** `row = table[index]`, which passes a row on from the vertex shader. */
function checkRowCopy(
  scope: Scope,
  node: AstNode,
  { placement, varyings }: Extract<Meaning, { kind: 'row' }>,
): Statement {
  const suffixes = node.type === 'postfix' ? suffixesOf(node) : []
  const name = node.type === 'postfix' && node.expression.type === 'identifier' ? node.expression.identifier : ''
  const source = name && checkPacked(scope, node, name, suffixes)
  if (!source || suffixes.length > 0 || source.placement.type !== placement.type)
    return scope.fail(node, `expected a table's row of type ${placement.type}`)
  const copyOf = (varying: Variable, i: number): Statement => ({
    kind: 'assign',
    target: use(varying),
    operator: '=',
    value: vectorAt(source, i),
  })
  return { kind: 'block', body: varyings.map(copyOf) }
}

function checkAssignment(
  scope: Scope,
  node: AstNode,
  target: Expression,
  operator: string,
  value: Expression,
): Statement {
  const { type } = operator === '=' ? value : checkBinary(scope, node, operator.slice(0, -1), target, value)
  if (type !== target.type) scope.fail(node, `expected ${target.type}, got ${type}`)
  let root = target
  while (root.kind === 'member' || root.kind === 'index') {
    if (root !== target && root.kind === 'member' && scalarOf(root.operands[0].type))
      scope.fail(node, 'a part of a swizzle cannot be assigned to')
    root = root.operands[0]
  }
  if (root.kind !== 'variable' || READ_ONLY.includes(root.variable.storage))
    return scope.fail(node, 'this cannot be assigned to')
  root.variable.isAssigned = true
  return { kind: 'assign', target, operator, value }
}
