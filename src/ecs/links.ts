import { isEntityLink } from '../core/placeFields.js'
import { type Field, isObject } from '../core/schema.js'

/** Gives an entity's new id, or undefined to drop the link. In a mood, `component` is what is set on the entity. */
export type Relink = (eid: number, path: string, component?: string) => number | undefined

/** A copy of a field's value with each of the entity ids in it, at any depth, replaced. */
export function mapLinks(
  field: Partial<Pick<Field<unknown>, 'kind' | 'fields' | 'item' | 'variants'>>,
  value: unknown,
  path: string,
  relink: Relink,
): unknown {
  const { kind, item, variants } = field
  if (kind === 'entities') return (value as number[]).flatMap((eid, i) => relink(eid, `${path}[${i}]`) ?? [])
  if (isEntityLink(field)) return value === null ? null : (relink(value as number, path) ?? null)
  if (!isObject(value) || Array.isArray(value)) return value
  if (kind === 'mood') {
    const mood: Record<number, object> = {}
    for (const [eid, components] of Object.entries(value)) {
      const linked = mapLinks(item as Field<unknown>, components, `${path}.${eid}`, relink) as object
      for (const [name, values] of Object.entries(linked)) {
        const target = relink(Number(eid), `${path}.${eid}`, name)
        if (target !== undefined) mood[target] = { ...mood[target], [name]: values }
      }
    }
    return mood
  }
  const fields = variants?.[value.type as string] ?? field.fields
  if (!fields) return value
  return Object.fromEntries(
    Object.entries(value).map(([name, entry]) => [
      name,
      Object.hasOwn(fields, name) ? mapLinks(fields[name], entry, `${path}.${name}`, relink) : entry,
    ]),
  )
}
