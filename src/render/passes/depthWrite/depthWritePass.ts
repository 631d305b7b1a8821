import type { Effect } from '@babylonjs/core/Materials/effect.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { depthRendererOf } from '../../../babylon/internals.js'
import { groupBy } from '../../../core/collections.js'
import { drawInto, withState } from '../../../gpu/drawState.js'
import { put2, putMapping, putRect } from '../../../gpu/instanceTable.js'
import type { ProgramSource, Programs } from '../../../gpu/programs.js'
import type { Rect } from '../../../gpu/rect.js'
import { mapping, rectOf, remapped } from '../../../gpu/rect.js'
import type { TableTextures } from '../../../gpu/tableTextures.js'
import { bindTextures } from '../../../gpu/textures.js'
import type { MarchedView, Tile } from '../../view/tiles.js'
import type { DepthStorage } from './depthStorage.js'
import { depthMapStorage } from './depthStorage.js'
import fragmentShader from './depthWrite.glsl'
import vertexShader from './depthWrite.vertex.glsl'
import { depthTable, depthWriteUniforms } from './uniforms.js'

const DEPTH_WRITE: ProgramSource = { vertex: vertexShader, fragment: [fragmentShader] }

/** Writes opaque media into depth targets. */
export class DepthWritePass {
  static readonly sources = [DEPTH_WRITE]
  private readonly scene: Scene
  private readonly programs: Programs
  private readonly tables: TableTextures

  constructor(scene: Scene, programs: Programs, tables: TableTextures) {
    this.scene = scene
    this.programs = programs
    this.tables = tables
  }

  /** Writes into the target that is bound: in one draw the tiles that have been resolved, and in another the rest. */
  render({ view, marched, resolved }: MarchedView, tiles: readonly Tile[], storage: DepthStorage): void {
    const [whole, target] = [rectOf(view), rectOf(storage.size)]
    for (const [textures, some] of groupBy(tiles, (tile) => (tile.resolved ? resolved : marched))) {
      const table = this.tables.upload(depthTable, some, (floats, at, tile) =>
        writeRow(floats, at, tile, remapped(tile.footprint, whole, target)),
      )
      const bind = (effect: Effect): void => {
        view.bind(effect)
        bindTextures(effect, { resultColors: textures.colors, resultDepths: textures.depths, [depthTable.name]: table })
        depthWriteUniforms.bind(effect, {
          ...storage,
          pixelFromTexel: mapping(target, whole),
          depthProjection: view.depthProjection(),
        })
      }
      withState(this.scene.getEngine(), { depthTest: 'scene' }, () =>
        this.programs.drawQuads(DEPTH_WRITE, target, { first: 0, count: some.length }, bind),
      )
    }
  }

  /** Adds the opaque media to the depth map that Babylon has just drawn of all a camera's meshes, if it has. */
  renderToDepthMap(result: MarchedView): void {
    const renderer = depthRendererOf(this.scene, result.view.owner)
    const map = renderer?.getDepthMap()
    if (!renderer?.enabled || map?.refreshRate !== 1 || map.renderList) return
    const opaque = result.tiles.filter(({ medium }) => medium.isosurface)
    if (opaque.length === 0) return
    const storage = depthMapStorage(result.view, renderer)
    drawInto(this.scene.getEngine(), map.renderTarget, () => this.render(result, opaque, storage))
  }
}

function writeRow(floats: Float32Array, at: number, tile: Tile, rect: Rect): void {
  const { offsets } = depthTable
  const texels = tile.resolved ?? tile.texels
  putRect(floats, at + offsets.rect, rect)
  putMapping(floats, at + offsets.resultFromPixel, tile.resolved ? tile.footprint : tile.cover, texels)
  put2(floats, at + offsets.resultMin, texels.x, texels.y)
  put2(floats, at + offsets.resultMax, texels.x + texels.width - 1, texels.y + texels.height - 1)
}
