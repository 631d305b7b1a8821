import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import { Constants } from '@babylonjs/core/Engines/constants.js'
import type { ShadowGenerator } from '@babylonjs/core/Lights/Shadows/shadowGenerator.js'
import { withState } from './drawState.js'
import type { Programs } from './programs.js'
import { mapping, type Result } from './tiles.js'
import type { Vec4, View } from './view.js'

/** How a depth target keeps its depths; stamp.glsl explains the numbers. */
export interface DepthStorage {
  readonly metric: Vec4
  readonly bias: number
  readonly isPacked: boolean
  /** The target's texels per pixel of the view. */
  readonly scale: number
}

export function sceneDepthStorage(view: View): DepthStorage {
  return { metric: [view.forward, 0, 0, 0], bias: 0, isPacked: false, scale: 1 }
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
    scale: generator.mapSize / view.width,
  }
}

/** Writes opaque media into the depth target that is bound. */
export class StampPass {
  private readonly engine: AbstractEngine
  private readonly programs: Programs

  constructor(engine: AbstractEngine, programs: Programs) {
    this.engine = engine
    this.programs = programs
    programs.add('stamp', { fragment: ['camera', 'stamp'] })
  }

  render(view: View, results: readonly Result[], { metric, bias, isPacked, scale }: DepthStorage): void {
    withState(this.engine, { depthTest: 'scene' }, () => {
      for (const { tile, colors, depths, texels, cover } of results) {
        const [x, y, width, height] = (['x', 'y', 'width', 'height'] as const).map((part) =>
          Math.floor(tile.footprint[part] * scale),
        )
        if (width === 0 || height === 0) continue
        this.programs.draw('stamp', { x, y, width, height }, (effect) => {
          view.bind(effect, [1 / scale, 1 / scale, 0, 0], tile.footprint)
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
