import type { CheckedFile } from './checkFile.js'
import type { Block, Declaration, DeclarationOf, Expression, ExpressionOf, Statement, StatementOf } from './tree.js'

/** From the loosest to the tightest. */
const PRECEDENCE = ['||', '&&', '|', '^', '&', '== !=', '< > <= >=', '<< >>', '+ -', '* / %'].map((operators) =>
  operators.split(' '),
)
const UNARY = PRECEDENCE.length

const precedenceOf = (operator: string): number => PRECEDENCE.findIndex((level) => level.includes(operator))

/**
 * Prints what GLSL and WGSL write alike, with no spare spaces. Babylon's preprocessor works by lines, so each directive
 * and each top-level declaration gets its own.
 */
export abstract class Printer {
  /** Puts a comment, `//line 7`, on a line before each statement and declaration. It tells where a driver has found a fault. */
  marksLines = false

  file({ declarations }: CheckedFile): string {
    const text = declarations
      .map((each) => (each.kind === 'directive' ? each.text : this.mark(each) + this.declaration(each)))
      .join('\n')
    return `${text}\n`.replace(/\n+/g, '\n').replace(/^#if.*\n#endif\n/gm, '')
  }

  /** What is spliced into Babylon's code: a block of statements, or an expression. */
  hook({ signature, body: [first], body }: CheckedFile['hooks'][number]): string {
    const value = signature.returns !== 'void' && first.kind === 'return' && first.value
    return value ? this.operand(value, UNARY + 1) : this.block(body)
  }

  protected abstract declaration(declaration: Exclude<Declaration, { kind: 'directive' }>): string
  protected abstract declare(statement: StatementOf<'declare'> | DeclarationOf<'global'>): string
  protected abstract doWhile(statement: StatementOf<'do' | 'while'>): string
  protected abstract term(expression: ExpressionOf<'variable' | 'construct' | 'builtin' | 'call' | 'ternary'>): string

  protected name(name: string): string {
    return name
  }

  protected block(body: Block): string {
    return `{${body.map((statement) => this.mark(statement) + this.statement(statement)).join('')}}`
  }

  protected statement(statement: Statement): string {
    switch (statement.kind) {
      case 'directive':
        return `\n${statement.text}\n`
      case 'declare':
        return this.declare(statement)
      case 'assign':
        return `${this.expression(statement.target)}${statement.operator}${this.expression(statement.value)};`
      case 'evaluate':
        return `${this.expression(statement.value)};`
      case 'return':
        return statement.value ? `return ${this.expression(statement.value)};` : 'return;'
      case 'jump':
        return `${statement.keyword};`
      case 'block':
        return this.block(statement.body)
      case 'if': {
        const otherwise = statement.otherwise ? `else${this.block(statement.otherwise)}` : ''
        return `if(${this.expression(statement.condition)})${this.block(statement.body)}${otherwise}`
      }
      case 'while':
        return `while(${this.expression(statement.condition)})${this.block(statement.body)}`
      case 'do':
        return this.doWhile(statement)
      case 'for': {
        const { start, condition, step, body } = statement
        return `for(${this.statement(start)}${this.expression(condition)};${this.statement(step).slice(0, -1)})${this.block(body)}`
      }
    }
  }

  protected expression(expression: Expression): string {
    switch (expression.kind) {
      case 'literal':
        return expression.text
      case 'unary':
        return `${expression.operator}${this.operand(expression.operands[0], UNARY + 1)}`
      case 'binary':
        return this.binary(expression)
      case 'member':
        return `${this.operand(expression.operands[0], UNARY + 1)}.${this.name(expression.name)}`
      case 'index':
        return `${this.operand(expression.operands[0], UNARY + 1)}[${this.expression(expression.operands[1])}]`
      default:
        return this.term(expression)
    }
  }

  protected binary({ operator, operands: [left, right] }: ExpressionOf<'binary'>): string {
    const level = precedenceOf(operator)
    // Only arithmetic is trusted to precedence: WGSL refuses to mix the other operators without brackets.
    const least = level >= precedenceOf('+') ? level : /[&|^]|<<|>>/.test(operator) ? UNARY : precedenceOf('+')
    const isChain = left.kind === 'binary' && left.operator === operator && /[&|^]/.test(operator)
    const after = this.operand(right, Math.max(least, level + 1))
    return `${this.operand(left, isChain ? level : least)}${operator}${after.startsWith(operator) ? ' ' : ''}${after}`
  }

  /** In brackets, if it binds more loosely than `least`. */
  protected operand(expression: Expression, least: number): string {
    const { kind } = expression
    const level = kind === 'binary' ? precedenceOf(expression.operator) : { ternary: -1, unary: UNARY }[kind as string]
    return level !== undefined && level < least ? `(${this.expression(expression)})` : this.expression(expression)
  }

  private mark({ line }: Statement | Declaration): string {
    return this.marksLines && line ? `\n//line ${line}\n` : ''
  }

  protected invocation(name: string, operands: readonly Expression[]): string {
    // WGSL would read `f(a < b, c > d)` as a template.
    return `${name}(${operands.map((each) => this.operand(each, precedenceOf('+'))).join()})`
  }
}
