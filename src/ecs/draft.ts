import { isObject } from '../core/schema.js'

/**
 * A copy of a nested value that the game may change in place, and that says when it has been.
 * Freezing instead would not do: outside strict mode a write to a frozen object is ignored in silence.
 */
export class Draft {
  /** The proxy that the game is given. Writes through it, at any depth, call `onWrite`. */
  readonly view: object
  /** The data behind `view`, which can be read and written without calling `onWrite`. */
  readonly value: object
  private readonly views = new WeakMap<object, object>()
  private readonly onWrite: () => void

  constructor(value: object, onWrite: () => void) {
    this.onWrite = onWrite
    this.value = copyOf(value)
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
        const entry = Reflect.get(target, key)
        const isPlain = isObject(entry) && (Array.isArray(entry) || entry.constructor === Object)
        return isPlain && !Object.isFrozen(target) ? this.watch(entry) : entry
      },
      set: (_, key, entry) => {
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

/** A copy of nested lists and plain objects. What else they hold, such as an image's pixels, is shared. */
export function copyOf<T>(value: T): T {
  if (Array.isArray(value)) return value.map(copyOf) as T
  if (!isObject(value) || value.constructor !== Object) return value
  return Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, copyOf(entry)])) as T
}
