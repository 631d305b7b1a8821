/** The map's value for a key, which is made if there is none. */
export function entryOf<K, V>(
  map: Pick<Map<K, V>, 'get'> & { set(key: K, value: V): unknown },
  key: K,
  make: () => V,
): V {
  const known = map.get(key)
  if (known !== undefined) return known
  const made = make()
  map.set(key, made)
  return made
}

/** The items by key, in the order in which the keys first appear. */
export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>()
  for (const item of items) entryOf(groups, keyOf(item), () => []).push(item)
  return groups
}

/** Keeps the values that were used last: at least `size` of them, and at most twice that. */
export class RecentCache<K, V> {
  private readonly size: number
  private young = new Map<K, V>()
  private old = new Map<K, V>()

  constructor(size: number) {
    this.size = size
  }

  /** The value for a key, which is made if there is none. */
  get(key: K, make: () => V): V {
    const known = this.young.get(key)
    if (known !== undefined) return known
    const value = this.old.get(key) ?? make()
    if (this.young.size >= this.size) [this.old, this.young] = [this.young, new Map()]
    this.young.set(key, value)
    return value
  }
}

/** Calls `make` the first time only. */
export function once<T>(make: () => T): () => T {
  let made: { value: T } | undefined
  return () => {
    made ??= { value: make() }
    return made.value
  }
}
