import { Printer } from './printer.js'
import type { Declaration, DeclarationOf, ExpressionOf, StatementOf, Variable } from './tree.js'

/** Prints the GLSL ES 3.00 that Babylon takes, in which inputs are still `attribute` and `varying`. */
export class GlslPrinter extends Printer {
  protected declaration(declaration: Exclude<Declaration, { kind: 'directive' }>): string {
    if (declaration.kind === 'global') return `${qualifierOf(declaration.variable)}${this.declare(declaration)}`
    if (declaration.kind === 'struct') {
      const { name, fields } = declaration.struct
      const members = Object.entries(fields).map(([field, type]) => `${type} ${field};`)
      return `struct ${name}{${members.join('')}};`
    }
    const { signature, body } = declaration
    const parameters = signature.parameters.map(({ type, name }) => `${type} ${name}`)
    return `${signature.returns} ${signature.name}(${parameters.join()})${body ? this.block(body) : ';'}`
  }

  protected declare({ variable, value }: StatementOf<'declare'> | DeclarationOf<'global'>): string {
    return `${variable.type} ${variable.name}${value ? `=${this.expression(value)}` : ''};`
  }

  protected doWhile({ body, condition }: StatementOf<'do' | 'while'>): string {
    return `do${this.block(body)}while(${this.expression(condition)});`
  }

  protected term(term: ExpressionOf<'variable' | 'construct' | 'builtin' | 'call' | 'ternary'>): string {
    if (term.kind === 'variable') return term.variable.name
    if (term.kind === 'ternary') {
      const [condition, yes, no] = term.operands.map((each) => this.operand(each, 0))
      return `${condition}?${yes}:${no}`
    }
    const name = term.kind === 'call' ? term.callee.name : term.kind === 'builtin' ? term.name : term.type
    return this.invocation(name, term.operands)
  }
}

function qualifierOf({ storage, location, isFlat }: Variable): string {
  if (storage === 'output') return `layout(location=${location}) out `
  // A phone's default for a sampler is lowp, which would round what is read through it.
  if (storage === 'texture') return 'uniform highp '
  return storage === 'private' ? '' : `${isFlat ? 'flat ' : ''}${storage} `
}
