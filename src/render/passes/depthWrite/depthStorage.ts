// How each kind of depth target stores a depth.

import { Constants } from '@babylonjs/core/Engines/constants.js'
import type { ShadowGenerator } from '@babylonjs/core/Lights/Shadows/shadowGenerator.js'
import type { DepthRenderer } from '@babylonjs/core/Rendering/depthRenderer.js'
import { contentOf } from '../../../babylon/internals.js'
import type { Size } from '../../../gpu/rect.js'
import type { UniformValues } from '../../../gpu/uniformBlock.js'
import type { View } from '../../view/view.js'
import type { depthWriteUniforms } from './uniforms.js'
import { DEPTH_METRICS } from './uniforms.js'

export interface DepthStorage
  extends Pick<
    UniformValues<typeof depthWriteUniforms>,
    'metric' | 'scale' | 'offset' | 'exponent' | 'bufferBias' | 'isPacked'
  > {
  /** The texels that the view covers. */
  readonly size: Size
}

const PLAIN = { metric: DEPTH_METRICS.depth, scale: 1, offset: 0, exponent: 0, bufferBias: 0, isPacked: false }

export function sceneDepthStorage(view: View): DepthStorage {
  return { ...PLAIN, scale: view.forward, size: view }
}

/** What Babylon's own depth shader would write. */
export function depthMapStorage(view: View, renderer: DepthRenderer): DepthStorage {
  const map = renderer.getDepthMap()
  const isReversed = Boolean(map.getScene()?.getEngine().useReverseDepthBuffer)
  const [near, far] = view.clipFromEye.m[11] === 0 ? [1, 1] : [view.near, view.far]
  const [minZ, maxZ] = !view.isHalfDepthRange ? [near, far] : isReversed ? [near, 0] : [0, far]
  const content = {
    viewZ: { scale: view.forward },
    buffer: { metric: DEPTH_METRICS.projected },
    linear: linearDepth(view, isReversed, minZ, maxZ),
  }[contentOf(renderer)]
  return { ...PLAIN, ...content, isPacked: renderer.isPacked, size: map.getSize() }
}

/** What Babylon's own shadow shader would write. */
export function shadowMapStorage(view: View, generator: ShadowGenerator): DepthStorage {
  const light = generator.getLight()
  const scene = light.getScene()
  const camera = generator.camera ?? scene.activeCamera
  const [minZ, maxZ] = [light.getDepthMinZ(camera), light.getDepthMaxZ(camera)]
  const isReversed = scene.getEngine().useReverseDepthBuffer
  const { scale, offset } = light.needCube()
    ? { scale: 1 / (minZ + maxZ), offset: minZ / (minZ + maxZ) }
    : linearDepth(view, isReversed, minZ, maxZ)
  return {
    metric: light.needCube() ? DEPTH_METRICS.distance : DEPTH_METRICS.depth,
    scale,
    offset: offset + generator.bias,
    exponent: generator.useExponentialShadowMap || generator.useBlurExponentialShadowMap ? generator.depthScale : 0,
    bufferBias: (isReversed ? -generator.bias : generator.bias) / 2,
    isPacked: generator.getShadowMap()?.textureType === Constants.TEXTURETYPE_UNSIGNED_BYTE,
    size: { width: generator.mapSize, height: generator.mapSize },
  }
}

/** Babylon's linear depth, (clip z + minZ) / (minZ + maxZ), as a function of the eye depth. */
function linearDepth(view: View, isReversed: boolean, minZ: number, maxZ: number): { scale: number; offset: number } {
  const [sign, { m }] = [isReversed ? -1 : 1, view.clipFromEye]
  return { scale: (sign * m[10]) / (minZ + maxZ), offset: (sign * m[14] + minZ) / (minZ + maxZ) }
}
