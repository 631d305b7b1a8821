import type { LookBounds } from '../../../core/hypertexture/bounds.js'
import { boundsOf, fadingLayersOf } from '../../../core/hypertexture/bounds.js'
import type { HypertextureLook, HypertextureValues } from '../../../core/hypertexture/model.js'
import { canBulge, isStraight, looksOf } from '../../../core/hypertexture/model.js'
import { reliefOf } from '../../../core/hypertexture/relief.js'
import type { ShapeSheet } from '../../../core/hypertexture/shapeFunction.js'
import type { VectorField } from '../../../core/hypertexture/vectorField.js'
import { VECTOR_FIELDS } from '../../../core/hypertexture/vectorField.js'
import type { Vec3 } from '../../../core/schema.js'
import { mixShadings, type Shading, shadingFor } from '../../../core/shading.js'
import type { Isosurface, TransferTable } from '../../../core/transfer.js'
import { findIsosurface, isVisibleBetween } from '../../../core/transfer.js'
import { normalized } from '../../../core/vector.js'
import type { Vec4 } from '../../../gpu/rect.js'
import type { UniformValues } from '../../../gpu/uniformBlock.js'
import type { carvingUniforms, NoiseLayer } from './uniforms.js'

/** One look of a hypertexture, with its weight in a morph and its shape functions' rows in the sheet. */
export interface WeightedLook extends LookBounds {
  readonly look: HypertextureLook
  readonly share: number
  readonly rows: ShapeSheet['rows']
  /** The indices of its layers that carve and can fade, from fine to coarse. */
  readonly fading: readonly number[]
}

/** What the marcher can rely on about a hypertexture's looks together. A depth is a distance inside the body. */
export interface Carving {
  readonly looks: readonly WeightedLook[]
  /** The depths between which the carved surface lies. */
  readonly shallowest: number
  readonly deepest: number
  /** The depth at which the tallest strands end. */
  readonly tipDepth: number
  /** The depth above which there is no visible matter. */
  readonly emptyDepth: number
  /** Set for one look whose vectors all lead one way. */
  readonly isCombed: boolean
  /** On ground, how far below `emptyDepth` it stays empty: combed growth is the ground swept along, and cannot bulge. */
  readonly sweptDepth: number
  readonly softness: number
  /** The most that the carved depth changes per unit moved, on an exact distance field. */
  readonly slope: number
  /** The steps that resolve the finest and the coarsest layer. */
  readonly fineStep: number
  readonly coarseStep: number
  /** The highest frequency of the layers that can fade. */
  readonly finestFrequency: number
  /** Set where it is opaque. */
  readonly isosurface?: Isosurface
  readonly shading: Shading
  readonly hollowTint: Vec3
}

export function carvingOf(
  values: HypertextureValues,
  sheet: ShapeSheet,
  transfer: TransferTable,
  unit: number,
): Carving {
  let firstRow = 0
  const looks = looksOf(values).map(([look, share]) => {
    const rows = sheet.rows.slice(firstRow, firstRow + look.layers.length)
    firstRow += rows.length
    const fading = fadingLayersOf(look.layers, rows).filter((index) => look.layers[index].amplitude > 0)
    return { look, share, rows, fading, ...boundsOf(look, rows, unit) }
  })
  const mean = (of: (each: WeightedLook) => number): number =>
    looks.reduce((sum, each) => sum + each.share * of(each), 0)
  const softness = mean(({ look }) => look.softness)
  const shallowest = mean(
    ({ look, least, most }) => (isStraight(look) ? least : canBulge(look) ? -most : 0) - look.swell,
  )
  const isosurface = findIsosurface(transfer, softness / unit)
  const last = looks[looks.length - 1]
  const isCombed = looks.length === 1 && last.look.vectors.type === 'constant' && last.look.perturbation === 0
  const fillsShell = isVisibleBetween(transfer, 0, 0)
  return {
    looks,
    isCombed,
    sweptDepth: isCombed && !fillsShell ? last.most + last.least : 0,
    isosurface,
    softness,
    shallowest,
    deepest: mean(({ look, most }) => most - look.swell),
    tipDepth: mean(({ look, least }) => least - look.swell),
    emptyDepth: fillsShell ? Math.min(shallowest, 0) : shallowest + transfer.onset * softness,
    slope: mean(({ look, slope }) => slope * (isStraight(look) ? 1 : 2)),
    fineStep: Math.min(...looks.map(({ fineStep }) => fineStep)),
    coarseStep: Math.min(...looks.map(({ coarseStep }) => coarseStep)),
    finestFrequency: Math.max(...looks.map(({ look, fading }) => look.layers[fading[0]]?.frequency ?? 0)),
    shading: shadingFor(Boolean(isosurface), mixShadings(looks[0].look, last.look, last.share)),
    hollowTint: [0, 1, 2].map((channel) => mean(({ look }) => look.hollowTint[channel])) as Vec3,
  }
}

/** The uniforms of carving.glsl. */
export function carvingUniformsOf({ looks }: Carving, sheet: ShapeSheet): UniformValues<typeof carvingUniforms> {
  const layers: UniformValues<typeof NoiseLayer>[] = []
  return {
    layers,
    lookCount: looks.length,
    looks: looks.map(({ look, share, rows, fading }) => {
      const firstLayer = layers.length
      const steady = [...look.layers.keys()].filter((index) => !fading.includes(index))
      for (const index of [...steady, ...fading.toReversed()]) {
        const [{ amplitude, frequency, r, combine }, { first, count }] = [look.layers[index], rows[index]]
        if (amplitude === 0 && fadingLayersOf(look.layers, rows).includes(index)) continue
        layers.push({
          ...{ amplitude, frequency, r },
          ...reliefOf(look.layers[index], rows[index], sheet),
          seed: index,
          fadeFrequency: fading.includes(index) ? frequency : 0,
          sheetRow: (first + 0.5) / sheet.height,
          sheetSpan: (count - 1) / sheet.height,
          gatesLater: combine === 'blend',
        })
      }
      const { swell, softness, perturbation, perturbationFrequency } = look
      return {
        ...{ share, swell, softness, perturbation, perturbationFrequency, firstLayer },
        endLayer: layers.length,
        vectors: VECTOR_FIELDS.indexOf(look.vectors.type),
        vectorSettings: settingsOf(look.vectors),
      }
    }),
  }
}

function settingsOf(field: VectorField): Vec4 {
  if (field.type === 'constant') return [...normalized(field.direction), 0]
  if (field.type === 'swirl') return [...normalized(field.axis), field.twist]
  return field.type === 'radial' ? [...field.center, 0] : [0, 0, 0, 0]
}
