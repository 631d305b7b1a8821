import type { FogVolumeValues } from '../../../components/fogVolume.js'
import { isFlowing, type Phase } from '../../../core/flow.js'
import { octaveSeed } from '../../../core/noise.js'
import { clamp } from '../../../core/scalar.js'
import type { Vec3 } from '../../../core/schema.js'
import type { TransferStop } from '../../../core/transfer.js'
import { scaled } from '../../../core/vector.js'
import type { ProgramSource } from '../../../gpu/programs.js'
import blendLoop from '../../passes/march/blend.glsl'
import marchVertex from '../../passes/march/march.vertex.glsl'
import { blendUniforms } from '../../passes/march/uniforms.js'
import type { Medium } from '../medium.js'
import type { TransferTexture } from '../transferTexture.js'
import mistShader from './mist.glsl'
import { mistUniforms } from './uniforms.js'

const PROGRAM: ProgramSource = {
  vertex: marchVertex,
  fragment: [mistShader, blendLoop],
  defines: ['LIT', 'SHADOWED', 'HAS_BODY', 'MIST'],
}

/** Mist's value is half its density over the mean, and the marcher scales that by the mean. */
export const MIST_TRANSFER: TransferStop[] = [
  { value: 0, color: [1, 1, 1], extinction: 0 },
  { value: 1, color: [1, 1, 1], extinction: 2 },
]

/** A white surface that faces a light of strength 1 shows as 1, so the light brings π; a phase function has 1 / 4π. */
const SCATTERED = 0.25
/** Steps through level-wide mist start short, since a torch's beam is narrowest near the eye, and grow to 12 times that. */
const [FIRST_STEP, GROWTH] = [1 / 280, 22]

/** The length in the entity's units that is 1 in unit space. */
export function unitOf({ shape, size, range }: FogVolumeValues): number {
  return shape === 'level' ? 2 * range : shape === 'sphere' ? size[0] : Math.max(...size)
}

export function mistMedium(values: FogVolumeValues, transfer: TransferTexture, phase: () => Phase): Medium {
  const { shape, size, density, color, anisotropy, edge, noise, frequency, heightFalloff } = values
  const unit = unitOf(values)
  const isLevel = shape === 'level'
  const half = size.map((side) => (shape === 'box' ? side / unit / 2 : 0.5)) as Vec3
  const fullStep = isLevel ? FIRST_STEP : clamp(1 / (3 * frequency * unit), 1 / 96, 1 / 32)
  return {
    program: PROGRAM,
    shadowedProgram: PROGRAM,
    holdings: [],
    sides: [1, 1, 1],
    extinctionScale: density,
    box: { center: [0, 0, 0], half, round: shape === 'sphere' ? half : undefined },
    followsEye: isLevel,
    isAnimated: noise > 0 && isFlowing(values),
    transfer,
    scattering: { share: SCATTERED, anisotropy },
    fillsBody: true,
    shading: { shading: values.shading, specular: 0, specularPower: 1, selfShadow: 0 },
    cost: {
      fullStep,
      maxCoarsening: 2,
      leastSpacing: 2,
      featureSize: edge > 0 || isLevel ? 0.05 : 0,
      mostSamples: 8 + (isLevel ? 36 : 1.2 / fullStep),
    },
    bind(effect) {
      const { time, drift } = phase()
      mistUniforms.bind(effect, {
        color,
        time,
        frequency: frequency * unit,
        variation: noise,
        seed: octaveSeed(values.seed, 0),
        drift: scaled(drift, frequency),
        isBox: shape === 'box',
        edgeWidth: Math.max(edge * Math.min(...half), 1e-5),
        heightFalloff: heightFalloff * unit,
      })
      blendUniforms.bind(effect, { batchOpacity: 0, batchSteps: 1, stepGrowth: isLevel ? GROWTH : 0 })
    },
  }
}
