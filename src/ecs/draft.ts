import { isObject } from '../core/schema.js'

/**
 * A copy of a nested value that the game may change in place, and that says when it has been.
 * Freezing instead would not do: outside strict mode a write to a frozen object is ignored in silence.
 */
export class Draft {
  /** The proxy that the game is given. Writes through it, at any depth, call `onWrite`. */
  view: object
  /** The data behind `view`, which can be read and written without calling `onWrite`. */
  readonly value: object
  private readonly views = new WeakMap<object, object>()
  private readonly isText: boolean
  private readonly onWrite: () => void
  private readonly onStray: (key: string) => void

  /** With `isText`, the view's text is its JSON. `onStray` is called in place of a write to a list by a name that it does not have. */
  constructor(value: object, isText: boolean, onWrite: () => void, onStray: (key: string) => void) {
    this.isText = isText
    this.onWrite = onWrite
    this.onStray = onStray
    this.value = copyOf(value)
    this.view = this.watch(this.value)
  }

  /** Makes `view` another object, for whoever looks for changes by identity. The old one keeps working. */
  renew(): void {
    this.views.delete(this.value)
    this.view = this.watch(this.value)
  }

  /** Undoes the changes, keeping `view` usable for a game that holds on to it. */
  revert(to: object): void {
    if (Array.isArray(this.value)) this.value.length = 0
    else for (const key of Object.keys(this.value)) Reflect.deleteProperty(this.value, key)
    Object.assign(this.value, copyOf(to))
  }

  private watch(target: object): object {
    const known = this.views.get(target)
    if (known) return known
    const view = new Proxy(target, {
      get: (_, key) => {
        // This is the text that bitECS's serializers send.
        if (key === Symbol.toPrimitive && this.isText && target === this.value) return () => JSON.stringify(target)
        const entry = Reflect.get(target, indexOf(target, key))
        const isPlain = isObject(entry) && (Array.isArray(entry) || entry.constructor === Object)
        return isPlain && !Object.isFrozen(target) ? this.watch(entry) : entry
      },
      set: (_, name, entry) => {
        const key = indexOf(target, name)
        if (Array.isArray(target) && typeof key === 'string' && key !== 'length' && !/^\d+$/.test(key)) {
          this.onStray(key)
          return true
        }
        this.onWrite()
        return Reflect.set(target, key, entry)
      },
      deleteProperty: (_, key) => {
        this.onWrite()
        return Reflect.deleteProperty(target, key)
      },
    })
    this.views.set(target, view).set(view, view)
    return view
  }
}

function isTuple(value: object): value is number[] {
  return Array.isArray(value) && (value.length === 3 || value.length === 4) && typeof value[0] === 'number'
}

/** The parts of a vector or a colour go by their names too. */
function indexOf(target: object, key: string | symbol): string | symbol | number {
  const index = typeof key === 'string' && key.length === 1 ? Math.max('xyzw'.indexOf(key), 'rgb'.indexOf(key)) : -1
  return index >= 0 && isTuple(target) && index < target.length ? index : key
}

/** A copy of nested lists and plain objects. What else they hold, such as an image's pixels, is shared. */
export function copyOf<T>(value: T): T {
  if (Array.isArray(value)) return value.map(copyOf) as T
  if (!isObject(value) || value.constructor !== Object) return value
  return Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, copyOf(entry)])) as T
}
