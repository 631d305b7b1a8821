import type { Effect } from '@babylonjs/core/Materials/effect.js'
import type { Texture } from '@babylonjs/core/Materials/Textures/texture.js'
import type { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import { isFlowing, type Phase } from '../../../core/flow.js'
import { boundsOf, fadeLayers } from '../../../core/hypertexture/bounds.js'
import {
  type HypertextureLook,
  type HypertextureValues,
  isStraight,
  looksOf,
  MAX_LAYERS,
} from '../../../core/hypertexture/model.js'
import type { ShapeSheet } from '../../../core/hypertexture/shapeFunction.js'
import { VECTOR_FIELDS, type VectorField } from '../../../core/hypertexture/vectorField.js'
import { octaveSeed } from '../../../core/noise.js'
import type { Vec3 } from '../../../core/schema.js'
import { findIsosurface, isVisibleBetween } from '../../../core/transfer.js'
import { normalized, scaled } from '../../../core/vector.js'
import type { TransferTexture } from '../../../gpu/textures.js'
import type { ProceduralMaterial } from '../../../materials/procedural/proceduralMaterial.js'
import { coatFilesOf } from '../../../materials/procedural/proceduralUniforms.js'
import { pixelSizeOf } from '../../passes/march/marchUniforms.js'
import type { Tile } from '../../view/tiles.js'
import type { Vec4 } from '../../view/view.js'
import { type Family, type Medium, rounded, SELF_SHADOW_SAMPLES, type Variant } from '../medium.js'
import type { CarvableBody, ColorTexture } from './bodies.js'
import type { Skin } from './skin.js'

/** Each tier costs more where a feature is not used, so a hypertexture takes the first that has all it needs. */
const TIERS = { plain: [], shadowed: ['SHADOWED'], general: ['SHADOWED', 'GENERAL'] }

const families = new Map<string, Family>()

/** With a procedural, whose shader depends on its kind, a family has only the last tier. */
function familyOf({ body, skin, dressing }: HypertextureParts): Family {
  const coatDefines = dressing?.procedural.defines.filter((define) => !/UV|WORLD|BUMP/.test(define))
  const extra = [...(skin ? ['SKINNED'] : []), ...(coatDefines ? ['COATED', ...coatDefines] : [])]
  const name = [body.file, ...extra].join('-')
  const tiers = Object.entries(TIERS).slice(coatDefines ? -1 : 0)
  const variantsOf = ([tier, defines]: [string, string[]]): [string, Variant][] => {
    const general =
      tier === 'general'
        ? ['noise4', 'vectors', ...(coatDefines ? ['coatUniforms', ...coatFilesOf(coatDefines)] : [])]
        : []
    const files = ['noise', ...general, body.file, 'layers', 'hypertexture']
    const common = ['LIT', 'BODIED', ...defines, ...extra]
    return [
      [`solid-${tier}`, { loop: 'marchSolid', files, defines: [...common, 'SOLID'] }],
      [`blend-${tier}`, { loop: 'marchBlend', files, defines: common }],
    ]
  }
  if (!families.has(name)) families.set(name, { name, variants: Object.fromEntries(tiers.flatMap(variantsOf)) })
  return families.get(name) as Family
}

export interface HypertextureParts {
  readonly values: HypertextureValues
  readonly body: CarvableBody
  readonly skin?: Skin
  /** The shape functions of the looks that show, one look after the other. */
  readonly sheet: ShapeSheet & { readonly texture: Texture }
  readonly transfer: TransferTexture
  /** The vector grid, or else any 3D texture. */
  readonly grid: Texture
  readonly paint?: ColorTexture
  /** The material to take the colour from. */
  readonly dressing?: { readonly procedural: ProceduralMaterial; readonly modelFromUnit: Matrix; readonly seed: number }
  phaseOf(look: HypertextureLook): Phase
}

const [layerUniforms, lookUniforms] = [2 * MAX_LAYERS * 8, 2 * 20].map((length) => new Float32Array(length))

export function hypertextureMedium(parts: HypertextureParts): Medium {
  const { values, body, skin, sheet, transfer } = parts
  let firstRow = 0
  const looks = looksOf(values).map(([look, share]) => {
    const rows = sheet.rows.slice(firstRow, firstRow + look.layers.length)
    firstRow += rows.length
    return { look, share, rows, ...boundsOf(look, rows) }
  })
  const mean = (of: (each: (typeof looks)[number]) => number): number =>
    looks.reduce((sum, each) => sum + each.share * of(each), 0)
  const softness = mean(({ look }) => look.softness)
  // The depths in the body between which the carved surface lies.
  const shallowest = mean(({ look, least, most }) => (isStraight(look) ? least : -outreach(look) * most) - look.swell)
  const deepest = mean(({ look, most }) => most - look.swell)
  const clearDepth = isVisibleBetween(transfer.table, 0, 0)
    ? Math.min(shallowest, 0)
    : shallowest + transfer.table.onset * softness
  const margin = Math.max(-shallowest, 0)
  const isosurface = findIsosurface(transfer.table, softness)
  const fineStep = Math.min(...looks.map((each) => each.fineStep))
  const coarseStep = Math.min(...looks.map((each) => each.coarseStep))
  const { slope: bodySlope = 1 } = body
  const slope = bodySlope * mean((each) => each.slope * (isStraight(each.look) ? 1 : 2))
  const isGeneral =
    looks.length > 1 ||
    parts.paint ||
    parts.dressing ||
    looks.some(({ look }) => !isStraight(look) || look.speed !== 0 || parts.phaseOf(look).time !== 0)
  const shading = { ...looks[Number(looks.length > 1 && values.morph > 0.5)].look }
  for (const name of ['specular', 'specularPower', 'selfShadow'] as const)
    shading[name] = mean(({ look }) => look[name])
  const shadowSamples = shading.selfShadow > 0 ? 2 * SELF_SHADOW_SAMPLES : 0
  const hull = margin > 0 || skin ? undefined : body.hull
  const outline = body.outline && !skin ? { boxes: body.outline, margin: margin + body.cell / 4 } : undefined
  const { center, half, round } = body.box
  const box = {
    center,
    half: half.map((part) => part && part + margin + (hull?.trust === 0 ? 0 : body.cell / 2)) as Vec3,
    round: round && scaled(round, 1.002 + margin / Math.min(...round)),
  }

  return {
    family: familyOf(parts),
    variantFor: (hasShadows) =>
      `${isosurface ? 'solid' : 'blend'}-${isGeneral ? 'general' : hasShadows ? 'shadowed' : 'plain'}`,
    sides: body.box.half.map((part) => part / Math.max(...body.box.half, 1e-9)) as Vec3,
    box: outline ? rounded(box, outline) : box,
    hull,
    outline,
    skin: skin && { pose: skin, margin },
    isosurface,
    transfer,
    shading,
    isAnimated:
      looks.some(({ look }) => isFlowing(look)) || (parts.dressing && isFlowing(parts.dressing.procedural.values)),
    cost: {
      fullStep: fineStep,
      maxCoarsening: isosurface ? 1.5 : 2.5,
      leastSpacing: 1,
      featureSize: isosurface || clearDepth <= 0 ? 0 : 3 * fineStep,
      mostSamples: isosurface
        ? 10 + (3 * (deepest - shallowest)) / fineStep + shadowSamples
        : (8 + 1.2 / fineStep) * (1 + shadowSamples / 2),
    },
    bind(effect, tile, view) {
      body.bind(effect)
      bindLooks(effect, parts, looks, tile.coarsening * pixelSizeOf(view, tile))
      effect.setFloat4('carving', shallowest, deepest, clearDepth, softness)
      // The field rounds sharp edges off. With nothing carved, the hull's word that a point is inside brings them back.
      effect.setFloat(
        'hullDepth',
        deepest === 0 ? Math.max(body.cell / 4, 1.01 * (isosurface?.level ?? 0) * softness) : -1,
      )
      effect.setFloat('leapShare', 1 / bodySlope)
      effect.setFloat3('hollowTint', ...([0, 1, 2].map((i) => mean(({ look }) => look.hollowTint[i])) as Vec3))
      effect.setFloat3('isosurface', isosurface?.level ?? 0, softness, 1 / slope)
      effect.setFloat('longestStride', (coarseStep * tile.step) / fineStep)
      effect.setFloat2('homing', coarseStep / fineStep, 0.15)
      effect.setFloat3('gathering', 0.12, 3, 0)
      if (isGeneral) bindColors(effect, parts, tile)
    },
  }
}

/** The share of a move that can be inward, and so bring matter out of the body. */
function outreach({ vectors, perturbation }: HypertextureLook): number {
  return vectors.type === 'nearest' && perturbation < 0.4 ? 0 : 1
}

function bindLooks(
  effect: Effect,
  { values, sheet, phaseOf }: HypertextureParts,
  looks: readonly { look: HypertextureLook; share: number; rows: ShapeSheet['rows'] }[],
  pixelSize: number,
): void {
  let end = 0
  looks.forEach(({ look, share, rows }, i) => {
    const { kept, even } = fadeLayers(look.layers, rows, pixelSize)
    const { time, drift } = phaseOf(look)
    const first = end
    for (const { index, amplitude } of kept) {
      const [{ frequency, r, combine }, { first: row, count }] = [look.layers[index], rows[index]]
      const place = [(row + 0.5) / sheet.height, (count - 1) / sheet.height]
      layerUniforms.set(
        [amplitude, frequency, r, octaveSeed(values.seed, index), ...place, Number(combine === 'blend')],
        8 * end++,
      )
    }
    const style = [look.swell, look.softness, time, VECTOR_FIELDS.indexOf(look.vectors.type)]
    const bending = [look.perturbation, look.perturbationFrequency, octaveSeed(values.seed, MAX_LAYERS)]
    lookUniforms.set([first, end, share, even, ...style, ...drift, 0, ...settingsOf(look.vectors), ...bending], 20 * i)
  })
  effect.setTexture('shapeSheet', sheet.texture)
  effect.setFloatArray4('layers', layerUniforms)
  effect.setFloatArray4('looks', lookUniforms)
  effect.setInt('lookCount', looks.length)
}

function settingsOf(field: VectorField): Vec4 {
  if (field.type === 'constant') return [...normalized(field.direction), 0]
  if (field.type === 'swirl') return [...normalized(field.axis), field.twist]
  return field.type === 'radial' ? [...field.center, 0] : [0, 0, 0, 0]
}

function bindColors(effect: Effect, { grid, paint, dressing }: HypertextureParts, { proxy }: Tile): void {
  effect.setTexture('vectorGrid', grid)
  effect.setTexture('colorGrid', paint?.texture ?? grid)
  effect.setFloat4('colorSource', ...(paint?.scale ?? ([0, 0, 0] as const)), Number(Boolean(paint)))
  if (!dressing) return
  const { procedural, modelFromUnit, seed } = dressing
  effect.setMatrix(
    'coatFromUnit',
    (procedural.values.space === 'world' ? proxy.mesh.getWorldMatrix() : modelFromUnit).multiply(
      procedural.textureFromModel,
    ),
  )
  effect.setFloat('coatSeed', octaveSeed(seed, 0))
  effect.setFloatArray4('procedural', procedural.bind(effect))
}
