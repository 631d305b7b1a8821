export type Vec3 = [x: number, y: number, z: number]
/** Red, green and blue as they show on screen, like the colours of Babylon's `StandardMaterial`. */
export type Color = [r: number, g: number, b: number]

/** One value's type, default and check. */
export interface Field<T> extends Limits {
  /** Selects the field's control in the panel, and its type in docs/reference.md. */
  readonly kind: string
  readonly options?: readonly string[]
  /** A record's fields, a list's entry, or each kind of a variant. */
  readonly fields?: Fields
  readonly item?: Field<unknown>
  readonly variants?: Record<string, Fields>
  /** For a field that may be `null`: the value that the panel starts from when the field is switched on. */
  readonly suggested?: unknown
  readonly isOptional?: boolean
  /** The value when none is given. A field without one is required. */
  readonly initial?: T
  /** Set where the value is a large or live object that is kept as given, not copied. */
  readonly byReference?: boolean
  /** Returns a private copy of `value` in its normal form, or throws a `FieldError` about `path`. */
  parse(value: unknown, path: string): T
}

export type Fields = Record<string, Field<unknown>>
export type ValuesOf<F extends Fields> = { [K in keyof F]: NonNullable<F[K]> extends Field<infer T> ? T : never }

export class FieldError extends Error {
  override name = 'FieldError'
  readonly path: string

  constructor(path: string, problem: string, options?: ErrorOptions) {
    super(`${path} ${problem}`, options)
    this.path = path
  }
}

export function mismatch(path: string, expected: string, value: unknown): FieldError {
  return new FieldError(path, `must be ${expected}, got ${describe(value)}`)
}

function describe(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 60))
  if (Array.isArray(value)) return `a list of ${value.length}`
  if (ArrayBuffer.isView(value) && 'length' in value) return `a typed array of ${value.length}`
  if (value instanceof Promise) return 'a Promise (await it first)'
  if (typeof value === 'function') return 'a function'
  return isObject(value) ? 'an object' : String(value)
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null
}

export interface Limits {
  readonly min?: number
  readonly above?: number
  readonly max?: number
  readonly whole?: boolean
}

export function parseNumber(value: unknown, path: string, { min, above, max, whole }: Limits = {}): number {
  if (typeof value !== 'number' || !Number.isFinite(value)) throw mismatch(path, 'a finite number', value)
  if (whole && !Number.isInteger(value)) throw mismatch(path, 'a whole number', value)
  if (min !== undefined && value < min) throw mismatch(path, `at least ${min}`, value)
  if (above !== undefined && value <= above) throw mismatch(path, `above ${above}`, value)
  if (max !== undefined && value > max) throw mismatch(path, `at most ${max}`, value)
  return value
}

export function number(initial?: number, limits: Limits = {}): Field<number> {
  return { kind: 'number', ...limits, initial, parse: (value, path) => parseNumber(value, path, limits) }
}

export function flag(initial: boolean): Field<boolean> {
  return {
    kind: 'flag',
    initial,
    parse(value, path) {
      if (typeof value !== 'boolean') throw mismatch(path, 'true or false', value)
      return value
    },
  }
}

export function text(): Field<string> {
  return {
    kind: 'text',
    parse(value, path) {
      if (typeof value !== 'string') throw mismatch(path, 'a string', value)
      return value
    },
  }
}

export function seed(): Field<number> {
  return number(0, { whole: true })
}

export function choice<const T extends string>(options: readonly T[], initial?: NoInfer<T>): Field<T> {
  return {
    kind: 'choice',
    options,
    initial,
    parse(value, path) {
      if (options.includes(value as T)) return value as T
      throw mismatch(path, `one of ${options.map((option) => `'${option}'`).join(', ')}`, value)
    },
  }
}

/** Reads `[1, 2, 3]`, a typed array, or an object with the given keys, such as a `Vector3` or `Color3`. */
export function parseTuple(value: unknown, path: string, keys: string, limits?: Limits): number[] {
  const names = [...keys]
  if (!isObject(value) || !(value.length === names.length || names.every((name) => name in value))) {
    throw mismatch(path, `[${names.join(', ')}]`, value)
  }
  return names.map((name, i) => parseNumber(value['length' in value && i in value ? i : name], `${path}[${i}]`, limits))
}

export function vector(initial?: Vec3, limits?: Limits): Field<Vec3> {
  return { kind: 'vector', ...limits, initial, parse: (value, path) => parseTuple(value, path, 'xyz', limits) as Vec3 }
}

/** A vector that also takes one number for all three axes. */
export function perAxis(initial?: Vec3, limits?: Limits): Field<Vec3> {
  const axes = vector(initial, limits)
  return {
    ...axes,
    parse(value, path) {
      if (typeof value !== 'number') return axes.parse(value, path)
      const all = parseNumber(value, path, limits)
      return [all, all, all]
    },
  }
}

