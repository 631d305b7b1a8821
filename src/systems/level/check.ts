import type { Node } from '@babylonjs/core/node.js'
import { transformSchema } from '../../components/transform.js'
import { encodedAssets, mapAssets } from '../../core/level/assets.js'
import type { Field, ValuesOf } from '../../core/schema.js'
import {
  automatic,
  FieldError,
  flag,
  isObject,
  list,
  mismatch,
  number,
  parseNumber,
  parseSome,
  record,
} from '../../core/schema.js'
import { caveMapOf } from '../../core/terrain/caverns/roomQuery.js'
import { BLOCK } from '../../core/terrain/edits/deltas.js'
import type { Edit } from '../../core/terrain/edits/edits.js'
import { parseEdits, reachOfEdit } from '../../core/terrain/edits/edits.js'
import { rockSetOf } from '../../core/terrain/rocks/rocks.js'
import { mapLinks } from '../../ecs/links.js'
import type { Stores } from '../../ecs/stores.js'
import { listStores } from '../../ecs/stores.js'
import type { Context } from '../context.js'
import { AbsentNode } from '../model/absentNode.js'
import { FORMAT, type LevelOptions, MAX_ENTITIES, MAX_GENERATIONS, VERSION } from './format.js'
import { checkNodes, nodeNamed, nodeNameField } from './namedNodes.js'
import { plainMaterialField } from './plainMaterials.js'

/** Replaying edits on this many blocks of voxels takes minutes. */
const MAX_EDITED_BLOCKS = 2 ** 24

const raw: Field<unknown> = { kind: 'data', parse: (value) => value }
const id = number(undefined, { whole: true, min: 0 })

const levelField = record({
  format: raw,
  version: raw,
  entities: list(
    record({
      id,
      isPrefab: flag(false),
      isEnabled: flag(true),
      parent: automatic(id),
      gameParent: automatic(nodeNameField),
      node: automatic(record(transformSchema.fields)),
      components: raw,
      gameComponents: { ...raw, initial: {} },
      edits: { ...raw, initial: [] },
    }),
    { min: 0, max: MAX_ENTITIES },
  ),
  assets: list(raw, { min: 0, max: MAX_ENTITIES }, []),
})

type Entry = ReturnType<typeof levelField.parse>['entities'][number]
export type CheckedEntry = Entry & {
  components: { [N in keyof Stores]?: ValuesOf<Stores[N]['fields']> }
  edits: Edit[]
  gameComponents: Record<string, unknown>
  /** The game's node that `gameParent` names. */
  holder: Node | null
  /** 1 with no parent, 2 with one that has none, and so on. */
  generation: number
}

