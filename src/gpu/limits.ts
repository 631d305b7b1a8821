// What a texture or a shader needs, against what the device has. A driver says little or nothing when one is over a limit.

import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import type { Effect } from '@babylonjs/core/Materials/effect.js'
import { max3dTextureSide } from '../babylon/internals.js'
import { isHeadless } from './device.js'

/** Each limit of a shader: its unit, its names in WebGL and in WebGPU, and the one of Babylon's caps that holds it. */
const SHADER_LIMITS = {
  textures: ['texture units', 'MAX_TEXTURE_IMAGE_UNITS', 'maxSampledTexturesPerShaderStage', 'maxTexturesImageUnits'],
  vectors: [
    'uniform vectors',
    'MAX_FRAGMENT_UNIFORM_VECTORS',
    'maxUniformBufferBindingSize',
    'maxFragmentUniformVectors',
  ],
  varyings: ['inter-stage variables', 'MAX_VARYING_VECTORS', 'maxInterStageShaderVariables', 'maxVaryingVectors'],
  outputs: ['draw buffers', 'MAX_DRAW_BUFFERS', 'maxColorAttachments', 'maxDrawBuffers'],
} as const

export type ShaderNeeds = Record<keyof typeof SHADER_LIMITS, number>

/** Throws if the device cannot hold a texture of two or three sides. */
export function requireTextureSize(engine: AbstractEngine, size: readonly number[]): void {
  const [limit, ...names] =
    size.length === 3
      ? ([max3dTextureSide(engine), 'MAX_3D_TEXTURE_SIZE', 'maxTextureDimension3D'] as const)
      : ([engine.getCaps().maxTextureSize, 'MAX_TEXTURE_SIZE', 'maxTextureDimension2D'] as const)
  if (Math.max(...size) <= limit || isHeadless(engine)) return
  throw new Error(
    `it needs a texture of ${size.join(' × ')}, and this device's ${size.length}D texture size is at most ${limit} (${names[Number(engine.isWebGPU)]}): use smaller data`,
  )
}

/** What a fragment shader declares, in its final text of either language. */
export function needsOf(code: string): ShaderNeeds {
  const count = (pattern: RegExp, text = code): number =>
    [...text.matchAll(pattern)].reduce((sum, [, columns = 1, length = 1]) => sum + Number(columns) * Number(length), 0)
  const locationsIn = (struct: string): number =>
    count(/@location/g, new RegExp(`struct ${struct}\\s*\\{[^}]*`).exec(code)?.[0] ?? '')
  return {
    textures: count(/\buniform\s+(?:\w+p\s+)?[iu]?sampler|\bvar\s+\w+\s*:\s*texture_/g),
    vectors:
      count(/\buniform\s+(?:\w+p\s+)?(?:mat(\d)|[biu]?vec\d)\s+\w+(?:\[(\d+)\])?/g) + count(/array<vec4f,\s*(\d+)>/g),
    varyings:
      count(/^\s*(?:flat\s+)?in\s+(?:\w+p\s+)?(?:mat(\d)|\w+)\s+\w+(?:\[(\d+)\])?;/gm) + locationsIn('FragmentInputs'),
    outputs: count(/\bout\s+(?:\w+p\s+)?vec4\s+\w+;/g) + locationsIn('FragmentOutputs'),
  }
}

const faults = new WeakMap<Effect, Error | null>()

/** The limit that a shader is over, if any, once it has been compiled or refused. It is logged when it is first found. */
export function limitFaultOf(effect: Effect): Error | undefined {
  if (!faults.has(effect) && (effect.isReady() || effect.getCompilationError())) {
    const fault = firstFaultOf(effect.getEngine(), needsOf(effect.fragmentSourceCode))
    faults.set(effect, fault)
    if (fault) console.error(`Mesoscape: ${fault.message}`)
  }
  return faults.get(effect) ?? undefined
}

function firstFaultOf(engine: AbstractEngine, needs: ShaderNeeds): Error | null {
  for (const [need, [unit, inWebGL, inWebGPU, cap]] of Object.entries(SHADER_LIMITS)) {
    const [needed, limit] = [needs[need as keyof ShaderNeeds], engine.getCaps()[cap] ?? Number.POSITIVE_INFINITY]
    if (needed > limit)
      return new Error(
        `a shader needs ${needed} ${unit}, and this device has ${limit} (${engine.isWebGPU ? inWebGPU : inWebGL}): use fewer features at once`,
      )
  }
  return null
}
