import { Printer } from './printer.js'
import type {
  Declaration,
  DeclarationOf,
  Expression,
  ExpressionOf,
  Statement,
  StatementOf,
  Type,
  Variable,
} from './tree.js'
import { isComponentwise, isMatrix, needsBranch, scalarOf, vectorOf, widthOf } from './types.js'
import { WGSL_RESERVED } from './wgslReserved.js'

const SCALARS: Record<Type, string> = { float: 'f32', int: 'i32', uint: 'u32', bool: 'bool' }
const TEXTURES: Record<Type, string> = { sampler2D: '2d', sampler3D: '3d', sampler2DArray: '2d_array' }
const FUNCTIONS: Record<string, string> = {
  inversesqrt: 'inverseSqrt',
  dFdx: 'dpdx',
  dFdy: 'dpdy',
  texelFetch: 'textureLoad',
  texture: 'textureSample',
  textureLod: 'textureSampleLevel',
  textureGrad: 'textureSampleGrad',
}
const BUILTINS: Record<string, string> = {
  gl_Position: 'vertexOutputs.position',
  gl_FragCoord: 'fragmentInputs.position',
  gl_FrontFacing: 'fragmentInputs.frontFacing',
  gl_InstanceID: 'i32(vertexInputs.instanceIndex)',
  // WebGPU has no multiview.
  gl_ViewID_OVR: '0u',
  gl_FragColor: 'fragmentOutputs.color',
  gl_FragDepth: 'fragmentOutputs.fragDepth',
}

/** Prints the WGSL that Babylon takes, in which it gathers inputs, outputs and uniforms into structs of its own. */
export class WgslPrinter extends Printer {
  private readonly isVertex: boolean
  private isInMain = false

  constructor(isVertex: boolean) {
    super()
    this.isVertex = isVertex
  }

  protected override name(name: string): string {
    return WGSL_RESERVED.has(name) ? `${name}_` : name
  }

  protected declaration(declaration: Exclude<Declaration, { kind: 'directive' }>): string {
    if (declaration.kind === 'global') return this.global(declaration)
    if (declaration.kind === 'function') return this.function(declaration)
    const { name, fields } = declaration.struct
    const members = Object.entries(fields).map(([field, type]) => `${this.name(field)}:${this.type(type)}`)
    return `struct ${this.name(name)}{${members.join()}}`
  }

  protected declare({ variable, value }: StatementOf<'declare'> | DeclarationOf<'global'>): string {
    const name = this.name(variable.name)
    if (!value) return `var ${name}:${this.type(variable.type)};`
    return `${variable.isAssigned ? 'var' : 'let'} ${name}=${this.expression(value)};`
  }

  protected doWhile({ body, condition }: StatementOf<'do' | 'while'>): string {
    return `loop{${this.block(body)}continuing{break if !(${this.expression(condition)});}}`
  }

  protected override statement(statement: Statement): string {
    if ('value' in statement && statement.value?.kind === 'ternary' && needsBranch(statement.value))
      return this.branch(statement, statement.value)
    if (statement.kind === 'return' && this.isInMain) return 'return fragmentOutputs;'
    if (statement.kind !== 'assign') return super.statement(statement)
    const { target, operator } = statement
    const value = fittedTo(target.type, operator.slice(0, -1), statement.value)
    const isSwizzle = target.kind === 'member' && scalarOf(target.operands[0].type) && target.name.length > 1
    if (!isSwizzle) return super.statement({ ...statement, value })
    // WGSL assigns to one component at a time.
    const vector = this.expression(target.operands[0])
    const parts = [...target.name].map((part, i) => `${vector}.${part}${operator}parts_[${i}];`)
    return `{let parts_=${this.expression(converted(value, vectorOf(scalarOf(value.type) as Type, parts.length)))};${parts.join('')}}`
  }

  protected override binary(expression: ExpressionOf<'binary'>): string {
    const { operator, type } = expression
    const [left, right] = expression.operands
    const operands = [/^[&|^]$/.test(operator) ? converted(left, type) : left, fittedTo(type, operator, right)] as const
    const text = super.binary({ ...expression, operands })
    // GLSL compares whole vectors, and WGSL their components.
    return type === 'bool' && widthOf(left.type) > 1 ? `${operator === '==' ? 'all' : 'any'}(${text})` : text
  }

  protected term(term: ExpressionOf<'variable' | 'construct' | 'builtin' | 'call' | 'ternary'>): string {
    switch (term.kind) {
      case 'variable':
        return this.variable(term.variable)
      case 'call':
        return this.invocation(term.callee.wgslName ?? this.name(term.callee.name), term.operands)
      case 'ternary':
        return this.invocation('select', term.operands.toReversed())
      case 'builtin':
        return this.builtin(term)
      case 'construct': {
        const scalar = scalarOf(term.type)
        const isConversion = term.operands.length === 1 && widthOf(term.operands[0].type) === widthOf(term.type)
        const operands = term.operands.map((each) =>
          scalar && !isConversion ? converted(each, vectorOf(scalar, widthOf(each.type))) : each,
        )
        return this.invocation(this.type(term.type), operands)
      }
    }
  }

