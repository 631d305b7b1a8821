// Uniforms with named fields. TypeScript packs them into an array of vec4, and the shader compiler reads them back from
// the same definition, so neither side spells out where a field lies.

import type { Effect } from '@babylonjs/core/Materials/effect.js'
import type { UniformBuffer } from '@babylonjs/core/Materials/uniformBuffer.js'

/** A program's effect, or a material's buffer. */
export type UniformTarget = Effect | UniformBuffer

/** What TypeScript gives for each of the shaders' types. */
interface Values {
  float: number
  /** It travels as a float, which is exact up to 2^24. */
  int: number
  bool: boolean
  vec2: readonly [number, number]
  vec3: readonly [number, number, number]
  vec4: readonly [number, number, number, number]
  mat4: { readonly m: ArrayLike<number> }
}

const SIZES = { float: 1, int: 1, bool: 1, vec2: 2, vec3: 3, vec4: 4, mat4: 16 }

type Single = keyof Values | UniformStruct
/** An array is `[item, length]`. */
export type UniformFields = { readonly [name: string]: Single | readonly [item: Single, length: number] }

export interface UniformStruct<F extends UniformFields = UniformFields> {
  /** Its name as a type in shaders. */
  readonly name: string
  readonly fields: F
}

/** The values of a block or a struct. An array may be short or have holes, and those items are then 0. */
export type UniformValues<T> = T extends keyof Values
  ? Values[T]
  : T extends readonly [infer Item, number]
    ? readonly UniformValues<Item>[]
    : T extends { readonly fields: infer F }
      ? { readonly [K in keyof F]: UniformValues<F[K]> }
      : never

/** Where a value's parts lie, in floats from its start. */
export interface Placement {
  readonly type: string
  readonly size: number
  readonly fields?: readonly { readonly name: string; readonly offset: number; readonly placement: Placement }[]
  readonly item?: Placement
  readonly length?: number
}

export function uniformStruct<const F extends UniformFields>(name: string, fields: F): UniformStruct<F> {
  return { name, fields }
}

export class UniformBlock<const F extends UniformFields = UniformFields> {
  /** The name of its array in the compiled shaders. */
  readonly name: string
  readonly fields: F
  readonly placement: Placement
  readonly vectorCount: number
  private readonly scratch: Float32Array

  constructor(name: string, fields: F) {
    this.name = `u_${name}`
    this.fields = fields
    this.placement = place({ name, fields })
    this.vectorCount = this.placement.size / 4
    this.scratch = new Float32Array(this.placement.size)
  }

  /** The next call overwrites the result. */
  pack(values: UniformValues<UniformStruct<F>>): Float32Array {
    write(this.scratch.fill(0), 0, this.placement, values)
    return this.scratch
  }

  bind(target: UniformTarget, values: UniformValues<UniformStruct<F>>): void {
    this.bindPacked(target, this.pack(values))
  }

  /** For values that change less often than they are bound. */
  bindPacked(target: UniformTarget, floats: Float32Array): void {
    if ('updateFloatArray' in target) target.updateFloatArray(this.name, floats)
    else target.setFloatArray4(this.name, floats)
  }
}

/** A small field takes the first vector that has room for it. Matrices, structs and array items start on a new one. */
export function place(field: UniformFields[string]): Placement {
  if (typeof field === 'string') return { type: field, size: SIZES[field] }
  if (!('fields' in field)) {
    const [item, length] = [place(field[0]), field[1]]
    return { type: `${item.type}[]`, size: length * Math.max(item.size, 4), item, length }
  }
  const used: number[] = []
  const fields = Object.entries(field.fields).map(([name, each]) => {
    const placement = place(each)
    const vector = used.findIndex((floats) => floats + placement.size <= 4)
    const offset = vector < 0 ? 4 * used.length : 4 * vector + used[vector]
    if (vector >= 0) used[vector] += placement.size
    else for (let left = placement.size; left > 0; left -= 4) used.push(Math.min(left, 4))
    return { name, offset, placement }
  })
  return { type: field.name, size: 4 * used.length, fields }
}

function write(
  floats: Float32Array,
  at: number,
  { type, size, fields, item, length = 0 }: Placement,
  value: unknown,
): void {
  if (fields) {
    for (const { name, offset, placement } of fields)
      write(floats, at + offset, placement, (value as Record<string, unknown>)[name])
  } else if (item) {
    const items = value as unknown[]
    if (items.length > length) throw new RangeError(`a uniform ${type} holds ${length} items, got ${items.length}`)
    for (let i = 0; i < items.length; i++)
      if (items[i] !== undefined) write(floats, at + (i * size) / length, item, items[i])
  } else if (size === 1) floats[at] = Number(value)
  else {
    const parts = type === 'mat4' ? (value as Values['mat4']).m : (value as number[])
    for (let i = 0; i < size; i++) floats[at + i] = parts[i]
  }
}
