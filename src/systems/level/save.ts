import { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import {
  entityExists,
  getAllEntities,
  getComponent,
  hasComponent,
  isRelation,
  Prefab,
  type Relation,
  Wildcard,
} from 'bitecs'
import { localMatrixOf } from '../../babylon/nodePlacement.js'
import { toBase64 } from '../../core/files/base64.js'
import { download, messageOf } from '../../core/files/download.js'
import { encodeAsset, mapAssets } from '../../core/level/assets.js'
import { FieldError, isObject, mismatch, record } from '../../core/schema.js'
import type { ShapeValues } from '../../core/terrain/shape.js'
import { MesoscapeError } from '../../ecs/error.js'
import { mapLinks } from '../../ecs/links.js'
import { listStores, type Stores } from '../../ecs/stores.js'
import type { Context } from '../context.js'
import { AbsentNode } from '../model/absentNode.js'
import { takenParents } from '../model/borrow.js'
import { lacksCavernsCode, loadCaverns } from '../terrain/lazyCode.js'
import { checkLevel } from './check.js'
import { describeModel } from './embeddedModels.js'
import type { LevelContext, LevelOptions } from './format.js'
import { FORMAT, MAX_LEVEL_LENGTH, VERSION } from './format.js'
import { type GameComponents, readComponent } from './gameComponents.js'
import { checkNodes, type GameNodes, type NodeName, nameOf } from './namedNodes.js'

export interface SaveOptions {
  /**
   * Called for each value that cannot be saved, which is then left out, but for a node's name. Without it, `save` rejects and names them all.
   */
  onUnsaved?(error: MesoscapeError): void
  /** Saves only these, with their parents and the entities that they link to. */
  entities?: Iterable<number>
  components?: LevelOptions['components']
  nodes?: LevelOptions['nodes']
}

export async function saveLevel(context: LevelContext, options: SaveOptions): Promise<string> {
  const { onUnsaved, components = {}, nodes = {} } = options
  checkNodes(nodes, context.scene)
  const { IsoTerrain } = context.stores
  if ([...IsoTerrain.entities()].some((eid) => lacksCavernsCode(IsoTerrain.own(eid) as ShapeValues)))
    await loadCaverns()
  const writer = new LevelWriter(context, components, nodes)
  const entities = entitiesOf(context, components, options.entities, writer).map((eid) => writer.describe(eid))
  const assets = await Promise.all(writer.assets)
  const { unsaved } = writer
  if (!onUnsaved && unsaved.length > 0)
    throw new AggregateError(
      unsaved,
      `Cannot save the level whole. Pass onUnsaved to save the rest.\n${unsaved.map(messageOf).join('\n')}`,
    )
  for (const error of unsaved) onUnsaved?.(error)
  const lines = (items: readonly unknown[]): string => `[${items.map((item) => `\n${JSON.stringify(item)}`).join()}\n]`
  const level = `{"format":"${FORMAT}","version":${VERSION},"entities":${lines(entities)},"assets":${lines(assets)}}\n`
  try {
    if (level.length > MAX_LEVEL_LENGTH) throw new Error('it is over 256 MiB: refer to large data by URL')
    // A level that would not load is better refused now, while the game still has it.
    checkLevel(context, JSON.parse(level), options)
  } catch (cause) {
    throw new Error(`Cannot save the level: ${messageOf(cause)}`, { cause })
  }
  return level
}

/**
 * The entities to save: those with a component, and their parents and viewers. Ids ascend, except that fogs
 * keep their order of creation, since the newest fog is the one that shows.
 */
function entitiesOf(
  context: Context,
  own: GameComponents,
  chosen: Iterable<number> | undefined,
  writer: LevelWriter,
): number[] {
  const { world, stores, nodes } = context
  for (const [name, component] of Object.entries(own))
    if (!isObject(component) && !isRelation(component))
      throw mismatch(`options.components.${name}`, 'a component', component)
  const ids = new Set(chosen ?? holdersOf(context, own))
  for (const eid of chosen ? ids : [])
    if (!entityExists(world, eid)) throw mismatch('options.entities', 'entities of this world', eid)
  for (const eid of ids) if (isStreamed(context, eid)) ids.delete(eid)
  for (const eid of ids) {
    const parent = nodes.ownerOf(nodes.find(eid)?.parent)
    if (parent !== undefined) ids.add(parent)
    for (const store of listStores(stores).filter((each) => each.get(eid))) {
      mapLinks(store, store.own(eid), '', (other, _path, component) => {
        if (isLinkAlive(context, other, component)) ids.add(other)
        return other
      })
    }
    writer.readGameComponents(eid, (other) => ids.add(other))
  }
  const fogs = [...stores.Fog.entities()].filter((eid) => ids.has(eid))
  return [...ids].sort((a, b) => a - b).map((eid) => (stores.Fog.get(eid) ? (fogs.shift() as number) : eid))
}

/** The entities that have one of Mesoscape's components, or one of the game's. */
function holdersOf({ world, stores }: Context, own: GameComponents): number[] {
  const tags = Object.values(own).map((each) => (isRelation(each) ? (each as Relation<object>)(Wildcard) : each))
  return [
    ...listStores(stores).flatMap((store) => [...store.entities()]),
    ...getAllEntities(world).filter((eid) => tags.some((tag) => hasComponent(world, eid, tag))),
  ]
}

function isSavable(context: Context, eid: number): boolean {
  return entityExists(context.world, eid) && !isStreamed(context, eid)
}

/** Whether a `Scatter` or `Biomes` has made the entity, or one of its parents. */
function isStreamed({ streamed, nodes }: Context, eid: number): boolean {
  for (let each: number | undefined = eid; each !== undefined; each = nodes.ownerOf(nodes.find(each)?.parent))
    if (streamed.has(each)) return true
  return false
}

/** A link is saved only while there is something at its end: a mood's component, a node, a terrain or a prefab. */
function isLinkAlive(context: Context, eid: number, component: string | undefined): boolean {
  const { world, stores, nodes } = context
  if (isStreamed(context, eid)) return false
  if (component) return Boolean(stores[component as keyof Stores].get(eid))
  return (
    Boolean(nodes.find(eid) ?? stores.IsoTerrain.get(eid)) ||
    (entityExists(world, eid) && hasComponent(world, eid, Prefab))
  )
}

type GameValue = [name: string, value: unknown]

class LevelWriter {
  readonly assets: Promise<unknown>[] = []
  readonly unsaved: MesoscapeError[] = []
  private readonly context: LevelContext
  private readonly components: GameComponents
  private readonly nodes: GameNodes
  private readonly gameValues = new Map<number, GameValue[]>()
  private readonly indices = new Map<unknown, number>()

  constructor(context: LevelContext, components: GameComponents, nodes: GameNodes) {
    this.context = context
    this.components = components
    this.nodes = nodes
  }

  describe(eid: number): object {
    const { world, stores } = this.context
    const isPrefab = hasComponent(world, eid, Prefab)
    const components = listStores(stores).flatMap((store) => {
      if (!store.get(eid)) return []
      const refer = (asset: unknown, path: string): unknown =>
        this.refer(asset, (cause) => this.refuse(eid, store.name, path, cause))
      const values = mapLinks(store, getComponent(world, eid, store.columns), '', (other, _path, component) =>
        isLinkAlive(this.context, other, component) ? other : undefined,
      )
      return [[store.name, mapAssets(record(store.fields), values, '', refer)]]
    })
    const edits = stores.IsoTerrain.get(eid) && !isPrefab ? this.context.terrain(eid).edits : []
    const own = this.gameValues.get(eid) ?? []
    return {
      id: eid,
      ...(isPrefab && { isPrefab }),
      ...this.nodeStateOf(eid),
      components: Object.fromEntries(components),
      ...(own.length > 0 && { gameComponents: Object.fromEntries(own) }),
      ...(edits.length > 0 && { edits }),
    }
  }

  /** Keeps the entity's values of the game's components for `describe`, and tells of each entity that they link to. */
  readGameComponents(eid: number, onLink: (other: number) => void): void {
    const { context } = this
    const link = (other: number): number => {
      if (!isSavable(context, other)) return 0
      onLink(other)
      return other
    }
    const values = Object.entries(this.components).flatMap(([name, component]): GameValue[] => {
      try {
        const value = readComponent(context.world, eid, component, link)
        return value === undefined ? [] : [[name, value]]
      } catch (cause) {
        this.unsaved.push(new MesoscapeError(eid, name, cause))
        return []
      }
    })
    this.gameValues.set(eid, values)
  }

  /**
   * The state of the entity's node that no component holds: its parent, a transform set directly, and being disabled.
   */
  private nodeStateOf(eid: number): object {
    const { nodes, stores } = this.context
    const node = nodes.find(eid)
    if (!node) return {}
    const parent = nodes.ownerOf(node.parent)
    const rotation = node.rotationQuaternion ?? node.rotation.toQuaternion()
    const isMoved = !stores.Transform.get(eid) && !localMatrixOf(node).isIdentity()
    return {
      parent,
      gameParent: parent === undefined ? this.gameParentOf(eid, node) : undefined,
      ...(isMoved && {
        node: { position: node.position.asArray(), rotation: rotation.asArray(), scale: node.scaling.asArray() },
      }),
      ...(!node.isEnabled(false) && { isEnabled: false }),
    }
  }

  private gameParentOf(eid: number, node: TransformNode): NodeName | undefined {
    const { parent } = node
    const source = this.context.stores.Model.get(eid)?.source
    // A mesh that is borrowed again brings its own parent.
    const comesWithMesh = takenParents.get(node) === parent && Object.values<unknown>(this.nodes).includes(source)
    if (!parent || comesWithMesh) return undefined
    const named = nameOf(parent, this.nodes)
    if (!named)
      this.refuse(eid, 'Transform', 'parent', `"${parent.name}" is not the node of an entity; name it in nodes`)
    return named ?? { name: parent.name, otherwise: 'skip' }
  }

  /** A URL is saved as it is, except a `blob:` URL, which expires with the page. Any other asset is embedded once. */
  private refer(asset: unknown, refuse: (cause: string) => void): unknown {
    if (typeof asset === 'string' && !asset.startsWith('blob:')) return asset
    const byOwnName = asset instanceof TransformNode ? { name: asset.name, otherwise: 'skip' } : null
    const named = asset instanceof TransformNode && nameOf(asset, this.nodes)
    if (named || asset instanceof AbsentNode) return named || byOwnName
    if (!this.indices.has(asset)) {
      try {
        const data = asset instanceof TransformNode ? describeModel(asset) : asset
        const encoding = typeof data === 'string' ? encodeBlob(data) : encodeAsset(data as object)
        this.indices.set(asset, this.assets.push(encoding.catch((cause) => refuse(messageOf(cause)) ?? null)) - 1)
      } catch (cause) {
        refuse(`${messageOf(cause)}; load it from a file or a URL, or name it in nodes`)
        return byOwnName
      }
    }
    return { asset: this.indices.get(asset) }
  }

  private refuse(eid: number, component: string, path: string, cause: string): void {
    this.unsaved.push(new MesoscapeError(eid, component, new FieldError(path, `cannot be saved: ${cause}`)))
  }
}

async function encodeBlob(url: string): Promise<string> {
  return `data:application/octet-stream;base64,${toBase64(await download(new URL(url)))}`
}
