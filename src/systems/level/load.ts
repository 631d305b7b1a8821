import { addComponent, addEntity, addPrefab, removeEntity, set } from 'bitecs'
import { messageOf, refuseWebPage } from '../../core/files/download.js'
import { decodeUnicode } from '../../core/files/text.js'
import { FieldError, mismatch } from '../../core/schema.js'
import { MesoscapeError } from '../../ecs/error.js'
import { mapLinks, type Relink } from '../../ecs/links.js'
import type { Stores } from '../../ecs/stores.js'
import { AbsentNode } from '../model/absentNode.js'
import { loadCaverns } from '../terrain/lazyCode.js'
import { pose } from '../transform.js'
import type { CheckedEntry } from './check.js'
import { checkLevel } from './check.js'
import type { LevelContext, LevelOptions } from './format.js'
import { MAX_LEVEL_LENGTH } from './format.js'
import { prepareComponent } from './gameComponents.js'

export type LevelSource = string | ArrayBuffer | Uint8Array | Blob

/** Checks all of a level, and only then adds its entities. */
export async function loadLevel(
  context: LevelContext,
  source: LevelSource,
  options: LevelOptions,
  requireAlive: () => void,
): Promise<number[]> {
  let add: () => number[]
  try {
    const text = await textOf(source)
    const json = parseJson(text)
    if (text.includes('"caverns"')) await loadCaverns()
    requireAlive()
    add = prepare(context, checkLevel(context, json, options), options)
  } catch (cause) {
    throw new Error(`Cannot load the level: ${messageOf(cause)}`, { cause })
  }
  return add()
}

async function textOf(source: LevelSource): Promise<string> {
  const size = typeof source === 'string' ? source.length : source instanceof Blob ? source.size : source?.byteLength
  if (typeof size !== 'number') throw mismatch('it', 'text, bytes or a File', source)
  if (size > MAX_LEVEL_LENGTH) throw new Error('it is larger than the limit of 256 MiB')
  if (typeof source === 'string') return source.replace(/^\ufeff/, '')
  const text = decodeUnicode(new Uint8Array(source instanceof Blob ? await source.arrayBuffer() : source))
  if (text === undefined) throw new Error('it is cut short, or its text is in a legacy code page: save it as UTF-8')
  return text
}

function parseJson(level: string): unknown {
  refuseWebPage(new TextEncoder().encode(level.slice(0, 256)))
  try {
    return JSON.parse(level)
  } catch (cause) {
    throw new Error(`it is cut short, or is not JSON (${messageOf(cause)})`, { cause })
  }
}

/** Makes the entities, bare, since the game's components can be checked only against their ids. */
function prepare(context: LevelContext, entries: readonly CheckedEntry[], options: LevelOptions): () => number[] {
  const { world } = context
  const ids = new Map(entries.map((entry) => [entry.id, entry.isPrefab ? addPrefab(world) : addEntity(world)]))
  const link = (saved: number, path: string): number => {
    if (!ids.has(saved)) throw mismatch(path, 'the id of an entity', saved)
    return ids.get(saved) as number
  }
  try {
    const additions = entries.flatMap(({ id, gameComponents }, i) =>
      Object.entries(gameComponents).map(([name, saved]) => {
        const place = { world, eid: link(id, ''), link }
        const path = `level.entities[${i}].gameComponents.${name}`
        return prepareComponent(place, options.components?.[name] as object, saved, path)
      }),
    )
    return () => {
      addEntries(context, entries, ids)
      for (const add of additions) add()
      return [...ids.values()]
    }
  } catch (cause) {
    for (const eid of ids.values()) removeEntity(world, eid)
    throw cause
  }
}

function addEntries(context: LevelContext, entries: readonly CheckedEntry[], ids: ReadonlyMap<number, number>): void {
  const { world, stores, nodes, status, terrain } = context
  const miss = (eid: number, component: string, field: string, name: string): void =>
    status.report(
      new MesoscapeError(
        eid,
        component,
        new FieldError(field, `is the game's node "${name}", which is not there: pass it to load, in nodes`),
      ),
    )
  const eidOf = (saved: number): number => ids.get(saved) as number
  const relink: Relink = (saved, _path, component) => {
    // A viewer counts only if it has a node.
    if (!component) nodes.pin(eidOf(saved))
    return eidOf(saved)
  }
  for (const { id, components } of entries) {
    for (const [name, values] of Object.entries(components)) {
      const store = stores[name as keyof Stores]
      addComponent(world, eidOf(id), set(store.columns, mapLinks(store, values, name, relink)))
    }
  }
  // Parents go first, since Babylon recurses through all that hangs on a node that gains a parent or is disabled.
  const inOrder = entries.toSorted((a, b) => a.generation - b.generation)
  for (const { id, components, parent, gameParent, holder, node, isEnabled, edits } of inOrder) {
    const eid = eidOf(id)
    if (parent !== null) nodes.pin(eid).parent = nodes.pin(eidOf(parent))
    if (holder) nodes.pin(eid).parent = holder
    else if (gameParent) miss(eid, 'Transform', 'parent', gameParent.name)
    if (components.Model?.source instanceof AbsentNode) miss(eid, 'Model', 'source', components.Model.source.name)
    if (node) pose(nodes.pin(eid), node)
    if (!isEnabled) nodes.pin(eid).setEnabled(false)
    if (edits.length > 0) terrain(eid).apply(edits)
  }
}
