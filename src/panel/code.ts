import { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import { mapAssets } from '../core/level/assets.js'
import type { Field, Fields } from '../core/schema.js'
import { record } from '../core/schema.js'
import type { Mesoscape } from '../mesoscape.js'
import type { Values } from './editing.js'
import { Editing } from './editing.js'

/** The name of the file that an asset came from, if the asset records it. */
export function nameOfAsset(asset: unknown): string | undefined {
  const named = [asset]
    .flat()
    .map((each) => Object(each).name)
    .filter((name) => typeof name === 'string')
  return named.find((name) => /\.(glb|gltf|obj|stl|ply|nhdr|hdr)$/i.test(name)) ?? named[0]
}

/** Statements that add a world's entities to `world` and `meso`. An asset in memory is referred to by its file's name. */
export function levelToTypeScript(meso: Mesoscape): string {
  const editing = new Editing(meso)
  const used = new Set<string>()
  const blocks = editing.entities().map((eid) => {
    const lines: string[] = []
    for (const name of editing.componentsOf(eid)) {
      const { fields } = editing.inspection.stores[name]
      const refer = (asset: unknown, path: string): unknown => {
        if (Array.isArray(asset) && typeof asset[0] === 'string') return asset
        const file = asset instanceof TransformNode ? undefined : nameOfAsset(asset)
        if (typeof asset !== 'string' && !file) lines.push(`// Set ${name}.${path} here: it was data in memory.`)
        return typeof asset === 'string' ? asset : file ? encodeURIComponent(file) : null
      }
      const values = mapAssets(record(fields), editing.valuesOf(eid, name), '', refer) as Values
      const entries = Object.entries(values).filter(
        ([field, value]) => JSON.stringify(value) !== JSON.stringify((fields as Fields)[field].initial),
      )
      const textOf = ([field, value]: [string, unknown]): string =>
        `  ${field}: ${expressionOf(editing, (fields as Fields)[field], value)},\n`
      lines.push(
        `addComponent(world, entity${eid}, set(${name}, {${entries.length > 0 ? '\n' : ''}${entries.map(textOf).join('')}}))`,
      )
      used.add(name)
    }
    const edits = editing.valuesOf(eid, 'IsoTerrain') ? meso.terrain(eid).edits : []
    return [...lines, ...(edits.length > 0 ? [`meso.terrain(entity${eid}).apply(${literal(edits)})`] : [])].join('\n')
  })
  const head = [
    `const { ${[...used].filter((name) => name in meso.components).join(', ')} } = meso.components`,
    ...[...used]
      .filter((name) => !(name in meso.components))
      .map((name) => `// ${name} is a medium of the game's: take it from defineMedium.`),
    ...editing.entities().map((eid) => `const entity${eid} = addEntity(world)`),
  ]
  return `${["import { addComponent, addEntity, set } from 'bitecs'", head.join('\n'), ...blocks].join('\n\n')}\n`
}

/** A value as code, with the variables of the entities that it names in place of their ids. */
function expressionOf(editing: Editing, { kind, item }: Field<unknown>, value: unknown): string {
  const isListed = (eid: number | string): boolean => editing.componentsOf(Number(eid)).length > 0
  const braces = (object: unknown, entry: (key: string, value: unknown) => string | false): string =>
    `{ ${Object.entries(object as object)
      .flatMap(([key, each]) => entry(key, each) || [])
      .join(', ')} }`
  const settings = (name: string, values: unknown): string => {
    const fields = item?.fields?.[name].fields as Fields
    return `${name}: ${braces(values, (field, each) => `${field}: ${expressionOf(editing, fields[field], each)}`)}`
  }
  if (kind === 'entities') return `[${(value as number[]).filter(isListed).map((eid) => `entity${eid}`)}]`
  if (kind === 'entity' && value !== null) return isListed(value as number) ? `entity${value}` : 'null'
  if (kind !== 'mood') return literal(value)
  return braces(value, (eid, components) => isListed(eid) && `[entity${eid}]: ${braces(components, settings)}`)
}

/** JSON that is also safe within a script element. */
function literal(value: unknown): string {
  return JSON.stringify(value).replace(
    /[<\u2028\u2029]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
}
