import { onAbort } from './lifetime.js'

interface Entry<T> {
  key: unknown
  readonly value: T
  readonly life: AbortController
  users: number
}

/** Resources that entities share by key. */
export class Shared<K, T> {
  private readonly entries = new Map<K, Entry<T>>()
  private readonly unused = new Set<Entry<T>>()

  /** The resource for `key`, kept at least until `signal` aborts. `make` is given the resource's own signal. */
  get(key: K, signal: AbortSignal, make: (life: AbortSignal) => T): T {
    const entry = this.entries.get(key) ?? this.add(key, make)
    entry.users++
    this.unused.delete(entry)
    onAbort(signal, () => {
      if (--entry.users === 0) this.unused.add(entry)
    })
    return entry.value
  }

  has(key: K): boolean {
    return this.entries.has(key)
  }

  /** Files a resource under another key, if it has just one user and that key is free. */
  rename(from: K, to: K): boolean {
    const entry = this.entries.get(from)
    if (entry?.users !== 1 || this.entries.has(to)) return false
    this.entries.delete(from)
    this.entries.set(to, Object.assign(entry, { key: to }))
    return true
  }

  /** The next `get` makes the resource anew. Those who have the old one keep it. */
  forget(key: K): void {
    this.entries.delete(key)
  }

  /** Frees what nobody uses. Waiting for the end of a frame lets an entity that is replaced pass its resources on. */
  sweep(): void {
    for (const entry of this.unused) {
      const key = entry.key as K
      this.unused.delete(entry)
      if (this.entries.get(key) === entry) this.entries.delete(key)
      entry.life.abort()
    }
  }

  private add(key: K, make: (life: AbortSignal) => T): Entry<T> {
    const life = new AbortController()
    const entry = { key, value: make(life.signal), life, users: 0 }
    this.entries.set(key, entry)
    if (entry.value instanceof Promise) entry.value.catch(() => this.entries.get(key) === entry && this.forget(key))
    return entry
  }
}