/** The entities of a level, with their assets decoded. Throws about the first bad value. */
export function checkLevel(
  context: Context,
  json: unknown,
  { components: own = {}, nodes = {} }: LevelOptions,
): CheckedEntry[] {
  const { scene } = context
  checkNodes(nodes, scene)
  if (!isObject(json) || json.format !== FORMAT)
    throw mismatch('level.format', `"${FORMAT}"`, isObject(json) ? json.format : json)
  if (parseNumber(json.version, 'level.version', { whole: true, min: 1 }) > VERSION)
    throw new FieldError('level.version', `is ${json.version}, and this Mesoscape reads up to ${VERSION}: update it`)
  const level = levelField.parse(json, 'level')
  const assetField = encodedAssets(plainMaterialField(context.scene))
  const assets = level.assets.map((asset, i) =>
    isObject(asset) ? assetField.parse(asset, `level.assets[${i}]`) : asset,
  )
  const reference = record({ asset: number(undefined, { whole: true, min: 0, max: assets.length - 1 }) })
  const resolve = (value: unknown, path: string): unknown => {
    if (typeof value === 'string') return value
    if (!isObject(value) || !('name' in value)) return assets[reference.parse(value, path).asset]
    const named = nodeNameField.parse(value, path)
    return nodeNamed(named, nodes, scene, path) ?? new AbsentNode(named.name, scene, false)
  }
  const fields = Object.fromEntries(
    listStores(context.stores).map((store): [string, Field<unknown>] => {
      const field = record(store.fields)
      return [store.name, { ...raw, parse: (value, path) => field.parse(mapAssets(field, value, path, resolve), path) }]
    }),
  )
  let blocks = 0
  const entries = level.entities.map((entry, i): CheckedEntry => {
    const path = `level.entities[${i}]`
    const stranger = Object.keys(isObject(entry.components) ? entry.components : {}).find((name) => !(name in fields))
    if (stranger !== undefined && !Array.isArray(entry.components))
      throw new FieldError(
        `${path}.components.${stranger}`,
        "is not a component of this world: if it is a medium of the game's, call defineMedium before loading",
      )
    const components: CheckedEntry['components'] = parseSome(fields, entry.components, `${path}.components`)
    const { density, rocks = null, voxelSize = 1 } = components.IsoTerrain ?? {}
    const { layout } = rockSetOf(rocks, density && caveMapOf(density), `${path}.components.IsoTerrain.rocks`)
    const edits = parseEdits(entry.edits, voxelSize, layout.names, `${path}.edits`)
    if (edits.length > 0 && (!components.IsoTerrain || entry.isPrefab))
      throw new FieldError(`${path}.edits`, 'has no terrain to act on')
    for (const edit of edits)
      blocks += reachOfEdit(edit, voxelSize).reduce(
        (product, [min, max]) => product * (1 + (max - min) / (BLOCK * voxelSize)),
        1,
      )
    if (blocks > MAX_EDITED_BLOCKS) throw new FieldError(`${path}.edits`, 'are too many or too large to replay')
    const { gameComponents, gameParent } = entry
    if (!isObject(gameComponents)) throw mismatch(`${path}.gameComponents`, 'an object', gameComponents)
    const unknown = Object.keys(gameComponents).find((name) => !Object.hasOwn(own, name))
    if (unknown !== undefined)
      throw new FieldError(
        `${path}.gameComponents.${unknown}`,
        `is one of the game's components: pass it to load, as { components: { ${unknown} } }`,
      )
    const holder = gameParent && nodeNamed(gameParent, nodes, scene, `${path}.gameParent`)
    return { ...entry, components, edits, gameComponents, holder, generation: 0 }
  })
  checkLinks(entries, context.stores)
  return entries
}

/** Also fills in each entry's `generation`. */
function checkLinks(entries: readonly CheckedEntry[], stores: Stores): void {
  const byId = new Map(entries.map((entry) => [entry.id, entry]))
  entries.forEach((entry, i) => {
    const path = `level.entities[${i}]`
    if (byId.get(entry.id) !== entry) throw new FieldError(`${path}.id`, `is ${entry.id}, like another entity's`)
    if (entry.parent !== null && !byId.has(entry.parent))
      throw mismatch(`${path}.parent`, 'the id of an entity', entry.parent)
    for (const [name, values] of Object.entries(entry.components)) {
      mapLinks(stores[name as keyof Stores], values, `${path}.components.${name}`, (other, at, component) => {
        const target = byId.get(other)
        if (!target) throw mismatch(at, 'the id of an entity', other)
        if (component && !(component in target.components))
          throw new FieldError(`${at}.${component}`, `has nothing to act on: entity ${other} has no ${component}`)
        return other
      })
    }
    const ancestors = new Set<CheckedEntry>()
    let each: CheckedEntry | undefined = entry
    for (; each?.generation === 0; each = byId.get(each.parent ?? -1)) {
      if (ancestors.has(each)) throw new FieldError(`${path}.parent`, 'leads round in a circle')
      ancestors.add(each)
    }
    let generation = (each?.generation ?? 0) + ancestors.size
    if (generation > MAX_GENERATIONS)
      throw new FieldError(
        `${path}.parent`,
        `starts a line of over ${MAX_GENERATIONS} parents, which Babylon cannot follow`,
      )
    for (const ancestor of ancestors) ancestor.generation = generation--
  })
}
