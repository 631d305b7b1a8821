import { addComponent, addEntity, addPrefab, set } from 'bitecs'
import { messageOf, refuseWebPage } from '../../core/download.js'
import { mismatch } from '../../core/schema.js'
import { decodeText } from '../../core/text.js'
import { mapLinks, type Relink } from '../../ecs/links.js'
import type { Stores } from '../../ecs/stores.js'
import { pose } from '../transform.js'
import type { CheckedEntry } from './check.js'
import { checkLevel } from './check.js'
import type { LevelContext } from './format.js'
import { MAX_LEVEL_LENGTH } from './format.js'

export type LevelSource = string | ArrayBuffer | Uint8Array | Blob

/** Checks all of a level, and only then adds its entities. */
export async function loadLevel(
  context: LevelContext,
  source: LevelSource,
  requireAlive: () => void,
): Promise<number[]> {
  let entries: CheckedEntry[]
  try {
    const json = parseJson(await textOf(source))
    requireAlive()
    entries = checkLevel(context, json)
  } catch (cause) {
    throw new Error(`Cannot load the level: ${messageOf(cause)}`, { cause })
  }
  return addEntries(context, entries)
}

async function textOf(source: LevelSource): Promise<string> {
  const size = typeof source === 'string' ? source.length : source instanceof Blob ? source.size : source?.byteLength
  if (typeof size !== 'number') throw mismatch('it', 'text, bytes or a File', source)
  if (size > MAX_LEVEL_LENGTH) throw new Error('it is larger than the limit of 256 MiB')
  if (typeof source === 'string') return source.replace(/^\ufeff/, '')
  return decodeText(new Uint8Array(source instanceof Blob ? await source.arrayBuffer() : source))
}

function parseJson(level: string): unknown {
  refuseWebPage(new TextEncoder().encode(level.slice(0, 256)))
  try {
    return JSON.parse(level)
  } catch (cause) {
    throw new Error(`it is cut short, or is not JSON (${messageOf(cause)})`, { cause })
  }
}

function addEntries({ world, stores, nodes, terrain }: LevelContext, entries: readonly CheckedEntry[]): number[] {
  const ids = new Map(entries.map((entry) => [entry.id, entry.isPrefab ? addPrefab(world) : addEntity(world)]))
  const eidOf = (saved: number): number => ids.get(saved) as number
  const relink: Relink = (saved, _path, component) => {
    // A viewer counts only if it has a node.
    if (!component) nodes.pin(eidOf(saved))
    return eidOf(saved)
  }
  for (const { id: saved, components, parent, node, isEnabled, edits } of entries) {
    const eid = eidOf(saved)
    for (const [name, values] of Object.entries(components)) {
      const store = stores[name as keyof Stores]
      addComponent(world, eid, set(store.columns, mapLinks(store, values, name, relink)))
    }
    if (parent !== null) nodes.pin(eid).parent = nodes.pin(eidOf(parent))
    if (node) pose(nodes.pin(eid), node)
    if (!isEnabled) nodes.pin(eid).setEnabled(false)
    if (edits.length > 0) terrain(eid).apply(edits)
  }
  return [...ids.values()]
}
