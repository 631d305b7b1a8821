// Hypertextures with shape transfer functions, after Guillaume Gilet's thesis (2009), equations 7.3 to 7.5.
// Lengths are in longest sides of the shape. hypertexture.glsl and hypertexture.wgsl are the same model.
import { noise, octaveSeed } from '../noise.js'
import { clamp, toHalf } from '../scalar.js'
import { list, number, record, seed, type ValuesOf, type Vec3 } from '../schema.js'
import { shadingFields } from '../shading.js'
import { transferField } from '../transfer.js'
import { compileShapeCurve, shapeCurveField } from './shapeCurve.js'

export const MAX_LAYERS = 8
export const SHAPE_TABLE_WIDTH = 256

const layerFields = {
  /** How deep the layer carves where its shape curve is 1. */
  amplitude: number(0.08, { min: 0, max: 1 }),
  /** Features per longest side. Raising it makes them smaller. */
  frequency: number(8, { above: 0, max: 1024 }),
  /** At 0 the noise is solid and makes cavities. At 1 it is read on the surface and makes columns, like fur. */
  r: number(0, { min: 0, max: 1 }),
  /** How much is carved at each value of the noise. */
  shape: shapeCurveField(),
}
const layer = record(layerFields)

export const hypertextureFields = {
  /** The noises that carve the shape. None leaves it as it is. */
  layers: list(layer, { min: 0, max: MAX_LAYERS }, [layer.parse({}, 'layer')]),
  /** The depth over which density rises from 0 at the carved surface to 1. */
  softness: number(0.1, { above: 0, max: 1 }),
  /** Colour and extinction by density. */
  transfer: transferField([
    { value: 0, color: [0.75, 0.7, 0.62], extinction: 0 },
    { value: 0.02, color: [0.75, 0.7, 0.62], extinction: 2000 },
  ]),
  ...shadingFields,
  /** How much darker the bottom of a carved hollow is lit than its rim. */
  occlusion: number(0.6, { min: 0, max: 1 }),
  /** Picks other noise with the same look. */
  seed: seed(),
}

export type HypertextureLayer = ValuesOf<typeof layerFields>
export type HypertextureValues = ValuesOf<typeof hypertextureFields>

/** The undeformed shape at a point: the distance inside its surface, and the direction to the nearest of it. */
export type Shape = (point: Vec3) => { depth: number; outward: Vec3 }

/**
 * The density at a point. Equation 7.3 moves the point by k towards the nearest surface and reads the shape's
 * density there. That move lowers its depth by exactly k, so the shape is read only once.
 */
export function compileHypertexture(values: HypertextureValues, shape: Shape): (point: Vec3) => number {
  const curves = values.layers.map((each) => compileShapeCurve(each.shape))
  return (point) => {
    const { depth, outward } = shape(point)
    let carved = 0
    values.layers.forEach(({ amplitude, frequency, r }, i) => {
      const [x, y, z] = point.map((part, axis) => (part + r * depth * outward[axis]) * frequency)
      carved += amplitude * curves[i]((1 + noise(x, y, z, octaveSeed(values.seed, i))) / 2)
    })
    return clamp((depth - carved) / values.softness, 0, 1)
  }
}

/** The least and the most that the layers can carve together. */
export function carvingRange(layers: readonly HypertextureLayer[]): [least: number, most: number] {
  const total = (pick: (...values: number[]) => number): number =>
    layers.reduce((sum, { amplitude, shape }) => sum + amplitude * pick(...shape.map(([, carve]) => carve)), 0)
  return [total(Math.min), total(Math.max)]
}

/** Half floats, a row per layer: the shape curve and its slope. */
export function createShapeTable(layers: readonly HypertextureLayer[]): Uint16Array {
  const texels = new Uint16Array(SHAPE_TABLE_WIDTH * MAX_LAYERS * 2)
  const spacing = 1 / (SHAPE_TABLE_WIDTH - 1)
  layers.forEach(({ shape }, row) => {
    const curve = compileShapeCurve(shape)
    for (let i = 0; i < SHAPE_TABLE_WIDTH; i++) {
      const slope = (curve((i + 0.5) * spacing) - curve((i - 0.5) * spacing)) / spacing
      texels.set([toHalf(curve(i * spacing)), toHalf(slope)], (row * SHAPE_TABLE_WIDTH + i) * 2)
    }
  })
  return texels
}
