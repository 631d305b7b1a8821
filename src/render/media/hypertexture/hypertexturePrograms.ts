import type { Shading } from '../../../core/shading.js'
import type { ProgramSource } from '../../../gpu/programs.js'
import type { ShaderId } from '../../../gpu/shaderModule.js'
import blendLoop from '../../passes/march/blend.glsl'
import isosurfaceLoop from '../../passes/march/isosurface.glsl'
import marchVertex from '../../passes/march/march.vertex.glsl'
import type { Medium } from '../medium.js'
import { withModel } from '../shading/models.js'
import hypertextureShader from './hypertexture.glsl'
import skinVertex from './skin.vertex.glsl'

/** Each tier costs more where its features are not used, so a hypertexture takes the first that has all it needs. */
const TIERS = { plain: [], shadowed: ['SHADOWED'], general: ['SHADOWED', 'GENERAL'] }

/** The defines of a procedural material that mean something only on a mesh. */
const MESH_ONLY = /UV|WORLD|BUMP|SCREEN_GRADIENT/

export interface HypertextureFeatures {
  readonly bodyShader: ShaderId
  readonly bendingShader?: ShaderId
  readonly isSkinned: boolean
  /** Set where it grows on ground. */
  readonly beams?: Medium['beams']
  readonly isOpaque: boolean
  readonly canSupersample: boolean
  readonly shading: Shading
  /** Set for a morph, vectors that vary, noise that changes with time, or colours from elsewhere. */
  readonly isGeneral: boolean
  readonly isCombed: boolean
  /** Those of the procedural material that it takes its colour from. */
  readonly proceduralDefines?: Readonly<Record<string, boolean>>
}

export function hypertexturePrograms(features: HypertextureFeatures): Pick<Medium, 'program' | 'shadowedProgram'> {
  const { bodyShader, bendingShader, isSkinned, beams, isOpaque, shading, isGeneral, proceduralDefines } = features
  const procedural = Object.keys(proceduralDefines ?? {}).filter(
    (name) => proceduralDefines?.[name] && !MESH_ONLY.test(name),
  )
  const common = [
    'LIT',
    'HAS_BODY',
    ...(shading.shading === 'none' ? ['UNSHADED'] : []),
    ...(features.canSupersample ? ['SUPERSAMPLED'] : []),
    ...(isSkinned ? ['SKINNED'] : []),
    ...(bendingShader ? ['BENDING'] : []),
    ...(beams ? ['ON_GROUND'] : []),
    ...(features.isCombed && !isGeneral ? ['COMBED'] : []),
    ...(proceduralDefines ? ['PROCEDURAL_COLOR'] : []),
  ]
  const programOf = (tier: keyof typeof TIERS): ProgramSource =>
    withModel(
      {
        vertex: isSkinned ? skinVertex : (beams?.binVertex ?? marchVertex),
        fragment: [
          bodyShader,
          ...(bendingShader ? [bendingShader] : []),
          hypertextureShader,
          isOpaque ? isosurfaceLoop : blendLoop,
        ],
        defines: [...common, ...procedural, ...TIERS[tier], ...(isOpaque ? ['ISOSURFACE'] : [])],
      },
      shading,
    )
  const shadowedProgram = programOf(isGeneral ? 'general' : 'shadowed')
  return { program: isGeneral || shading.selfShadow > 0 ? shadowedProgram : programOf('plain'), shadowedProgram }
}
