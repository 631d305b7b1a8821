// `#import { cameraUniforms as camera, Light, float TRANSFER_SIZE, PROFILES } from "./file.ts"`
// brings in what TypeScript defines: a uniform block, a struct, a number and an enumeration.

import type { AstNode } from '@shaderfrog/glsl-parser/ast/index.js'
import type { InstanceTable } from '../instanceTable.js'
import { place, type UniformBlock, type UniformStruct } from '../uniformBlock.js'
import type { Meaning, Scope } from './scope.js'
import type { Declaration } from './tree.js'
import { literal } from './uniformReads.js'

/** Adds the names in `list` to the scope, and returns the structs and textures that the file must declare for them. */
export function importNames(
  scope: Scope,
  node: AstNode,
  list: string,
  exports: Readonly<Record<string, unknown>>,
): Declaration[] {
  return list.split(',').flatMap((item): Declaration[] => {
    const [, type, name = item, alias = name] = /^(?:(float|int|uint) )?(\w+)(?: as (\w+))?$/.exec(item.trim()) ?? []
    if (exports[name] === undefined) scope.fail(node, `"${name}" is not exported there`)
    const meaning =
      meaningOf(exports[name], type) ??
      scope.fail(
        node,
        `"${name}" must be a uniform block, a table, a struct, an enumeration, or a number after its type`,
      )
    const isDeclared = scope.find(alias)?.kind === meaning.kind
    scope.names.set(alias, meaning)
    if (isDeclared) return []
    if (meaning.kind === 'table') return [{ kind: 'global', variable: meaning.texture }]
    return meaning.kind === 'struct' ? [meaning] : []
  })
}

function meaningOf(value: unknown, type: string | undefined): Meaning | undefined {
  if (typeof value === 'number') {
    const text = numberText(value, type)
    return text && type ? { kind: 'constant', value: literal(type, value < 0 ? `(${text})` : text) } : undefined
  }
  if (type || typeof value !== 'object' || value === null) return undefined
  if ('rowsPerLine' in value) {
    const table = value as InstanceTable
    return { kind: 'table', table, texture: { name: table.name, type: 'sampler2D', storage: 'texture' } }
  }
  if ('placement' in value) return { kind: 'block', block: value as UniformBlock }
  if ('fields' in value) {
    const { name, fields } = value as UniformStruct
    const types = Object.entries(fields).map(([key, field]) => [key, Reflect.get(Object(field), 'name') ?? field])
    return { kind: 'struct', struct: { name, fields: Object.fromEntries(types) }, placement: place({ name, fields }) }
  }
  const values = Array.isArray(value) ? Object.fromEntries(value.map((member, i) => [member, i])) : value
  return Object.values(values).every(Number.isInteger) ? { kind: 'enumeration', values } : undefined
}

function numberText(value: number, type: string | undefined): string | undefined {
  if (type === 'float' && Number.isFinite(value)) return /[.e]/.test(`${value}`) ? `${value}` : `${value}.0`
  if (!Number.isInteger(value)) return undefined
  return type === 'int' ? `${value}` : type === 'uint' && value >= 0 ? `${value}u` : undefined
}
