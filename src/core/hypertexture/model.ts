// Hypertextures, after Guillaume Gilet's thesis (2009), equations 7.3 to 7.6:
// “Ajout de détails visuels complexes en temps réel pour la synthèse d'images”.

import { noise, noise4, octaveSeed } from '../noise.js'
import { clamp } from '../scalar.js'
import {
  automatic,
  choice,
  color,
  flag,
  list,
  number,
  record,
  seed,
  type ValuesOf,
  type Vec3,
  vector,
} from '../schema.js'
import { fiberFields, modelFields, phongFields, settings } from '../shading.js'
import { transferField } from '../transfer.js'
import { add, length, normalized, scaled } from '../vector.js'
import { bendingFields } from './bending.js'
import { type BodyAt, bodyField } from './body.js'
import { compileShapeFunction, shapeFunctionField } from './shapeFunction.js'
import { pullAt, vectorField } from './vectorField.js'

export const MAX_LAYERS = 8
/** Brings the noise's gradient, which serves as a random vector, to a length of about 1. */
export const GRADIENT_SCALE = 0.6

const layerFields = {
  /** How deep the layer carves where its shape function is 1. */
  amplitude: number(0.08, { min: 0, max: 1 }),
  /** Features per longest side. Raising it makes them smaller. */
  frequency: number(8, { above: 0, max: 1024 }),
  /** At 0 the noise is solid and makes cavities. At 1 it is read at the end of the vector and makes columns, like fur. */
  r: number(0, { min: 0, max: 1 }),
  /** How much is carved: a curve of `[noise, carve]` points, or a `{ width, height, data }` table of noise × density. */
  shape: shapeFunctionField(),
  /** With `'blend'`, the later layers carve only as far as this one does, so its bumps stay smooth. */
  combine: choice(['sum', 'blend'], 'sum'),
}
const layer = record(layerFields)

const lookModelFields = { ...modelFields, ...fiberFields }

/** The fields of a look: those that a preset sets, and that a morph interpolates. */
export const lookFields = {
  /** The noises that carve the body. None leaves it as it is. */
  layers: list(layer, { min: 0, max: MAX_LAYERS }, [layer.parse({}, 'layer')]),
  /** The vector field that displaces points: `'nearest'`, `'constant'`, `'radial'`, `'swirl'` or `'grid'`. */
  vectors: vectorField,
  /** How far noise bends the vectors, as a share of their length. It curls fur. */
  perturbation: number(0, { min: 0, max: 4 }),
  /** Features of the perturbation's noise per longest side. */
  perturbationFrequency: number(4, { above: 0, max: 1024 }),
  /** How far the body is grown before it is carved. It keeps thin parts from being carved away. */
  swell: number(0, { min: 0, max: 0.5 }),
  /** The depth over which density rises from 0 at the surface to 1. */
  softness: number(0.1, { min: 0.0001, max: 1 }),
  /** Colour, extinction and emission by density. */
  transfer: transferField([
    { value: 0, color: [0.75, 0.7, 0.62], extinction: 0 },
    { value: 0.02, color: [0.75, 0.7, 0.62], extinction: 2000 },
  ]),
  ...phongFields,
  // A look may leave these out.
  ...(lookModelFields as Partial<typeof lookModelFields>),
  /** Multiplies the shaded colour at the bottom of a hollow, and fades out towards its rim. */
  hollowTint: color([0.4, 0.4, 0.4]),

  /** About how many times per second the noise evolves into a new pattern. */
  speed: number(0, { min: -100, max: 100 }),
  /** How the noise moves through the body, per second. */
  drift: vector([0, 0, 0], { min: -100, max: 100 }),
}

