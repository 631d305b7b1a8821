import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import { Constants } from '@babylonjs/core/Engines/constants.js'
import type { ShadowGenerator } from '@babylonjs/core/Lights/Shadows/shadowGenerator.js'
import type { DepthRenderer } from '@babylonjs/core/Rendering/depthRenderer.js'
import { contentOf } from '../../babylon/internals.js'
import type { Size } from '../../gpu/atlasTarget.js'
import { withState } from '../../gpu/drawState.js'
import type { Programs } from '../../gpu/programs.js'
import { mapping, type TileResult } from '../view/tiles.js'
import type { Vec4, View } from '../view/view.js'

/** How a depth target keeps its depths; stamp.glsl explains the numbers. */
export interface DepthStorage {
  readonly metric: Vec4
  readonly bias: number
  readonly isPacked: boolean
  /** The texels that the view covers. */
  readonly size: Size
}

export function sceneDepthStorage(view: View): DepthStorage {
  return { metric: [view.forward, 0, 0, 0], bias: 0, isPacked: false, size: view }
}

/** What Babylon's own depth shader would write. */
export function depthMapStorage(view: View, renderer: DepthRenderer): DepthStorage {
  const map = renderer.getDepthMap()
  const isReversed = map.getScene()?.getEngine().useReverseDepthBuffer
  const [sign, { m }] = [isReversed ? -1 : 1, view.clipFromEye]
  const [near, far] = m[11] === 0 ? [1, 1] : [view.near, view.far]
  const [offset, end] = !view.isHalfDepthRange ? [near, far] : isReversed ? [near, 0] : [0, far]
  const metrics: Record<ReturnType<typeof contentOf>, Vec4> = {
    viewZ: [view.forward, 0, 0, 0],
    buffer: [0, 0, 2, 0],
    linear: [(sign * m[10]) / (offset + end), (sign * m[14] + offset) / (offset + end), 0, 0],
  }
  return { metric: metrics[contentOf(renderer)], bias: 0, isPacked: renderer.isPacked, size: map.getSize() }
}

/** What Babylon's own shadow shader would write. */
export function shadowMapStorage(view: View, generator: ShadowGenerator): DepthStorage {
  const light = generator.getLight()
  const scene = light.getScene()
  const camera = generator.camera ?? scene.activeCamera
  const [offset, span] = [light.getDepthMinZ(camera), light.getDepthMinZ(camera) + light.getDepthMaxZ(camera)]
  const sign = scene.getEngine().useReverseDepthBuffer ? -1 : 1
  const { m } = view.clipFromEye
  const [rate, start] = light.needCube() ? [1, 0] : [sign * m[10], sign * m[14]]
  const isExponential = generator.useExponentialShadowMap || generator.useBlurExponentialShadowMap
  const map = generator.getShadowMap()
  return {
    metric: [
      rate / span,
      (start + offset) / span + generator.bias,
      Number(light.needCube()),
      isExponential ? generator.depthScale : 0,
    ],
    bias: (sign * generator.bias) / 2,
    isPacked: map?.textureType === Constants.TEXTURETYPE_UNSIGNED_BYTE,
    size: { width: generator.mapSize, height: generator.mapSize },
  }
}

/** Writes opaque media into the depth target that is bound. */
export class DepthWritePass {
  private readonly engine: AbstractEngine
  private readonly programs: Programs

  constructor(engine: AbstractEngine, programs: Programs) {
    this.engine = engine
    this.programs = programs
    programs.add('depthWrite', { fragment: ['camera', 'depthWrite'] })
  }

  render(view: View, results: readonly TileResult[], { metric, bias, isPacked, size }: DepthStorage): void {
    const scales = [size.width / view.width, size.height / view.height]
    withState(this.engine, { depthTest: 'scene' }, () => {
      for (const { tile, colors, depths, texels, cover } of results) {
        const [x, y, width, height] = (['x', 'y', 'width', 'height'] as const).map((part, i) =>
          Math.floor(tile.footprint[part] * scales[i % 2]),
        )
        if (width === 0 || height === 0) continue
        this.programs.draw('depthWrite', { x, y, width, height }, (effect) => {
          view.bind(effect, [1 / scales[0], 1 / scales[1], 0, 0], tile.footprint)
          effect.setTexture('sceneDepth', depths)
          effect.setTexture('resultColors', colors)
          effect.setTexture('resultDepths', depths)
          effect.setFloat4('resultFromPixel', ...mapping(cover, texels))
          effect.setFloat4(
            'resultTexels',
            texels.x,
            texels.y,
            texels.x + texels.width - 1,
            texels.y + texels.height - 1,
          )
          effect.setFloat4('depthProjection', ...view.depthProjection())
          effect.setFloat4('depthMetric', ...metric)
          effect.setFloat2('depthStorage', bias, Number(isPacked))
        })
      }
    })
  }
}
