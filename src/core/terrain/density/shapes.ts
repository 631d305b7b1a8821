import { choice, type Vec3 } from '../../schema.js'
import { solidValuesOf, type Volume } from '../../volume/volume.js'
import { type Density, parseDensity } from './density.js'

type PerAxis = number | Vec3
interface Blending {
  /** The width of the rounded joint, in world units. The default, 0, leaves a crease. */
  smoothness?: number
}

function node(type: Density['type'], fields: object): Density {
  return parseDensity({ type, ...fields }, type)
}

export function sphere(options: { center?: Vec3; radius: number }): Density {
  return node('sphere', options)
}

export function capsule(options: { from: Vec3; to: Vec3; radius: number }): Density {
  return node('capsule', options)
}

/** Rock behind a plane that faces `normal` (up by default), `offset` from the origin. */
export function plane(options: { normal?: Vec3; offset?: number } = {}): Density {
  return node('plane', options)
}

export function constant(value: number): Density {
  return node('constant', { value })
}

/** Fractal noise within ±`amplitude`. `frequency` is in features per world unit; each octave doubles it. */
export function noise(options: { frequency: PerAxis; amplitude?: number; octaves?: number; seed?: number }): Density {
  return node('noise', options)
}

/** Like `noise`, but folded into sharp crests. */
export function ridged(options: { frequency: PerAxis; amplitude?: number; octaves?: number; seed?: number }): Density {
  return node('ridged', options)
}

/** Rounded lumps within ±`amplitude`. It takes about ten times as long as an octave of `noise`. */
export function cellular(options: { frequency: PerAxis; amplitude?: number; seed?: number }): Density {
  return node('cellular', options)
}

/** A cosine, with `frequency` in cycles per unit along each axis. Along y it makes shelves. */
export function wave(options: { frequency: Vec3; amplitude?: number }): Density {
  return node('wave', options)
}

/** A ring that lies flat. `tube` is the radius of its cross-section. */
export function torus(options: { center?: Vec3; radius: number; tube: number }): Density {
  return node('torus', options)
}

export function box(options: { center?: Vec3; size: PerAxis; rounding?: number }): Density {
  return node('box', options)
}

/** A round tube along a smooth curve through `points`. */
export function spline(options: { points: Vec3[]; radius: number }): Density {
  return node('spline', options)
}

/** Rock below a grid of heights, x fastest, that is centred on the origin. Beyond the grid its border runs on. */
export function heightMap(options: {
  width: number
  depth: number
  data: ArrayLike<number>
  spacing?: number
}): Density {
  return node('heightMap', options)
}

/** Rock where a volume is above `isoValue`, or a level set below it. It is centred on the origin, in its own spacing. */
export function grid({ dims, spacing, data }: Volume, options?: { isoValue?: number }): Density
export function grid(volume: Volume, options: { isoValue?: number } = {}): Density {
  const { dims, spacing, kind } = volume
  const level = kind === 'levelSet' ? { isoValue: 0 - (options.isoValue ?? 0) } : {}
  return node('grid', { dims, spacing, data: solidValuesOf(volume), ...options, ...level })
}

/** Scales, rotates and translates a density, as `Transform` does an entity. */
export function transform(of: Density, options: { position?: Vec3; rotation?: Vec3; scale?: PerAxis }): Density {
  return node('transform', { of, ...options })
}

/** Twists a density about the y axis, by `rate` radians per unit of height. */
export function twist(of: Density, options: { rate: number }): Density {
  return node('twist', { of, ...options })
}

/** Carves a passage through `points`. Nothing in `of` can block it. */
export function tunnel(
  of: Density,
  { smoothness = 1, ...path }: { points: Vec3[]; radius: number } & Blending,
): Density {
  return subtraction([of, spline(path)], { smoothness })
}

/** Carves a room with a level floor. */
export function room(
  of: Density,
  { smoothness = 1, ...shape }: { center: Vec3; size: PerAxis; rounding?: number } & Blending,
): Density {
  return subtraction([of, box({ rounding: 1, ...shape })], { smoothness })
}

/** Adds densities: a shape plus noise is that shape, roughened. */
export function sum(parts: Density[]): Density {
  return node('sum', { of: parts })
}

/** Multiplies densities. A number stands for a constant. */
export function product(parts: (Density | number)[]): Density {
  return node('product', { of: Array.isArray(parts) ? parts.map(densityOf) : parts })
}

export function abs(of: Density): Density {
  return node('abs', { of })
}

/** Passes a density through straight lines between `[input, output]` points. It is level beyond the first and the last. */
export function curve(of: Density, options: { points: number[][] }): Density {
  return node('curve', { of, ...options })
}

/** `positive` where `by` is positive, and `otherwise` elsewhere. They blend while `by` is within `smoothness` of 0. */
export function select(
  by: Density,
  positive: Density | number,
  otherwise: Density | number,
  options: Blending = {},
): Density {
  return node('select', { of: [by, positive, otherwise].map(densityOf), ...options })
}

/** A point's own x, y or z. */
export function coordinate(axis: 'x' | 'y' | 'z'): Density {
  const chosen = choice(['x', 'y', 'z']).parse(axis, 'axis')
  return plane({ normal: [...'xyz'].map((each) => (each === chosen ? -1 : 0)) as Vec3 })
}

function densityOf(part: Density | number): Density {
  return typeof part === 'number' ? constant(part) : part
}

export function union(parts: Density[], options: Blending = {}): Density {
  return node('union', { of: parts, ...options })
}

export function intersection(parts: Density[], options: Blending = {}): Density {
  return node('intersection', { of: parts, ...options })
}

/** The first part with the others carved out of it. */
export function subtraction(parts: Density[], options: Blending = {}): Density {
  return node('subtraction', { of: parts, ...options })
}

export function clamp(of: Density, options: { min: number; max: number }): Density {
  return node('clamp', { of, ...options })
}

/** Bends space with noise, by up to `amplitude` world units along each axis. */
export function warp(of: Density, options: { frequency: PerAxis; amplitude: PerAxis; seed?: number }): Density {
  return node('warp', { of, ...options })
}

/** Repeats the part that lies within half a `period` of the origin. A period of 0 leaves that axis alone. */
export function repeat(of: Density, options: { period: PerAxis }): Density {
  return node('repeat', { of, ...options })
}
