import type { Effect } from '@babylonjs/core/Materials/effect.js'
import type { Texture } from '@babylonjs/core/Materials/Textures/texture.js'
import type { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import type { Phase } from '../../../core/flow.js'
import { isFlowing } from '../../../core/flow.js'
import { COARSEST_STEP, STEPS_PER_PIXEL } from '../../../core/hypertexture/bounds.js'
import type { HypertextureLook, HypertextureValues } from '../../../core/hypertexture/model.js'
import { isStraight } from '../../../core/hypertexture/model.js'
import type { ShapeSheet } from '../../../core/hypertexture/shapeFunction.js'
import { sweptExtentOf } from '../../../core/hypertexture/sweep.js'
import { idOf, signatureOf } from '../../../core/identity.js'
import { octaveSeed, SEED_MASK } from '../../../core/noise.js'
import { clamp } from '../../../core/scalar.js'
import type { Vec3 } from '../../../core/schema.js'
import type { Isosurface } from '../../../core/transfer.js'
import { add, scaled } from '../../../core/vector.js'
import { put4 } from '../../../gpu/instanceTable.js'
import type { ProceduralMaterial } from '../../../materials/procedural/proceduralMaterial.js'
import { placementUniforms } from '../../../materials/procedural/uniforms.js'
import { blendUniforms, isosurfaceUniforms } from '../../passes/march/uniforms.js'
import type { Bending } from '../bending/bending.js'
import { type Box, rounded } from '../bounds.js'
import type { ColorTexture } from '../colorTexture.js'
import { bindColorGrid } from '../colorTexture.js'
import type { Cost, Medium } from '../medium.js'
import { shadowSamplesOf } from '../shading/models.js'
import type { TransferTexture } from '../transferTexture.js'
import { mediumTable } from '../uniforms.js'
import type { CarvableBody } from './bodies.js'
import type { Carving } from './carving.js'
import { carvingOf, carvingUniformsOf } from './carving.js'
import { hypertexturePrograms } from './hypertexturePrograms.js'
import type { Skin } from './skin.js'
import { carvingUniforms, hypertextureUniforms } from './uniforms.js'

/** Pressing strands down makes their field up to this many times as steep. */
const BENT_SLOPE = 7

export interface HypertextureParts {
  /** Its lengths are in longest sides. */
  readonly values: HypertextureValues
  /** The length that its extinctions are given for, in longest sides. */
  readonly unit: number
  readonly body: CarvableBody
  readonly skin?: Skin
  readonly bending?: Bending
  /** The shape functions of the looks that show, one look after the other. */
  readonly sheet: ShapeSheet & { readonly texture: Texture }
  readonly transfer: TransferTexture
  /** The vector grid, or else any 3D texture. */
  readonly grid: Texture
  /** The model's own colours, or the procedural material, to take the colour from. */
  readonly colors?: ColorTexture
  readonly material?: { readonly procedural: ProceduralMaterial; readonly modelFromUnit: Matrix; readonly seed: number }
  phaseOf(look: HypertextureLook): Phase
}

export function hypertextureMedium(parts: HypertextureParts): Medium {
  const { values, unit, body, skin, bending, sheet, transfer, material, phaseOf } = parts
  const upright = carvingOf(values, sheet, transfer.table, unit)
  const carving = bending ? { ...upright, slope: BENT_SLOPE * upright.slope } : upright
  const { looks, isosurface, isCombed } = carving
  const isGeneral =
    looks.length > 1 ||
    Boolean(parts.colors || material) ||
    looks.some(({ look }) => !(isStraight(look) || isCombed) || look.speed !== 0 || phaseOf(look).time !== 0)
  const isAnimated = looks.some(({ look }) => isFlowing(look))
  const restingPhases = isAnimated ? undefined : looks.map(({ look }) => phaseOf(look))
  const packed = carvingUniforms.pack(carvingUniformsOf(carving, sheet)).slice()
  const geometry = geometryOf(body, skin, Math.max(-carving.shallowest, 0), unit)
  const textures = [sheet, transfer, parts.grid, parts.colors ?? sheet].map(idOf)
  const canSupersample = Boolean(isosurface) && !skin && !body.beams
  return {
    ...hypertexturePrograms({
      bodyShader: body.shader,
      bendingShader: bending?.shader,
      isSkinned: Boolean(skin),
      beams: body.beams,
      isOpaque: Boolean(isosurface),
      canSupersample,
      shading: carving.shading,
      isGeneral,
      isCombed,
      proceduralDefines: material?.procedural.defines,
    }),
    ...geometry,
    box: body.beams || skin || bending ? geometry.box : tightened(geometry.box, body, carving),
    isShadowless: body.isShadowless,
    rectInView: body.rectInView,
    beams: body.beams,
    holdings: [body, skin, parts.colors, material?.procedural],
    isosurface,
    transfer,
    shading: carving.shading,
    isAnimated: () => Boolean(isAnimated || bending?.isMoving || (material && isFlowing(material.procedural.values))),
    growth: body.beams ? values : undefined,
    // Flames have soft edges, and blending their frames would only smear them.
    jitter: values.antialias && (isosurface || !isAnimated) ? 'pixels' : 'none',
    canSupersample,
    cost: costOf(carving, Boolean(isosurface)),
    batchKey:
      skin || material || bending || body.beams
        ? undefined
        : [
            body.key,
            textures,
            isGeneral,
            signatureOf(packed),
            JSON.stringify(carving.shading),
            carving.hollowTint,
          ].join(),
    bind(effect, worldFromUnit, eyeFromWorld) {
      body.bind(effect)
      bending?.bind(effect, eyeFromWorld)
      effect.setTexture('shapeSheet', sheet.texture)
      carvingUniforms.bindPacked(effect, packed)
      bindMarching(effect, carving, body, isosurface)
      if (isGeneral) bindColors(effect, parts, worldFromUnit)
    },
    writeRow(floats, at) {
      const { offsets } = mediumTable
      for (let i = 0; i < looks.length; i++) {
        const { drift, time } = restingPhases?.[i] ?? phaseOf(looks[i].look)
        put4(floats, at + (i === 0 ? offsets.phase : offsets.morphPhase), drift[0], drift[1], drift[2], time)
      }
      floats[at + offsets.seed] = octaveSeed(values.seed, 0)
    },
  }
}

/** What bounds the matter of a body, when that can lie up to `margin` outside it. */
function geometryOf(
  body: CarvableBody,
  skin: Skin | undefined,
  margin: number,
  unit: number,
): Pick<Medium, 'sides' | 'box' | 'hull' | 'outline' | 'skin'> {
  const hull = margin > 0 || skin ? undefined : body.hull
  const outline = body.outline && !skin ? { boxes: body.outline, margin: margin + body.cell / 4 } : undefined
  const { center, half, round } = body.box
  const box = {
    center,
    half: half.map((part) => part && part + margin + (hull?.thickness === 0 ? 0 : body.cell / 2)) as Vec3,
    round: round && scaled(round, 1.002 + margin / Math.min(...round)),
  }
  return {
    sides: half.map((part) => (unit * part) / Math.max(...half, 1e-9)) as Vec3,
    box: outline ? rounded(box, outline) : box,
    hull,
    outline,
    skin: skin && { pose: skin, margin },
  }
}

/** Vectors that all lead one way, as a flame's do, leave most of the margin round a body empty. */
function tightened(loose: Box, { box: { center, half }, cell }: CarvableBody, { looks }: Carving): Box {
  const reach = half.map((part) => part + cell / 2) as Vec3
  const own = { min: add(center, reach, -1), max: add(center, reach) }
  const extents = looks.map(({ look, most }) => sweptExtentOf(look, most, own))
  const ends = center.map((_, axis) => [
    Math.min(...extents.map(({ min }) => min[axis])),
    Math.max(...extents.map(({ max }) => max[axis])),
  ])
  const tight = {
    center: ends.map(([min, max]) => (min + max) / 2) as Vec3,
    half: ends.map(([min, max]) => (max - min) / 2) as Vec3,
  }
  const volumeOf = ({ half: [x, y, z] }: Box): number => x * y * z
  // The loose box may have its corners cut off.
  return volumeOf(tight) < 0.5 * volumeOf(loose) ? tight : loose
}

function costOf({ shallowest, deepest, emptyDepth, fineStep, shading }: Carving, isOpaque: boolean): Cost {
  const shadowSamples = shadowSamplesOf(shading)
  return {
    fullStep: fineStep,
    // Layers that a shorter step would resolve have faded.
    usualStep: (pixelSize) => clamp(pixelSize / STEPS_PER_PIXEL, fineStep, COARSEST_STEP),
    maxCoarsening: isOpaque ? 1.5 : 2.5,
    leastSpacing: 1,
    featureSize: isOpaque || emptyDepth <= 0 ? 0 : 3 * fineStep,
    mostSamples: isOpaque
      ? 10 + (3 * (deepest - shallowest)) / fineStep + shadowSamples
      : (8 + 1.2 / fineStep) * (1 + shadowSamples / 2),
  }
}

function bindMarching(
  effect: Effect,
  carving: Carving,
  { cell, slope: bodySlope = 1 }: CarvableBody,
  isosurface: Isosurface | undefined,
): void {
  const { deepest, softness, slope, coarseStep, fineStep } = carving
  hypertextureUniforms.bind(effect, {
    ...carving,
    // The field rounds sharp edges off. With nothing carved, trusting the hull about what is inside brings them back.
    hullDepth: deepest === 0 ? Math.max(cell / 4, 1.01 * (isosurface?.level ?? 0) * softness) : -1,
    longestStep: coarseStep / fineStep,
    skipShare: 1 / bodySlope,
  })
  if (!isosurface)
    blendUniforms.bind(
      effect,
      carving.shading.scattering ? { batchOpacity: 0.2, batchSteps: 6 } : { batchOpacity: 0.12, batchSteps: 3 },
    )
  else
    isosurfaceUniforms.bind(effect, {
      ...isosurface,
      distancePerValue: softness,
      safeShare: 1 / (bodySlope * slope),
      longestStride: coarseStep / fineStep,
      tolerance: 0.15,
    })
}

function bindColors(effect: Effect, { grid, colors, material }: HypertextureParts, worldFromUnit: Matrix): void {
  effect.setTexture('vectorGrid', grid)
  bindColorGrid(effect, colors, grid)
  if (!material) return
  const { procedural, modelFromUnit, seed } = material
  const space = procedural.values.space === 'world' ? worldFromUnit : modelFromUnit
  placementUniforms.bind(effect, {
    textureFromLocal: space.multiply(procedural.textureFromModel),
    origin: [0, 0, 0],
    seed: seed & SEED_MASK,
  })
  procedural.bind(effect)
}
