import type { ShadowGenerator } from '@babylonjs/core/Lights/Shadows/shadowGenerator.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { RenderingManager } from '@babylonjs/core/Rendering/renderingManager.js'
import type { MediumProxies } from '../media/mediumProxies.js'
import type { Queued } from '../passes/composite/compositor.js'
import type { View } from '../view/view.js'

/** Adds a view's media to the queue that it draws from. */
export type Enqueue = (queue: RenderingManager) => Queued

/** Is told of each view of a scene. It runs passes of its own, and then calls `resume` to bind the view's target again. */
export interface ViewListener {
  /** Just before a view draws `meshes`. */
  prepare(view: View, meshes: readonly AbstractMesh[], resume: () => void): Enqueue | undefined
  /** Just after a shadow map has drawn `meshes`. */
  castShadows(view: View, meshes: readonly AbstractMesh[], generator: ShadowGenerator, resume: () => void): void
  readonly proxies: MediumProxies
}
