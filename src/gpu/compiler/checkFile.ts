// Checks the top level of a shader file: its directives, structs, globals, functions and hooks.

import type { AstNode, DeclaratorListNode, FunctionPrototypeNode } from '@shaderfrog/glsl-parser/ast/index.js'
import type { Placement } from '../uniformBlock.js'
import { checkType } from './checkExpression.js'
import { checkBlock, checkDeclarator, directiveText, oneDeclarationEach } from './checkStatement.js'
import { importNames } from './imports.js'
import { lineOf, type Meaning, Scope } from './scope.js'
import type { Block, Declaration, Signature, Type, Variable } from './tree.js'
import { TEXTURE_AXES } from './types.js'

const BUILTINS = {
  gl_Position: 'vec4',
  gl_FragCoord: 'vec4',
  gl_FragColor: 'vec4',
  gl_FragDepth: 'float',
  gl_FrontFacing: 'bool',
  gl_InstanceID: 'int',
  gl_ViewID_OVR: 'uint',
}

const STORAGES: Record<string, Variable['storage']> = {
  '': 'private',
  const: 'const',
  uniform: 'uniform',
  varying: 'varying',
  'flat varying': 'varying',
  attribute: 'attribute',
  'layout out': 'output',
}

/** What a file is checked against. */
export interface Surroundings {
  /** Another shader file, checked; or undefined if there is none by that name. */
  include(file: string): CheckedFile | undefined
  exportsOf(file: string): Readonly<Record<string, unknown>> | undefined
  /** The names of the places in Babylon's shaders where a hook can go. */
  readonly anchors: readonly string[]
  /** Names that the file can use without declaring them. */
  readonly given?: Readonly<Record<string, Meaning>>
}

export interface CheckedFile {
  readonly scope: Scope
  /** Each with the define, if any, that it is included under. */
  readonly includes: [file: string, define?: string][]
  readonly declarations: Declaration[]
  readonly hooks: { readonly signature: Signature; readonly body: Block }[]
}

export function checkFile(file: string, nodes: readonly AstNode[], surroundings: Surroundings): CheckedFile {
  return new FileChecker(file, surroundings).check(nodes)
}

class FileChecker {
  private readonly scope: Scope
  private readonly surroundings: Surroundings
  private readonly checked: CheckedFile
  /** After `#pragma external`, declarations describe what Babylon's shader already has, and are not printed. */
  private isExternal = false
  /** The words of the `#pragma` that applies to the next function. */
  private pragma: string[] = []
  /** Where the declaration that is being checked starts. */
  private line = 0

  constructor(file: string, surroundings: Surroundings) {
    this.scope = new Scope(file)
    this.surroundings = surroundings
    this.checked = { scope: this.scope, includes: [], declarations: [], hooks: [] }
    for (const [name, type] of Object.entries(BUILTINS))
      this.scope.names.set(name, { kind: 'variable', variable: { name, type, storage: 'builtin' } })
    for (const [name, meaning] of Object.entries(surroundings.given ?? {})) this.scope.names.set(name, meaning)
  }

  check(nodes: readonly AstNode[]): CheckedFile {
    for (const node of nodes.flatMap(oneDeclarationEach)) {
      this.line = lineOf(node)
      const inner = node.type === 'declaration_statement' ? (node.declaration as AstNode) : node
      if (inner.type === 'preprocessor') this.directive(inner, directiveText(inner.line))
      else if (inner.type === 'function') this.function(inner.prototype, inner.body, inner === nodes.at(-1))
      else if (inner.type === 'function_prototype') this.function(inner)
      else if (inner.type === 'declarator_list') this.declarator(inner)
      else this.scope.fail(node, `${inner.type.replaceAll('_', ' ')} is not supported`)
    }
    if (nodes.length > 0) this.scope.requireClosed(nodes[nodes.length - 1])
    return this.checked
  }

  private add(...declarations: Declaration[]): void {
    if (!this.isExternal) this.checked.declarations.push(...declarations.map((each) => ({ ...each, line: this.line })))
  }

