import type { CommonValues } from '../../../components/customMedium.js'
import type { Clock } from '../../../core/flow.js'
import { clamp } from '../../../core/scalar.js'
import { shadingFor } from '../../../core/shading.js'
import type { TransferStop } from '../../../core/transfer.js'
import { scaled } from '../../../core/vector.js'
import type { ProgramSource } from '../../../gpu/programs.js'
import marchVertex from '../../passes/march/march.vertex.glsl'
import type { Medium } from '../medium.js'
import { shadowSamplesOf, withModel } from '../shading/models.js'
import type { TransferTexture } from '../transferTexture.js'
import customLoop from './custom.glsl'
import type { MatterShader } from './matterShader.js'
import { customUniforms, DENSEST } from './uniforms.js'

/** The transfer function that shadow rays read a density through. It is black, so that CaveLight takes it for no glow. */
export const DENSITY_TRANSFER: readonly TransferStop[] = [0, 1].map((value) => ({
  value,
  color: [0, 0, 0],
  extinction: value * DENSEST,
}))

const STEPS_PER_FEATURE = 3
/** In longest sides. */
const [USUAL_FEATURE, FINEST_STEP] = [1 / 12, 0.0005]

export interface CustomParts {
  readonly shader: MatterShader
  /** With the game's own fields. */
  readonly values: Readonly<CommonValues>
  readonly transfer: TransferTexture
  readonly clock: Clock
}

export function customMedium({ shader, values, transfer, clock }: CustomParts): Medium {
  const { size, selfShadow, pbr, scattering } = values
  const longestSide = Math.max(...size)
  const shading = shadingFor(false, {
    shading: values.shading,
    selfShadow,
    pbr,
    scattering,
    specular: 0,
    specularPower: 1,
  })
  const featureSize = Math.min(values.featureSize ? values.featureSize / longestSide : USUAL_FEATURE, 1)
  const fullStep = clamp(featureSize / STEPS_PER_FEATURE, FINEST_STEP, 1)
  const programOf = (...defines: string[]): ProgramSource =>
    withModel({ vertex: marchVertex, fragment: [shader.id, customLoop], defines: ['LIT', ...defines] }, shading)
  const shadowedProgram = programOf('SHADOWED')
  const batch = shading.scattering ? { batchOpacity: 0.2, batchSteps: 5 } : { batchOpacity: 0.12, batchSteps: 2 }
  return {
    program: shading.selfShadow > 0 ? shadowedProgram : programOf(),
    shadowedProgram,
    holdings: [transfer],
    box: { center: [0, 0, 0], half: scaled(size, 0.5 / longestSide) },
    sides: [1, 1, 1],
    transfer,
    shading,
    hasOwnEmission: true,
    isAnimated: () => shader.readsTime,
    jitter: shader.readsTime ? 'none' : 'steps',
    cost: {
      fullStep,
      maxCoarsening: 2.5,
      leastSpacing: 1,
      featureSize,
      mostSamples: (4 + 1.2 / fullStep) * (1 + shadowSamplesOf(shading) / 2),
    },
    batchKey: `${shader.id} ${JSON.stringify(values)}`,
    bind(effect) {
      shader.uniforms.bind(effect, { ...values, time: clock.seconds } as never)
      customUniforms.bind(effect, { longestSide, ...batch })
    },
  }
}
