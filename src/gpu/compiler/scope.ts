import type { AstNode } from '@shaderfrog/glsl-parser/ast/index.js'
import type { InstanceTable } from '../instanceTable.js'
import type { Placement, UniformBlock } from '../uniformBlock.js'
import type { Expression, Signature, Struct, Variable } from './tree.js'
import { ShaderError } from './tree.js'

/** What a name stands for. Constants, enumerations, blocks and tables are imported from TypeScript. */
export type Meaning =
  | { readonly kind: 'variable'; readonly variable: Variable }
  | { readonly kind: 'function'; readonly signature: Signature }
  | { readonly kind: 'struct'; readonly struct: Struct; readonly placement?: Placement }
  | { readonly kind: 'constant'; readonly value: Expression }
  | { readonly kind: 'enumeration'; readonly values: Readonly<Record<string, number>> }
  | { readonly kind: 'block'; readonly block: UniformBlock }
  | { readonly kind: 'table'; readonly table: InstanceTable; readonly texture: Variable }
  | { readonly kind: 'row'; readonly placement: Placement; readonly varyings: readonly Variable[] }

/** The names that can be used at one place in a shader file. */
export class Scope {
  readonly names = new Map<string, Meaning>()
  readonly file: string
  /** The uniform blocks that the file reads. */
  readonly blocks: Set<UniformBlock>
  /** The `#if` lines that are open in this scope. */
  readonly conditions: string[] = []
  private readonly parent?: Scope

  constructor(parentOrFile: Scope | string) {
    this.parent = typeof parentOrFile === 'string' ? undefined : parentOrFile
    this.file = this.parent?.file ?? String(parentOrFile)
    this.blocks = this.parent?.blocks ?? new Set()
  }

  find(name: string): Meaning | undefined {
    return this.names.get(name) ?? this.parent?.find(name)
  }

  fail(node: AstNode, problem: string): never {
    throw new ShaderError(this.file, lineOf(node), problem)
  }

  /** Each branch of an `#if` may declare the same variable, and then they share the first one's record. */
  declare(node: AstNode, variable: Variable): Variable {
    const { name, type } = variable
    const known = this.find(name)
    const twin = known?.kind === 'variable' ? known.variable : undefined
    if (twin?.type === type && this.names.has(name) && this.conditions.length > 0) return twin
    if (known && twin?.storage !== 'attribute') this.fail(node, `"${name}" is already declared: choose another name`)
    this.names.set(name, { kind: 'variable', variable })
    return variable
  }

  /** Keeps track of a preprocessor conditional, and refuses any other directive. */
  followConditional(node: AstNode, line: string): void {
    if (/^#if(n?def)? /.test(line)) this.conditions.push(line)
    else if (!/^#(elif |else$|endif$)/.test(line)) this.fail(node, `"${line}" is not supported here`)
    else if (this.conditions.pop() === undefined) this.fail(node, `"${line}" has no #if in its own block`)
    else if (line !== '#endif') this.conditions.push(line)
  }

  requireClosed(last: AstNode): void {
    if (this.conditions.length > 0) this.fail(last, `"${this.conditions.at(-1)}" has no #endif in its own block`)
  }
}

/** The parser gives a chain of operators no place of its own. */
export function lineOf(node: AstNode): number {
  return node.location?.start.line ?? (node.type === 'binary' ? lineOf(node.left) : 0)
}
