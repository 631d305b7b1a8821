import { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { IParticleSystem } from '@babylonjs/core/Particles/IParticleSystem.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { areMeshesReady } from '../../../babylon/meshReadiness.js'
import type { AtlasTarget } from '../../../gpu/atlasTarget.js'
import { drawnFogOf } from '../../../materials/froxel/drawnFog.js'
import { readsFog } from '../../../materials/froxel/fogReaderPlugin.js'
import { particlesReadFog } from '../../../materials/froxel/particleFog.js'
import { gridUniforms } from '../../../materials/froxel/uniforms.js'
import type { View } from '../../view/view.js'
import type { FoggedView } from '../../view/viewFog.js'
import { isTransparent } from '../composite/transparentDraws.js'
import type { FroxelGrid } from './froxelGrid.js'

/** Has the game's transparent meshes and particles read a view's grid at each of their pixels. */
export class FogReaders {
  private readonly scene: Scene

  constructor(scene: Scene) {
    this.scene = scene
  }

  /** Starts patching the shaders of what is transparent now, and says whether those of the meshes are compiled. */
  isReady(): boolean {
    for (const system of this.scene.particleSystems) particlesReadFog(system)
    const readers = this.scene.meshes.filter((mesh) => isTransparent(mesh) && readsFog(mesh))
    // A texture of the game's, such as a paused video, may never be ready.
    return areMeshesReady(
      readers.filter(({ material }) => material?.getActiveTextures().every((each) => each.isReady())),
    )
  }

  viewOf(view: View, grid: FroxelGrid, sums: AtlasTarget, renderingGroupId: number): FoggedView {
    const [[texture], values] = [sums.textures, grid.uniformsIn(sums.size)]
    const worldFromView = Matrix.Scaling(1, 1, view.forward).multiply(view.worldFromEye)
    const planes = { inWorld: grid.planesFrom(Matrix.Identity(), view), inView: grid.planesFrom(worldFromView, view) }
    const drawn = drawnFogOf(this.scene)
    const bind: FoggedView['bind'] = (target) => {
      target.setTexture('fogGrid', texture)
      gridUniforms.bind(target, values)
    }
    return {
      footprint: grid.footprint,
      renderingGroupId,
      bind,
      isReadBy: (drawer: AbstractMesh | IParticleSystem) =>
        'subMeshes' in drawer ? readsFog(drawer) : particlesReadFog(drawer),
      setFront(front) {
        // With multiview, one draw serves both eyes, and reads the left eye's grid.
        if (view.eye === 0) drawn.current = front === undefined ? undefined : { front, planes, bind }
      },
    }
  }
}
