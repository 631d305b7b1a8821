import type { Scene } from '@babylonjs/core/scene.js'
import { depthRendererOf } from '../../../babylon/internals.js'
import { drawInto, withState } from '../../../gpu/drawState.js'
import type { ProgramSource, Programs } from '../../../gpu/programs.js'
import { mapping, rectOf, vectorOf } from '../../../gpu/rect.js'
import type { TileResult } from '../../view/tiles.js'
import type { View } from '../../view/view.js'
import type { DepthStorage } from './depthStorage.js'
import { depthMapStorage } from './depthStorage.js'
import depthWriteShader from './depthWrite.glsl'
import { depthWriteUniforms } from './uniforms.js'

const DEPTH_WRITE: ProgramSource = { fragment: [depthWriteShader] }

/** Writes opaque media into depth targets. */
export class DepthWritePass {
  static readonly sources = [DEPTH_WRITE]
  private readonly scene: Scene
  private readonly programs: Programs

  constructor(scene: Scene, programs: Programs) {
    this.scene = scene
    this.programs = programs
  }

  /** Writes into the target that is bound. */
  render(view: View, results: readonly TileResult[], storage: DepthStorage): void {
    const viewFromTarget = mapping(rectOf(storage.size), rectOf(view))
    const scales = [storage.size.width / view.width, storage.size.height / view.height]
    withState(this.scene.getEngine(), { depthTest: 'scene' }, () => {
      for (const { tile, colors, depths, texels, cover } of results) {
        const [x, y, width, height] = vectorOf(tile.footprint).map((part, i) => Math.floor(part * scales[i % 2]))
        if (width === 0 || height === 0) continue
        this.programs.draw(DEPTH_WRITE, { x, y, width, height }, (effect) => {
          view.bind(effect, viewFromTarget, tile.footprint)
          // camera.glsl declares the scene's depth, so WebGPU needs a texture for it, and the real one may be the target.
          effect.setTexture('sceneDepth', depths)
          effect.setTexture('resultColors', colors)
          effect.setTexture('resultDepths', depths)
          depthWriteUniforms.bind(effect, {
            ...storage,
            resultFromPixel: mapping(cover, texels),
            resultMin: [texels.x, texels.y],
            resultMax: [texels.x + texels.width - 1, texels.y + texels.height - 1],
            depthProjection: view.depthProjection(),
          })
        })
      }
    })
  }

  /** Adds the opaque media to the depth map that Babylon has just drawn of all a camera's meshes, if it has. */
  renderToDepthMap(view: View, results: readonly TileResult[]): void {
    const renderer = depthRendererOf(this.scene, view.owner)
    const map = renderer?.getDepthMap()
    const opaque = results.filter(({ tile }) => tile.medium.isosurface)
    if (!renderer?.enabled || map?.refreshRate !== 1 || map.renderList || opaque.length === 0) return
    drawInto(this.scene.getEngine(), map.renderTarget, () => this.render(view, opaque, depthMapStorage(view, renderer)))
  }
}