  private directive(node: AstNode, text: string): void {
    const { scope, surroundings } = this
    const [, keyword, names, path = ''] = /^#(include|import)(?: \{(.*)\} from)? "(.*)"$/.exec(text) ?? []
    const file = new URL(path, `file:///${scope.file}`).pathname.slice(1)
    if (keyword === 'include') this.include(node, file)
    else if (keyword === 'import' && names) {
      const exports = surroundings.exportsOf(file) ?? scope.fail(node, `there is no file "${file}"`)
      this.add(...importNames(scope, node, names, exports))
    } else if (text === '#pragma external') this.isExternal = true
    else if (/^#pragma (hook|wgsl \w+)$/.test(text)) this.pragma = text.split(' ').slice(1)
    else {
      scope.followConditional(node, text)
      this.add({ kind: 'directive', text })
    }
  }

  private include(node: AstNode, file: string): void {
    const { scope } = this
    const other =
      this.surroundings.include(file) ?? scope.fail(node, `there is no shader "${file}", or it includes this one`)
    const define = /^#ifdef (\w+)$/.exec(scope.conditions.join())?.[1]
    if (scope.conditions.length > 0 && !define)
      scope.fail(node, 'an #include can be under one #ifdef, and no other conditional')
    this.checked.includes.push(define ? [file, define] : [file])
    for (const [name, meaning] of other.scope.names) scope.names.set(name, meaning)
  }

  private declarator(node: DeclaratorListNode): void {
    const { scope } = this
    const { qualifiers, specifier } = node.specified_type
    if (specifier.specifier.type === 'struct') {
      const fields = specifier.specifier.declarations.flatMap(({ declaration: { declarations, specified_type } }) =>
        declarations.map(({ identifier, quantifier }): [string, Type] => [
          identifier.identifier,
          checkType(scope, {
            ...specified_type.specifier,
            quantifier: quantifier ?? specified_type.specifier.quantifier,
          }),
        ]),
      )
      if (node.declarations?.length) scope.fail(node, 'declare a struct and its variables apart')
      const struct = { name: specifier.specifier.typeName.identifier, fields: Object.fromEntries(fields) }
      scope.names.set(struct.name, { kind: 'struct', struct })
      this.add({ kind: 'struct', struct })
      return
    }
    const words = (qualifiers ?? []).map((each) => (each.type === 'keyword' ? each.token : 'layout')).join(' ')
    const isTexture = Object.hasOwn(TEXTURE_AXES, checkType(scope, specifier))
    const storage = STORAGES[words] ?? scope.fail(node, `"${words}" is not supported`)
    if (isTexture ? storage !== 'uniform' : storage === 'uniform' && !this.isExternal)
      scope.fail(node, 'only a texture is declared as a uniform: other values go in a uniform block')
    const isFlat = words === 'flat varying'
    const struct = scope.find(checkType(scope, specifier))
    if (storage === 'varying' && struct?.kind === 'struct') {
      if (!isFlat || !struct.placement)
        scope.fail(node, "a struct can be a varying only if it is flat, and a table's row")
      this.row(node.declarations[0].identifier.identifier, struct.placement as Placement)
      return
    }
    const layout = qualifiers?.find((each) => each.type === 'layout_qualifier')
    const location = layout && Number(Reflect.get(layout.qualifiers[0].expression, 'token'))
    this.add({
      kind: 'global',
      ...checkDeclarator(scope, node, { storage: isTexture ? 'texture' : storage, location, isFlat }),
    })
  }

  /** A table's row that is passed from stage to stage as it is packed. */
  private row(name: string, placement: Placement): void {
    const varyings = Array.from(
      { length: placement.size / 4 },
      (_, i): Variable => ({ name: `v_${name}${i}`, type: 'vec4', storage: 'varying', isFlat: true }),
    )
    this.scope.names.set(name, { kind: 'row', placement, varyings })
    for (const variable of varyings) this.add({ kind: 'global', variable })
  }

  private function(node: FunctionPrototypeNode, bodyNode?: AstNode, isLast = false): void {
    const [pragma, wgslName] = this.pragma.splice(0)
    const isHook = pragma === 'hook'
    const inner = new Scope(this.scope)
    const parameters = (node.parameters ?? []).map((parameter) => {
      const type = checkType(inner, { ...parameter.specifier, quantifier: parameter.quantifier ?? null })
      if (Object.hasOwn(TEXTURE_AXES, type)) inner.fail(parameter, 'a texture cannot be a parameter')
      if (!isHook && parameter.qualifier?.some((each) => Reflect.get(each, 'token') !== 'in'))
        inner.fail(parameter, "only a hook's parameters take qualifiers")
      if (!parameter.identifier) inner.fail(parameter, 'a parameter needs a name')
      return inner.declare(parameter, {
        name: parameter.identifier.identifier,
        type,
        storage: isHook ? 'host' : 'parameter',
      })
    })
    const name = node.header.name.identifier
    const signature = { name, returns: checkType(inner, node.header.returnType.specifier), parameters, wgslName }
    const body = bodyNode && checkBlock(inner, bodyNode, signature)
    if (isHook) {
      this.hook(node, signature, body ?? [])
      return
    }
    const known = this.scope.find(name)
    const typesOf = (each: Signature): string => [each.returns, ...each.parameters.map(({ type }) => type)].join()
    if (known && (known.kind !== 'function' || typesOf(known.signature) !== typesOf(signature)))
      inner.fail(node, `"${name}" is already declared otherwise, and overloads are not supported`)
    // Babylon ends a WGSL shader's main at the last brace of its text.
    if (name === 'main' && !isLast) inner.fail(node, 'main must come last in its file')
    this.scope.names.set(name, { kind: 'function', signature })
    this.add({ kind: 'function', signature, body })
  }

  private hook(node: AstNode, signature: Signature, body: Block): void {
    const { scope, surroundings } = this
    if (!surroundings.anchors.includes(signature.name))
      scope.fail(node, `there is no anchor "${signature.name}", only ${surroundings.anchors.join(', ')}`)
    if (scope.conditions.length > 0) scope.fail(node, 'a hook cannot be under a conditional: put that inside it')
    if (signature.returns !== 'void' && (body.length !== 1 || body[0].kind !== 'return'))
      scope.fail(node, 'a hook that gives a value must be one return statement')
    this.checked.hooks.push({ signature, body })
  }
}
