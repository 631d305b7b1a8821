import type { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { sharedArea } from '../../../gpu/rect.js'
import type { MarchedView } from '../../view/tiles.js'
import { sliceMedia } from './depthSlices.js'
import type { FogSlice } from './fogSlices.js'
import { sliceFog } from './fogSlices.js'
import type { Run } from './runs.js'
import { fringeRunsOf, opaqueRunsOf, translucentRunsOf } from './runs.js'
import type { ParticleDraw } from './transparentDraws.js'
import { particleSystemsIn, transparentMeshesIn } from './transparentDraws.js'

/** What a view composites, each part with the distance that Babylon is to sort it by. */
export interface DrawOrder {
  readonly runs: readonly Run[]
  readonly fogSlices: readonly FogSlice[]
  /** Babylon would draw these before all that is transparent. */
  readonly particles: readonly ParticleDraw[]
}

/** Cuts a view's media and its fog round the transparent things among `meshes`, and round the scene's particles. */
export function drawOrderOf(
  scene: Scene,
  { view, tiles, fog }: MarchedView,
  meshes: readonly AbstractMesh[],
  eye: Vector3,
): DrawOrder {
  const [opaque, translucent] = [true, false].map((is) =>
    tiles.filter(({ medium }) => Boolean(medium.isosurface) === is),
  )
  const blended = fog ? [...translucent, fog] : translucent
  const particles = view.kind === 'camera' && view.eye === 0 ? particleSystemsIn(scene, view, blended) : []
  const others = [...transparentMeshesIn(view, meshes, eye, blended), ...particles]
  const slices = sliceMedia(translucent, others)
  const fogSlices = fog ? sliceFog(fog, others) : []
  if (fog) {
    for (const slice of slices) {
      const { footprint } = slice.tile
      slice.isFogged = footprint.farthest > fog.footprint.nearest && sharedArea(footprint, fog.footprint) > 0
    }
  }
  const distances = [...others, ...fogSlices].map(({ distance }) => distance)
  return {
    runs: [...opaqueRunsOf(opaque), ...fringeRunsOf(opaque), ...translucentRunsOf(slices, distances)],
    fogSlices,
    particles,
  }
}
