import { imageSourceField } from '../image.js'
import {
  automatic,
  checked,
  choice,
  type Field,
  FieldError,
  isObject,
  mismatch,
  number,
  numbers,
  record,
  seed,
  type ValuesOf,
  vector,
} from '../schema.js'
import { finishFields } from './colormap.js'
import { particlesField } from './particles.js'
import { SOLID_PATTERNS, solidFields } from './solidTexture.js'
import { spectrumField } from './spectrum.js'
import { tilingFields } from './tiling.js'

const IDENTITY = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]

const placement: Field<number[]> = {
  kind: 'matrix',
  initial: IDENTITY,
  parse(value, path) {
    const parts = numbers({}, 16).parse(isObject(value) && 'm' in value ? value.m : value, path)
    if (parts.length !== 16) throw mismatch(path, 'a Matrix or its 16 numbers', value)
    if ([3, 7, 11, 15].some((i) => parts[i] !== IDENTITY[i]))
      throw new FieldError(path, 'must have 0, 0, 0 and 1 at places 3, 7, 11 and 15; its translation goes at 12 to 14')
    return parts
  },
}

export const proceduralMaterialFields = {
  /** Noise alone (agate), layers along x (marble), rings round z (wood), or shells; or a `spectrum`; or an `image`, repeated or tiled without repeats. */
  pattern: choice([...SOLID_PATTERNS, 'fitted', 'image', 'tiled'], 'gradient'),
  /** Units of texture space per unit of the model. Raising it makes the whole texture finer. */
  scale: number(1, { above: 0 }),
  /** The texture's own matrix, in Babylon's order. It acts after `scale`. */
  placement,
  /** Whether the texture moves with the mesh, or stands still in the world. */
  space: choice(['object', 'world'], 'object'),
  /** How a fitted texture or an image is laid on a mesh. An image has no `'solid'` form, and is then triplanar. */
  mapping: choice(['triplanar', 'uv', 'solid'], 'triplanar'),
  ...solidFields,
  /** What `fitTexture` has found, for the `'fitted'` pattern. */
  spectrum: automatic(spectrumField),
  /** A URL or RGBA pixels, one unit wide. In the pattern `'image'` the noise shifts it by `noiseAmplitude`. */
  image: automatic(imageSourceField),
  ...tilingFields,
  /** Layers of sprites that are scattered over the pattern, lowest first. */
  particles: particlesField,
  ...finishFields,
  /** How steep the noise looks as relief. 0 leaves the surface smooth, and 1 is about a 45° slope. */
  bump: number(0, { min: 0, max: 10 }),
  /** About how many times per second the noise evolves into a new pattern. */
  speed: number(0, { min: -100, max: 100 }),
  /** How the noise moves through texture space, per second. */
  drift: vector([0, 0, 0], { min: -100, max: 100 }),
  /** Picks other noise with the same look. */
  seed: seed(),
}

export type ProceduralMaterialValues = ValuesOf<typeof proceduralMaterialFields>

export const materialField = checked(record(proceduralMaterialFields), checkMaterial)

export function showsImage({ pattern }: Pick<ProceduralMaterialValues, 'pattern'>): boolean {
  return pattern === 'image' || pattern === 'tiled'
}

export function checkMaterial(values: ProceduralMaterialValues, path = ''): void {
  const needed = showsImage(values) ? 'image' : values.pattern === 'fitted' ? 'spectrum' : undefined
  if (needed && !values[needed])
    throw new FieldError(
      path ? `${path}.${needed}` : needed,
      `is missing, and the '${values.pattern}' pattern needs it`,
    )
}

/** The matrix from a model's space to texture space. */
export function textureMatrixOf({ scale, placement: matrix }: ProceduralMaterialValues): number[] {
  return matrix.map((part, i) => (i < 12 ? part * scale : part))
}
