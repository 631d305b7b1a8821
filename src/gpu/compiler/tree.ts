// The typed tree that a shader file is checked into, and that each language is printed from.

/** A GLSL type, or a struct, by name. */
export type Type = string

export interface Variable {
  readonly name: string
  readonly type: Type
  /** A `host` variable is a local of the Babylon function that a hook is spliced into. */
  readonly storage:
    | 'local'
    | 'parameter'
    | 'host'
    | 'private'
    | 'const'
    | 'uniform'
    | 'texture'
    | 'varying'
    | 'attribute'
    | 'output'
    | 'builtin'
  /** The colour attachment of an output. */
  readonly location?: number
  /** Set on a varying that is not interpolated. */
  readonly isFlat?: boolean
  isAssigned?: boolean
  /** Set on a texture that is filtered, and so needs a sampler in WGSL. */
  isSampled?: boolean
}

export interface Signature {
  readonly name: string
  readonly returns: Type
  readonly parameters: readonly Variable[]
  /** For a function of Babylon's whose WGSL form has another name. */
  readonly wgslName?: string
}

export interface Struct {
  readonly name: string
  readonly fields: Readonly<Record<string, Type>>
}

export type Expression = { readonly type: Type } & (
  | { readonly kind: 'literal'; readonly text: string }
  | { readonly kind: 'variable'; readonly variable: Variable }
  | { readonly kind: 'construct'; readonly operands: readonly Expression[] }
  | { readonly kind: 'builtin'; readonly name: string; readonly operands: readonly Expression[] }
  | { readonly kind: 'call'; readonly callee: Signature; readonly operands: readonly Expression[] }
  | { readonly kind: 'unary'; readonly operator: string; readonly operands: readonly [Expression] }
  | { readonly kind: 'binary'; readonly operator: string; readonly operands: readonly [Expression, Expression] }
  | { readonly kind: 'ternary'; readonly operands: readonly [Expression, Expression, Expression] }
  | { readonly kind: 'member'; readonly name: string; readonly operands: readonly [Expression] }
  | { readonly kind: 'index'; readonly operands: readonly [Expression, Expression] }
)

export type ExpressionOf<K extends Expression['kind']> = Extract<Expression, { kind: K }>

/** One of the preprocessor's conditionals, which are left for Babylon to evaluate. */
export interface Directive {
  readonly kind: 'directive'
  readonly text: string
}

interface Placed {
  /** Where it starts in its file. */
  readonly line?: number
}

export type Statement = Placed &
  (
    | Directive
    | { readonly kind: 'declare'; readonly variable: Variable; readonly value?: Expression }
    | { readonly kind: 'assign'; readonly target: Expression; readonly operator: string; readonly value: Expression }
    | { readonly kind: 'evaluate'; readonly value: Expression }
    | { readonly kind: 'return'; readonly value?: Expression }
    | { readonly kind: 'jump'; readonly keyword: 'break' | 'continue' | 'discard' }
    | { readonly kind: 'block'; readonly body: Block }
    | { readonly kind: 'if'; readonly condition: Expression; readonly body: Block; readonly otherwise?: Block }
    | { readonly kind: 'while' | 'do'; readonly condition: Expression; readonly body: Block }
    | {
        readonly kind: 'for'
        readonly start: Statement
        readonly condition: Expression
        readonly step: Statement
        readonly body: Block
      }
  )

export type Block = readonly Statement[]
export type StatementOf<K extends Statement['kind']> = Statement & { kind: K }

export type Declaration = Placed &
  (
    | Directive
    | { readonly kind: 'struct'; readonly struct: Struct }
    | { readonly kind: 'global'; readonly variable: Variable; readonly value?: Expression }
    | { readonly kind: 'function'; readonly signature: Signature; readonly body?: Block }
  )

export type DeclarationOf<K extends Declaration['kind']> = Extract<Declaration, { kind: K }>

export function operandsOf(expression: Expression): readonly Expression[] {
  return 'operands' in expression ? expression.operands : []
}

/** A fault in a shader file. */
export class ShaderError extends Error {
  override name = 'ShaderError'
  readonly line: number
  readonly problem: string

  constructor(file: string, line: number, problem: string) {
    super(`${file}:${line}: ${problem}`)
    this.line = line
    this.problem = problem
  }
}
