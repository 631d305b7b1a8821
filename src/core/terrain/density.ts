import {
  choice,
  direction,
  type Field,
  FieldError,
  type Fields,
  isObject,
  list,
  mismatch,
  number,
  perAxis,
  record,
  seed,
  type Vec3,
  vector,
} from '../schema.js'

/** A field over space, as JSON data: rock where it is positive, air where it is not. Build one with `densities`. */
export type Density =
  | { type: 'sphere'; center: Vec3; radius: number }
  | { type: 'capsule'; from: Vec3; to: Vec3; radius: number }
  | { type: 'plane'; normal: Vec3; offset: number }
  | { type: 'constant'; value: number }
  | { type: 'noise'; frequency: Vec3; amplitude: number; octaves: number; seed: number }
  | { type: 'sum'; of: Density[] }
  | { type: 'union'; of: Density[]; smoothness: number }
  | { type: 'intersection'; of: Density[]; smoothness: number }
  | { type: 'subtraction'; of: Density[]; smoothness: number }
  | { type: 'clamp'; of: Density; min: number; max: number }
  | { type: 'warp'; of: Density; frequency: Vec3; amplitude: Vec3; seed: number }
  | { type: 'repeat'; of: Density; period: Vec3 }

export type DensityOf<T extends Density['type']> = Extract<Density, { type: T }>

const MAX_DEPTH = 64
const MAX_NODES = 4096

function nodeFields(child: Field<Density>): Record<Density['type'], Fields> {
  const children = list(child, { min: 1, max: MAX_NODES })
  const combination = { of: children, smoothness: number(0, { min: 0 }) }
  const radius = number(undefined, { above: 0 })
  const frequency = perAxis(undefined, { min: 0 })
  return {
    sphere: { center: vector([0, 0, 0]), radius },
    capsule: { from: vector(), to: vector(), radius },
    plane: { normal: direction([0, 1, 0]), offset: number(0) },
    constant: { value: number() },
    noise: { frequency, amplitude: number(1), octaves: number(1, { whole: true, min: 1, max: 12 }), seed: seed() },
    sum: { of: children },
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
    depth--
    return node
  }
  return parse(root, rootPath)
}
