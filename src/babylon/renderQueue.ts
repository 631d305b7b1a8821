// Adds meshes to what a camera or a render target is about to draw, and takes them out again. That also works where
// Babylon keeps its queue from frame to frame: with frozen active meshes, or `maintainStateBetweenFrames`.

import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { SubMesh } from '@babylonjs/core/Meshes/subMesh.js'
import type { SmartArray } from '@babylonjs/core/Misc/smartArray.js'
import type { RenderingManager } from '@babylonjs/core/Rendering/renderingManager.js'

type Lists = Record<'_opaqueSubMeshes' | '_transparentSubMeshes', SmartArray<SubMesh>>

export function enqueue(queue: RenderingManager, mesh: AbstractMesh): void {
  queue.getRenderingGroup(mesh.renderingGroupId).dispatch(mesh.subMeshes[0], mesh)
}

/** Takes out meshes that `enqueue` has added. */
export function dequeue(queue: RenderingManager, meshes: readonly AbstractMesh[]): void {
  const gone = new Set(meshes.map(({ subMeshes }) => subMeshes[0]))
  for (const id of new Set(meshes.map(({ renderingGroupId }) => renderingGroupId))) {
    const group = queue.getRenderingGroup(id) as unknown as Lists
    for (const list of [group._opaqueSubMeshes, group._transparentSubMeshes]) {
      let kept = 0
      for (let i = 0; i < list.length; i++) if (!gone.has(list.data[i])) list.data[kept++] = list.data[i]
      list.length = kept
    }
  }
}