  private type(type: Type): string {
    const [scalar, width] = [scalarOf(type), widthOf(type)]
    if (!scalar) return isMatrix(type) ? `mat${width}x${width}f` : this.name(type)
    return width === 1 ? SCALARS[scalar] : `vec${width}${scalar === 'bool' ? '<bool>' : SCALARS[scalar][0]}`
  }

  private variable({ name, storage, location }: Variable): string {
    switch (storage) {
      case 'builtin':
        return BUILTINS[name]
      case 'uniform':
        return `uniforms.${name}`
      case 'attribute':
        return `vertexInputs.${name}`
      case 'varying':
        return `${this.isVertex ? 'vertexOutputs' : 'fragmentInputs'}.${name}`
      case 'output':
        return `fragmentOutputs.fragData${location}`
      case 'host':
      case 'texture':
        return name
      default:
        return this.name(name)
    }
  }

  private global({ variable, value }: DeclarationOf<'global'>): string {
    const { name, type, storage, isSampled, isFlat } = variable
    if (storage === 'output') return ''
    if (storage === 'texture')
      return `var ${name}: texture_${TEXTURES[type]}<f32>;${isSampled ? `\nvar ${name}Sampler: sampler;` : ''}`
    if (storage === 'attribute' || storage === 'varying')
      return `${isFlat ? 'flat ' : ''}${storage} ${name}: ${this.type(type)};`
    const first = value ? `=${this.expression(value)}` : ''
    return `${storage === 'const' ? 'const' : 'var<private>'} ${this.name(name)}:${this.type(type)}${first};`
  }

  private function({ signature: { name, returns, parameters }, body }: DeclarationOf<'function'>): string {
    if (!body) return ''
    this.isInMain = name === 'main'
    // A parameter is read-only in WGSL, so one that is assigned to is copied.
    const copies = parameters
      .filter(({ isAssigned }) => isAssigned)
      .map((each) => `var ${this.name(each.name)}=${each.name}_in;`)
    const block = `{${copies.join('')}${this.block(body).slice(1)}`
    this.isInMain = false
    if (name === 'main')
      return this.isVertex
        ? `@vertex\nfn main(input:VertexInputs)->FragmentInputs${block}`
        : `@fragment\nfn main(input:FragmentInputs)->FragmentOutputs${block}`
    const list = parameters.map(
      (each) => `${each.isAssigned ? `${each.name}_in` : this.name(each.name)}:${this.type(each.type)}`,
    )
    return `fn ${this.name(name)}(${list.join()})${returns === 'void' ? '' : `->${this.type(returns)}`}${block}`
  }

  /** A statement whose value is a ternary, as an `if` that has the statement in each branch. */
  private branch(statement: Statement, value: ExpressionOf<'ternary'>): string {
    if (statement.kind === 'declare') {
      const { variable } = statement
      const target: Expression = { kind: 'variable', type: variable.type, variable }
      return (
        this.declare({ kind: 'declare', variable }) +
        this.branch({ kind: 'assign', target, operator: '=', value }, value)
      )
    }
    const [condition, ...arms] = value.operands
    const [body, otherwise] = arms.map((arm) => [{ ...statement, value: arm }])
    return this.statement({ kind: 'if', condition, body, otherwise })
  }

  private builtin({ name, type, operands }: ExpressionOf<'builtin'>): string {
    if (name === 'mod') return `(${this.expression(flooredRemainder(type, operands))})`
    const own = name === 'atan' && operands.length === 2 ? 'atan2' : (FUNCTIONS[name] ?? name)
    if (isComponentwise(name)) {
      const text = this.invocation(
        own,
        operands.map((each, i) => (name === 'mix' && i === 2 ? each : converted(each, type))),
      )
      // Babylon puts a factor before each `dpdy` in the text.
      return name === 'dFdy' ? `(${text})` : text
    }
    if (!Object.hasOwn(TEXTURES, operands[0].type)) return this.invocation(own, operands)
    const [texture, place, ...rest] = operands.map((each) => this.operand(each, Number.POSITIVE_INFINITY))
    const layer = name === 'texelFetch' ? `${place}.z` : `i32(${place}.z+0.5)`
    const places = operands[0].type === 'sampler2DArray' ? [`${place}.xy`, layer] : [place]
    return `${own}(${[texture, ...(name === 'texelFetch' ? [] : [`${texture}Sampler`]), ...places, ...rest].join()})`
  }
}

function converted(value: Expression, type: Type): Expression {
  return value.type === type ? value : { kind: 'construct', type, operands: [value] }
}

/** GLSL's `mod`, which has the sign of the divisor. WGSL's `%` has that of the dividend. */
function flooredRemainder(type: Type, [dividend, divisor]: readonly Expression[]): Expression {
  const binary = (operator: string, ...operands: [Expression, Expression]): Expression => ({
    kind: 'binary',
    type,
    operator,
    operands,
  })
  const whole: Expression = { kind: 'builtin', type, name: 'floor', operands: [binary('/', dividend, divisor)] }
  return binary('-', dividend, binary('*', divisor, whole))
}

/** The right operand as WGSL wants it: a shift's count is unsigned, and bitwise operators do not widen a scalar. */
function fittedTo(type: Type, operator: string, right: Expression): Expression {
  if (/^(<<|>>)$/.test(operator)) return converted(right, vectorOf('uint', widthOf(type)))
  return /^[&|^]$/.test(operator) ? converted(right, type) : right
}
