import {
  checked,
  choice,
  direction,
  type Field,
  FieldError,
  type Fields,
  isObject,
  list,
  mismatch,
  number,
  numbers,
  perAxis,
  record,
  seed,
  text,
  type Vec3,
  vector,
} from '../../schema.js'
import { type CavernsValues, cavernsFields, planOf } from '../caverns/options.js'

/** A field over space, as JSON data: rock where it is positive, air where it is not. Build one with `densities`. */
export type Density =
  | { type: 'sphere'; center: Vec3; radius: number }
  | { type: 'capsule'; from: Vec3; to: Vec3; radius: number }
  | { type: 'plane'; normal: Vec3; offset: number }
  | { type: 'constant'; value: number }
  | { type: 'noise'; frequency: Vec3; amplitude: number; octaves: number; seed: number }
  | { type: 'ridged'; frequency: Vec3; amplitude: number; octaves: number; seed: number }
  | { type: 'cellular'; frequency: Vec3; amplitude: number; seed: number }
  | { type: 'wave'; frequency: Vec3; amplitude: number }
  | { type: 'torus'; center: Vec3; radius: number; tube: number }
  | { type: 'box'; center: Vec3; size: Vec3; rounding: number }
  | { type: 'spline'; points: Vec3[]; radius: number }
  | { type: 'heightMap'; width: number; depth: number; spacing: number; data: number[] }
  | { type: 'grid'; dims: Vec3; spacing: Vec3; isoValue: number; data: number[] }
  | { type: 'transform'; of: Density; position: Vec3; rotation: Vec3; scale: Vec3 }
  | { type: 'twist'; of: Density; rate: number }
  | { type: 'sum'; of: Density[] }
  | { type: 'union'; of: Density[]; smoothness: number }
  | { type: 'intersection'; of: Density[]; smoothness: number }
  | { type: 'subtraction'; of: Density[]; smoothness: number }
  | { type: 'clamp'; of: Density; min: number; max: number }
  | { type: 'warp'; of: Density; frequency: Vec3; amplitude: Vec3; seed: number }
  | { type: 'distanceGrid'; min: Vec3; dims: Vec3; spacing: number; data: string }
  | { type: 'product'; of: Density[] }
  | { type: 'abs'; of: Density }
  | { type: 'curve'; of: Density; points: number[][] }
  | { type: 'select'; of: Density[]; smoothness: number }
  | CavernsDensity
  | { type: 'repeat'; of: Density; period: Vec3 }

export interface CavernsDensity extends CavernsValues {
  type: 'caverns'
}

export type DensityOf<T extends Density['type']> = Extract<Density, { type: T }>

const MAX_DEPTH = 64
const MAX_NODES = 4096
/** A height map of 4097², or a grid of 257³. */
const MAX_SAMPLES = 257 ** 3

function nodeFields(child: Field<Density>): Record<Density['type'], Fields> {
  const children = list(child, { min: 1, max: MAX_NODES })
  const combination = { of: children, smoothness: number(0, { min: 0 }) }
  const curve = checked(list(list(number(), { min: 2, max: 2 }), { min: 2, max: 256 }), (points, path) => {
    const i = points.findIndex(([input], at) => at > 0 && input <= points[at - 1][0])
    if (i > 0) throw mismatch(`${path}[${i}][0]`, `above ${points[i - 1][0]}, since inputs must rise`, points[i][0])
  })
  const radius = number(undefined, { above: 0 })
  const frequency = perAxis(undefined, { min: 0 })
  const fractal = {
    frequency,
    amplitude: number(1),
    octaves: number(1, { whole: true, min: 1, max: 12 }),
    seed: seed(),
  }
  const [center, side, data] = [vector([0, 0, 0]), number(undefined, { whole: true, min: 1 }), numbers({}, MAX_SAMPLES)]
  return {
    caverns: cavernsFields,
    ridged: fractal,
    cellular: { frequency, amplitude: number(1), seed: seed() },
    wave: { frequency: vector(), amplitude: number(1) },
    torus: { center, radius, tube: radius },
    box: { center, size: perAxis(undefined, { above: 0 }), rounding: number(0, { min: 0 }) },
    spline: { points: list(vector(), { min: 2, max: 256 }), radius },
    heightMap: { width: side, depth: side, spacing: number(1, { above: 0 }), data },
    grid: {
      dims: vector(undefined, { whole: true, min: 1 }),
      spacing: perAxis([1, 1, 1], { above: 0 }),
      isoValue: number(0),
      data,
    },
    transform: { of: child, position: center, rotation: vector([0, 0, 0]), scale: perAxis([1, 1, 1], { above: 0 }) },
    distanceGrid: {
      min: vector(),
      dims: vector(undefined, { whole: true, min: 2, max: 256 }),
      spacing: radius,
      data: text(),
    },
    twist: { of: child, rate: number() },
    sphere: { center, radius },
    capsule: { from: vector(), to: vector(), radius },
    plane: { normal: direction([0, 1, 0]), offset: number(0) },
    constant: { value: number() },
    noise: fractal,
    sum: { of: children },
    product: { of: children },
    abs: { of: child },
    curve: { of: child, points: curve },
    select: { ...combination, of: list(child, { min: 3, max: 3 }) },
    union: combination,
    intersection: combination,
    subtraction: combination,
    clamp: { of: child, min: number(), max: number() },
    warp: { of: child, frequency, amplitude: perAxis(), seed: seed() },
    repeat: { of: child, period: perAxis(undefined, { min: 0 }) },
  }
}

/** Checks a density and returns a copy with its defaults filled in. */
export function parseDensity(root: unknown, rootPath: string): Density {
  let depth = 0
  let nodes = 0
  const fields = nodeFields({ kind: 'data', parse })
  const type = choice(Object.keys(fields) as Density['type'][])

  function parse(value: unknown, path: string): Density {
    if (!isObject(value)) throw mismatch(path, 'a density, such as densities.caves({ seed: 1 })', value)
    if (++nodes > MAX_NODES) throw new FieldError(rootPath, `has more than ${MAX_NODES} parts`)
    if (++depth > MAX_DEPTH) throw new FieldError(rootPath, `is nested more than ${MAX_DEPTH} deep, or contains itself`)
    const node = record({ type, ...fields[type.parse(value.type, `${path}.type`)] }).parse(value, path) as Density
    if (node.type === 'clamp' && node.max < node.min) throw mismatch(`${path}.max`, `at least ${node.min}`, node.max)
    if (node.type === 'caverns') planOf(node, path)
    if (node.type === 'distanceGrid') {
      const count = node.dims[0] * node.dims[1] * node.dims[2]
      if (node.data.length !== 4 * Math.ceil(count / 3) || /[^A-Za-z\d+/=]/.test(node.data))
        throw new FieldError(`${path}.data`, `must be the base64 of ${node.dims.join(' × ')} bytes`)
    } else if ('data' in node) {
      const sides = node.type === 'grid' ? node.dims : [node.width, node.depth]
      if (node.data.length !== sides.reduce((product, size) => product * size))
        throw new FieldError(`${path}.data`, `must hold ${sides.join(' × ')} values, got ${node.data.length}`)
    }
    depth--
    return node
  }
  return parse(root, rootPath)
}

export function densityField(initial?: Density): Field<Density> {
  return { kind: 'density', initial, parse: parseDensity }
}
