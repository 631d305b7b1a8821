// The types of GLSL, and what its operators and built-in functions give.

import type { Expression, Type } from './tree.js'
import { operandsOf } from './tree.js'

const VECTOR_PREFIXES: Record<Type, string> = { float: '', int: 'i', uint: 'u', bool: 'b' }

/** The coordinates that a texture is read at, with an array's layer. */
export const TEXTURE_AXES: Record<Type, number> = { sampler2D: 2, sampler3D: 3, sampler2DArray: 3 }

export const isMatrix = (type: Type): boolean => /^mat[234]$/.test(type)

/** A scalar's or a vector's component type, or undefined for any other type. */
export function scalarOf(type: Type): Type | undefined {
  if (Object.hasOwn(VECTOR_PREFIXES, type)) return type
  const prefix = /^([iub]?)vec[234]$/.exec(type)?.[1]
  return Object.keys(VECTOR_PREFIXES).find((scalar) => VECTOR_PREFIXES[scalar] === prefix)
}

/** A vector's components, a matrix's columns, or 1. */
export function widthOf(type: Type): number {
  return Number(/^(?:[iub]?vec|mat)([234])$/.exec(type)?.[1] ?? 1)
}

export function vectorOf(scalar: Type, width: number): Type {
  return width === 1 ? scalar : `${VECTOR_PREFIXES[scalar]}vec${width}`
}

/** The type that scalars among `types` are widened to, if they all fit one. */
function commonType(types: readonly Type[]): Type | undefined {
  const widest = types.reduce((best, type) => (widthOf(type) > widthOf(best) ? type : best))
  return scalarOf(widest) && types.every((type) => type === widest || type === scalarOf(widest)) ? widest : undefined
}

/** Undefined where the operator does not take these operands. */
export function typeOfBinary(operator: string, left: Type, right: Type): Type | undefined {
  const isWhole = (type: Type): boolean => ['int', 'uint'].includes(scalarOf(type) ?? '')
  if (['&&', '||'].includes(operator)) return left === 'bool' && right === 'bool' ? 'bool' : undefined
  if (['==', '!='].includes(operator)) return left === right && scalarOf(left) ? 'bool' : undefined
  if (['<', '>', '<=', '>='].includes(operator))
    return left === right && ['float', 'int', 'uint'].includes(left) ? 'bool' : undefined
  if (['<<', '>>'].includes(operator))
    return isWhole(left) && isWhole(right) && [1, widthOf(left)].includes(widthOf(right)) ? left : undefined
  if (['&', '|', '^', '%'].includes(operator)) return isWhole(left) ? commonType([left, right]) : undefined
  if (!['+', '-', '*', '/'].includes(operator) || scalarOf(left) === 'bool') return undefined
  if (!isMatrix(left) && !isMatrix(right)) return commonType([left, right])
  if (left === right) return operator === '/' ? undefined : left
  const [matrix, other] = isMatrix(left) ? [left, right] : [right, left]
  if (operator !== '*') return undefined
  return other === 'float' ? matrix : other === vectorOf('float', widthOf(matrix)) ? other : undefined
}

/** The functions that work on each component, by how many arguments they take. */
const COMPONENTWISE = [
  '',
  'abs sign floor ceil round trunc fract sqrt inversesqrt exp exp2 log log2 sin cos tan asin acos atan tanh normalize dFdx dFdy fwidth',
  'min max mod step pow atan reflect',
  'clamp mix smoothstep',
].map((names) => names.split(' '))

export const isComponentwise = (name: string): boolean => COMPONENTWISE.some((names) => names.includes(name))

/** Undefined where the subset has no such function. */
export function typeOfBuiltin(name: string, types: readonly Type[]): Type | undefined {
  const [first] = types
  const takes = (...wanted: Type[]): boolean => wanted.join() === types.join()
  if (COMPONENTWISE[types.length]?.includes(name)) {
    const type = commonType(types)
    return type && (scalarOf(type) === 'float' || /^(abs|sign|min|max|clamp)$/.test(name)) ? type : undefined
  }
  if (Object.hasOwn(TEXTURE_AXES, first)) {
    const [place, texel] = ['float', 'int'].map((scalar) => vectorOf(scalar, TEXTURE_AXES[first]))
    const gradient = first === 'sampler3D' ? 'vec3' : 'vec2'
    const rest = { texture: [place], textureLod: [place, 'float'], textureGrad: [place, gradient, gradient] }[name]
    return takes(first, ...(name === 'texelFetch' ? [texel, 'int'] : (rest ?? ['none']))) ? 'vec4' : undefined
  }
  if (name === 'cross') return takes('vec3', 'vec3') ? 'vec3' : undefined
  if (isMatrix(first) && types.length === 1) return { transpose: first, determinant: 'float' }[name]
  if (scalarOf(first) !== 'float') return undefined
  const isScalarValued = name === 'length' ? takes(first) : /^(dot|distance)$/.test(name) && takes(first, first)
  return isScalarValued ? 'float' : undefined
}

const COSTLY = /^(tex|sqrt|inversesqrt|exp|log|pow|a?(sin|cos|tan)|length|distance|normalize|determinant)/

/** Whether it reads a texture, calls a function of ours, or takes a root or a transcendental. */
export function isCostly(expression: Expression): boolean {
  if (expression.kind === 'call' || (expression.kind === 'builtin' && COSTLY.test(expression.name))) return true
  return operandsOf(expression).some(isCostly)
}

/** Whether it is a ternary that must become a branch in WGSL, whose `select` evaluates both sides and takes no struct. */
export function needsBranch(expression: Expression | undefined): boolean {
  return expression?.kind === 'ternary' && (!scalarOf(expression.type) || expression.operands.slice(1).some(isCostly))
}
