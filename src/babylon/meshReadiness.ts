import type { Effect } from '@babylonjs/core/Materials/effect.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import { limitFaultOf } from '../gpu/limits.js'
import { overLimitOf, shaderPluginsOf } from './shaderPlugin.js'

/** Babylon tries simpler shaders after one that does not compile, but not after one that it could not fetch. */
function hasFailed(effect: Effect): boolean {
  const error = effect.getCompilationError()
  // A restored context makes it compile even a shader that it is still fetching, and again once that has come.
  const isRefused = error !== '' && effect.allFallbacksProcessed() && effect.rawVertexSourceCode !== ''
  return isRefused || error.includes('preparation failed')
}

/** Whether the meshes can be drawn. Throws if a shader cannot be patched, or the device has refused one. */
export function areMeshesReady(meshes: Iterable<AbstractMesh>): boolean {
  let areReady = true
  for (const mesh of meshes) {
    if (mesh.isDisposed()) continue
    const isReady = mesh.isReady(true)
    for (const subMesh of mesh.subMeshes ?? []) {
      for (const plugin of shaderPluginsOf(subMesh.getMaterial())) {
        const fault = plugin.fault ?? overLimitOf(subMesh)
        if (fault) throw fault
      }
    }
    if (isReady) continue
    areReady = false
    const refused = mesh.subMeshes?.find(({ effect }) => effect && hasFailed(effect))?.effect
    if (refused)
      throw (
        limitFaultOf(refused) ?? new Error(`this device cannot compile its material: ${refused.getCompilationError()}`)
      )
  }
  return areReady
}