export function direction(initial?: Vec3): Field<Vec3> {
  return {
    kind: 'vector',
    initial,
    parse(value, path) {
      const parsed = parseTuple(value, path, 'xyz') as Vec3
      if (Math.hypot(...parsed) === 0) throw new FieldError(path, 'must not be [0, 0, 0], which points nowhere')
      return parsed
    },
  }
}

export function color(initial?: Color): Field<Color> {
  return {
    kind: 'color',
    initial,
    parse: (value, path) => parseTuple(value, path, 'rgb', { min: 0, max: 1000 }) as Color,
  }
}

/** `null`, the default, leaves the choice to Mesoscape. */
export function automatic<T>(field: Field<T>): Field<T | null> {
  return {
    ...field,
    isOptional: true,
    suggested: field.initial,
    initial: null,
    parse: (value, path) => (value === null ? null : field.parse(value, path)),
  }
}

export function list<T>(item: Field<T>, length: { min: number; max: number }, initial?: T[]): Field<T[]> {
  return {
    kind: 'list',
    item,
    ...length,
    initial,
    parse(value, path) {
      if (!Array.isArray(value) || value.length < length.min || value.length > length.max) {
        throw mismatch(path, `a list of ${length.min} to ${length.max}`, value)
      }
      return Array.from(value, (entry, i) => item.parse(entry, `${path}[${i}]`))
    },
  }
}

/** Numbers in a list or a typed array, kept as a list. */
export function numbers(limits: Limits, most: number): Field<number[]> {
  return {
    kind: 'data',
    parse(value, path) {
      if (!(Array.isArray(value) || ArrayBuffer.isView(value)) || !((value as number[]).length <= most)) {
        throw mismatch(path, `a list or typed array of up to ${most} numbers`, value)
      }
      const entries = Array.from(value as number[])
      const hasLimits = Object.keys(limits).length > 0
      // A path for each of millions of good entries would take seconds.
      for (let i = 0; i < entries.length; i++)
        if (hasLimits || !Number.isFinite(entries[i])) parseNumber(entries[i], `${path}[${i}]`, limits)
      return entries
    },
  }
}

/** A field with a further check of its whole value. */
export function checked<T>(field: Field<T>, check: (value: T, path: string) => void): Field<T> {
  return {
    ...field,
    parse(value, path) {
      const parsed = field.parse(value, path)
      check(parsed, path)
      return parsed
    },
  }
}

export type VariantOf<V extends Record<string, Fields>> = { [K in keyof V]: { type: K } & ValuesOf<V[K]> }[keyof V]

/** One of several kinds of record, told apart by `type`. The name of a kind alone stands for its defaults. */
export function variant<V extends Record<string, Fields>>(
  variants: V,
  initial?: keyof V & string,
): Field<VariantOf<V>> {
  const type = choice(Object.keys(variants))
  function parse(value: unknown, path: string): VariantOf<V> {
    const given = typeof value === 'string' ? { type: value } : value
    if (!isObject(given))
      throw mismatch(path, `an object whose type is one of ${Object.keys(variants).join(', ')}`, value)
    return record({ type, ...variants[type.parse(given.type, `${path}.type`)] }).parse(given, path) as VariantOf<V>
  }
  return { kind: 'variant', variants, initial: initial ? parse(initial, 'initial') : undefined, parse }
}

/** Checks the fields that `value` has. One that is `undefined` counts as left out. */
export function parseSome<F extends Fields>(fields: F, value: unknown, path: string): Partial<ValuesOf<F>> {
  if (!isObject(value) || Array.isArray(value) || value instanceof Promise) {
    throw mismatch(path || 'the data', 'an object of fields', value)
  }
  const parsed: Record<string, unknown> = {}
  for (const [name, entry] of Object.entries(value)) {
    const entryPath = path ? `${path}.${name}` : name
    if (!Object.hasOwn(fields, name)) {
      throw new FieldError(entryPath, `is not a field; the fields are ${Object.keys(fields).join(', ')}`)
    }
    if (entry !== undefined) parsed[name] = fields[name].parse(entry, entryPath)
  }
  return parsed as Partial<ValuesOf<F>>
}

export function record<F extends Fields>(fields: F): Field<ValuesOf<F>> {
  return {
    kind: 'record',
    fields,
    parse(value, path) {
      const given = parseSome(fields, value, path)
      const parsed: Record<string, unknown> = {}
      for (const [name, field] of Object.entries(fields)) {
        parsed[name] = name in given ? given[name] : structuredClone(field.initial)
        if (parsed[name] === undefined) throw new FieldError(`${path}.${name}`, 'is missing')
      }
      return parsed as ValuesOf<F>
    },
  }
}
