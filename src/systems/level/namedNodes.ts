// The meshes and parents that a level names, and that the game supplies.

import { Camera } from '@babylonjs/core/Cameras/camera.js'
import { Node } from '@babylonjs/core/node.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { choice, FieldError, mismatch, record, text, type ValuesOf } from '../../core/schema.js'

export type GameNodes = Readonly<Record<string, Node>>

const nameFields = {
  name: text(),
  /** What loading does if the game does not supply it: it fails, takes the scene's camera, or goes on without. */
  otherwise: choice(['refuse', 'camera', 'skip'], 'refuse'),
}
export const nodeNameField = record(nameFields)
export type NodeName = ValuesOf<typeof nameFields>

export function checkNodes(nodes: GameNodes, scene: Scene): void {
  for (const [name, node] of Object.entries(nodes))
    if (!(node instanceof Node) || node.getScene() !== scene)
      throw mismatch(`options.nodes.${name}`, 'a mesh, node or camera of this scene', node)
}

/** The name that the game has given a node. A camera needs none. */
export function nameOf(node: Node, nodes: GameNodes): NodeName | undefined {
  const name = Object.keys(nodes).find((each) => nodes[each] === node)
  if (name !== undefined) return { name, otherwise: 'refuse' }
  return node instanceof Camera ? { name: node.name, otherwise: 'camera' } : undefined
}

export function nodeNamed({ name, otherwise }: NodeName, nodes: GameNodes, scene: Scene, path: string): Node | null {
  if (Object.hasOwn(nodes, name)) return nodes[name]
  if (otherwise === 'camera') return scene.getCameraByName(name) ?? scene.activeCamera
  if (otherwise === 'skip') return scene.getNodeByName(name)
  throw new FieldError(path, `is the game's node "${name}": pass it to load, as { nodes: { ${name} } }`)
}
