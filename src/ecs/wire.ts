// bitECS's serializers read and write a column by its type tag. Numbers, flags, vectors and links travel as such, and
// every other value as text.

import { isEntityLink } from '../core/placeFields.js'
import { type Field, FieldError } from '../core/schema.js'

type Wire = 'number' | 'flag' | 'link' | 'numbers' | 'text' | 'json'

/** How JavaScript and Babylon turn a value in memory into text. */
const DESCRIPTION = /^(\[object |Name: .*, isInstance: )/

export function wireOf(field: Field<unknown>): Wire {
  const { kind, isOptional } = field
  if (isEntityLink(field)) return 'link'
  if (kind === 'text' || kind === 'choice' || kind === 'asset') return 'text'
  if (isOptional) return 'json'
  if (kind === 'number' || kind === 'flag') return kind
  return kind === 'vector' || kind === 'color' || kind === 'rotation' ? 'numbers' : 'json'
}

/** An empty column with the tag that `str()`, `ref()` or `array(f64)` would give it. Without one, it holds 64-bit floats. */
export function taggedColumn(wire: Wire): unknown[] {
  if (wire === 'number' || wire === 'flag') return []
  const [tag, value] = wire === 'numbers' ? ['arr', Symbol.for('bitecs-f64')] : [wire === 'link' ? 'ref' : 'str', true]
  return Object.defineProperty([], Symbol.for(`bitecs-${tag}`), { value })
}

/** Whether it is what a serializer carries for an entity that lacks the component. */
export function isBlank(wire: Wire, value: unknown): boolean {
  return value === '' || Number.isNaN(value) || (wire === 'link' && value === 0)
}

/** The value that a deserializer means by a write. Any other write is left as it is. */
export function fromWire(field: Field<unknown>, wire: Wire, value: unknown, path: string): unknown {
  if (wire === 'flag') return value === 0 || value === 1 ? value === 1 : value
  if (wire === 'link') return value === 0 ? null : value
  if (typeof value !== 'string') return value
  if (field.isOptional && value === 'null') return null
  if (field.kind === 'asset' && DESCRIPTION.test(value))
    throw new FieldError(
      path,
      "was a value in memory, which bitECS's serializers cannot carry: use a URL, or meso.save",
    )
  if (wire !== 'json') return value
  try {
    return JSON.parse(value)
  } catch {
    return value
  }
}