export const hypertextureFields = {
  /** What is carved: `'model'` (the entity's Model, or else a ball), `'sphere'`, `'ellipsoid'`, `'box'` or `'splats'`. */
  body: bodyField,
  ...lookFields,
  ...lookModelFields,
  /** The world length that its lengths, frequencies and extinctions refer to. `null` is the body's longest side. */
  unit: automatic(number(1, { above: 0 })),
  /** Where the colour comes from: `transfer`, the model's own textures, or the entity's ProceduralMaterial. */
  colorFrom: choice(['transfer', 'texture', 'material'], 'transfer'),
  /** Another look, such as a preset, to morph to. */
  morphTarget: automatic(record(lookFields)),
  /** The blend from this look, at 0, to `morphTarget`, at 1. */
  morph: number(0, { min: 0, max: 1 }),
  /** Picks other noise with the same look. */
  seed: seed(),
  /** Leans the layers, such as fur or grass, with wind, gravity and motion, and parts them round spheres. */
  bending: settings(bendingFields),
  /** Whether a camera's frames are blended, each with its rays elsewhere in their pixels. */
  antialias: flag(true),
}

export type HypertextureLayer = ValuesOf<typeof layerFields>
export type HypertextureLook = ValuesOf<typeof lookFields>
export type HypertextureValues = ValuesOf<typeof hypertextureFields>

/** The one or two looks that contribute at the current `morph`, each with its weight. */
export function looksOf(values: HypertextureValues): [look: HypertextureLook, share: number][] {
  const { morphTarget, morph } = values
  if (!morphTarget || morph === 0) return [[values, 1]]
  return morph === 1
    ? [[morphTarget, 1]]
    : [
        [values, 1 - morph],
        [morphTarget, morph],
      ]
}

/**
 * The density at a point and a time in seconds. It is not clamped to 0–1: the transfer function is flat beyond that.
 */
export function compileHypertexture(
  values: HypertextureValues,
  body: BodyAt,
): (point: Vec3, seconds?: number) => number {
  const looks = looksOf(values).map(([look, share]) => ({ depthAt: compileLook(look, values.seed, body), look, share }))
  const softness = looks.reduce((sum, { look, share }) => sum + share * look.softness, 0)
  return (point, seconds = 0) =>
    looks.reduce((sum, { depthAt, share }) => sum + share * depthAt(point, seconds), 0) / softness
}

/** The distance inside the carved surface. */
function compileLook(
  look: HypertextureLook,
  seedNumber: number,
  body: BodyAt,
): (point: Vec3, seconds: number) => number {
  const shapes = look.layers.map(({ shape }) => compileShapeFunction(shape))
  return (point, seconds) => {
    const here = body(point)
    const depth = here.depth + look.swell
    const density = clamp(depth / look.softness, 0, 1)
    const drifted = add(point, look.drift, -seconds)
    let { direction, offset } = pullAt(look.vectors, point, { ...here, depth })
    if (look.perturbation > 0) {
      const gradient: Vec3 = [0, 0, 0]
      noise(...scaled(drifted, look.perturbationFrequency), octaveSeed(seedNumber, MAX_LAYERS), gradient)
      offset = add(offset, gradient, GRADIENT_SCALE * look.perturbation * length(offset))
      direction = normalized(add(direction, gradient, GRADIENT_SCALE * look.perturbation))
    }

    let [carved, gate] = [0, 1]
    look.layers.forEach(({ amplitude, frequency, r, combine }, i) => {
      const value = noise4(
        ...scaled(add(drifted, offset, r), frequency),
        seconds * look.speed,
        octaveSeed(seedNumber, i),
      )
      const share = shapes[i]((1 + value) / 2, density)
      carved += gate * amplitude * share
      if (combine === 'blend') gate *= share
    })
    // Moving towards the nearest surface lowers the depth by just the distance moved, so the body is read only once.
    return isStraight(look) ? depth - carved : body(add(point, direction, carved)).depth + look.swell
  }
}

/** Whether points move straight towards the nearest surface, so that no matter lies outside the swollen body. */
export function isStraight({ vectors, perturbation }: HypertextureLook): boolean {
  return vectors.type === 'nearest' && perturbation === 0
}

/** Whether its vectors can point inward, which brings matter out of the body. */
export function canBulge({ vectors, perturbation }: HypertextureLook): boolean {
  return vectors.type !== 'nearest' || perturbation >= 0.4
}
