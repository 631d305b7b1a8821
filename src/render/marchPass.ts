import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import { Constants } from '@babylonjs/core/Engines/constants.js'
import type { Effect } from '@babylonjs/core/Materials/effect.js'
import type { BaseTexture } from '@babylonjs/core/Materials/Textures/baseTexture.js'
import { shaderSource } from '../materials/shaderSource.js'
import { AtlasTarget } from './atlasTarget.js'
import { setPixelViewport } from './engineInternals.js'
import { hullDepthsOf } from './hullPass.js'
import { bindLighting } from './lights.js'
import { halfSizeOf, type Medium } from './medium.js'
import { Program } from './program.js'
import type { Tile, TileLayout } from './tiles.js'
import { TriangleBuffers } from './triangleBuffers.js'
import type { View } from './view.js'

const COVER = { positions: new Float32Array([-1, -1, 0, 3, -1, 0, -1, 3, 0]), indices: new Uint32Array([0, 1, 2]) }

export interface MarchInputs {
  readonly sceneDepth: BaseTexture
  readonly hullCrossings: BaseTexture
}

/** Marches every tile of a view into two textures: premultiplied colour, and depths with a sample count. */
export class MarchPass {
  readonly target: AtlasTarget
  private readonly engine: AbstractEngine
  private readonly cover: TriangleBuffers
  private readonly programs = new Map<string, Program>()

  constructor(engine: AbstractEngine) {
    this.engine = engine
    this.target = new AtlasTarget(engine, [Constants.TEXTURETYPE_HALF_FLOAT, Constants.TEXTURETYPE_FLOAT])
    this.cover = new TriangleBuffers(engine, COVER)
  }

  /** One program serves every medium of a kind, whatever its values. */
  programFor({ shaders }: Medium): Program {
    const name = `mesoscapeMarch-${shaders.join('-')}`
    let program = this.programs.get(name)
    if (!program) {
      const fragment = shaderSource('medium', ...shaders, 'lighting', 'ray', 'march')
      program = new Program(this.engine, name, shaderSource('fullscreen.vertex'), fragment)
      this.programs.set(name, program)
    }
    return program
  }

  render(view: View, { tiles, width, height }: TileLayout, inputs: MarchInputs): void {
    this.target.drawInto(width, height, () => {
      this.engine.setAlphaMode(Constants.ALPHA_DISABLE, true)
      this.engine.setState(false)
      for (const tile of tiles) {
        setPixelViewport(this.engine, tile.texels.x, tile.texels.y, tile.texels.width, tile.texels.height)
        const effect = this.programFor(tile.medium).use()
        bindRays(effect, view, tile, inputs)
        bindMatter(effect, tile)
        bindLighting(effect, view, tile.proxy)
        this.cover.draw(effect)
      }
    })
  }

  /** The field evaluations of the layout that was rendered last. */
  async countSamples({ tiles }: TileLayout): Promise<number> {
    const texture = this.target.textures[1]
    const { width } = texture.getSize()
    const texels = (await texture.readPixels()) as Float32Array
    let count = 0
    for (const { texels: rect } of tiles) {
      for (let y = rect.y; y < rect.y + rect.height; y++) {
        for (let x = rect.x; x < rect.x + rect.width; x++) count += texels[(y * width + x) * 4 + 2]
      }
    }
    return count
  }

  dispose(): void {
    for (const program of this.programs.values()) program.dispose()
    this.cover.dispose()
    this.target.release()
  }
}

/** The uniforms of ray.glsl. */
function bindRays(effect: Effect, view: View, tile: Tile, inputs: MarchInputs): void {
  const { footprint, texels } = tile
  const [scaleX, scaleY] = [footprint.width / texels.width, footprint.height / texels.height]
  const { originFromPixel, slopeFromPixel } = view.rays()
  effect.setTexture('sceneDepth', inputs.sceneDepth)
  effect.setTexture('hullCrossings', inputs.hullCrossings)
  effect.setFloat4('pixelFromTexel', scaleX, scaleY, footprint.x - texels.x * scaleX, footprint.y - texels.y * scaleY)
  effect.setFloat4('originFromPixel', ...originFromPixel)
  effect.setFloat4('slopeFromPixel', ...slopeFromPixel)
  effect.setMatrix('unitFromEye', tile.eyeFromUnit.clone().invert())
  effect.setFloat3('halfSize', ...halfSizeOf(tile.medium))
  effect.setFloat3('viewDepths', view.near, view.far, view.forward)
  effect.setFloat2('lastPixel', view.width - 1, view.height - 1)
  effect.setFloat4('clipPlane', ...view.clipPlane)
  effect.setFloat2('hullDepths', ...hullDepthsOf(tile))
}

/** The uniforms of march.glsl and of the medium. */
function bindMatter(effect: Effect, { medium, step, eyeFromUnit: { m } }: Tile): void {
  const worldSides = medium.sides.map((side, axis) => side * Math.hypot(m[4 * axis], m[4 * axis + 1], m[4 * axis + 2]))
  effect.setTexture('transferTable', medium.transfer.texture)
  effect.setFloat('onset', medium.transfer.table.onset)
  effect.setFloat('stepLength', step)
  effect.setFloat('extinctionScale', 1 / Math.max(...worldSides))
  effect.setInt('isShaded', Number(medium.shading.shading === 'phong'))
  effect.setFloat2('highlight', medium.shading.specular, medium.shading.specularPower)
  medium.bind(effect)
}
