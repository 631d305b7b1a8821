import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'

/** A scene counts as stirring for this many frames after the last move. */
const SETTLING_FRAMES = 8

/** Whether meshes are moving, which may hide a medium that is itself still, or shadow it. */
export class SceneMotion {
  private readonly matrixFlags = new WeakMap<AbstractMesh, number>()
  private quietFrames = SETTLING_FRAMES

  get isStirring(): boolean {
    return this.quietFrames < SETTLING_FRAMES
  }

  /** Takes note of the meshes of a view. */
  watch(meshes: readonly AbstractMesh[]): void {
    for (const mesh of meshes) {
      const [before, now] = [this.matrixFlags.get(mesh), mesh.worldMatrixFromCache.updateFlag]
      if (before !== now) this.matrixFlags.set(mesh, now)
      if ((before !== undefined && before !== now) || mesh.skeleton) this.quietFrames = 0
    }
  }

  endFrame(): void {
    this.quietFrames++
  }
}
