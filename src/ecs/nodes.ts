import { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import type { Node } from '@babylonjs/core/node.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { onAbort } from './lifetime.js'

interface Entry {
  readonly node: TransformNode
  users: number
  /** The game holds a reference to the node, so it lasts as long as the entity. */
  isPinned: boolean
}

/** One Babylon node for each entity that needs one. */
export class Nodes {
  /** The meshes that hang on a terrain's node but are another entity's, as props and pools are: the entity of each face. */
  readonly makers = new WeakMap<Node, (face: number) => number>()
  private readonly scene: Scene
  private readonly entries = new Map<number, Entry>()
  private readonly owners = new WeakMap<Node, number>()

  constructor(scene: Scene) {
    this.scene = scene
  }

  /** The entity's node, kept at least until `signal` aborts. */
  hold(eid: number, signal: AbortSignal): TransformNode {
    const entry = this.entry(eid)
    entry.users++
    onAbort(signal, () => {
      if (--entry.users === 0 && !entry.isPinned) this.remove(eid)
    })
    return entry.node
  }

  find(eid: number): TransformNode | undefined {
    return this.entries.get(eid)?.node
  }

  ownerOf(node: Node | null | undefined): number | undefined {
    return node ? this.owners.get(node) : undefined
  }

  /** The entity that has made a node, or else whose node is nearest above it. */
  entityOf(node: Node | null | undefined): number | undefined {
    for (let each = node; each; each = each.parent) {
      const eid = this.makers.get(each)?.(0) ?? this.owners.get(each)
      if (eid !== undefined) return each.isDisposed() ? undefined : eid
    }
    return undefined
  }

  pin(eid: number): TransformNode {
    const entry = this.entry(eid)
    entry.isPinned = true
    return entry.node
  }

  /** What the game has attached to the node is let go, not disposed of. */
  remove(eid: number): void {
    this.entries.get(eid)?.node.dispose(true)
    this.entries.delete(eid)
  }

  dispose(): void {
    // Children go first, since Babylon recurses through all that hangs on a node that loses its parent.
    const order = [...this.entries.values()].flatMap(({ node }): Node[] =>
      this.ownerOf(node.parent) === undefined ? [node] : [],
    )
    for (const node of order) for (const child of node.getChildren()) if (this.owners.has(child)) order.push(child)
    for (const node of order.reverse()) node.dispose(true)
    this.entries.clear()
  }

  private entry(eid: number): Entry {
    const entry = this.entries.get(eid) ?? {
      node: new TransformNode(`entity ${eid}`, this.scene),
      users: 0,
      isPinned: false,
    }
    this.entries.set(eid, entry)
    this.owners.set(entry.node, eid)
    return entry
  }
}
