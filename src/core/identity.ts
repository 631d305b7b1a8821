const ids = new WeakMap<object, number>()
let nextId = 0

/** A number that stands for an object in a key. */
export function idOf(object: object): number {
  if (!ids.has(object)) ids.set(object, nextId++)
  return ids.get(object) as number
}

/** A 53-bit hash of some floats, by which two lists can be compared at once. */
export function signatureOf(...lists: Float32Array[]): number {
  let [low, high] = [0x811c9dc5, 0x9e3779b9]
  for (const { buffer, byteOffset, length } of lists) {
    for (const bits of new Uint32Array(buffer, byteOffset, length)) {
      low = Math.imul(low ^ bits ^ (low >>> 15), 0x85ebca6b)
      high = Math.imul(high ^ bits ^ (high >>> 13), 0xc2b2ae35)
    }
  }
  return (high >>> 11) * 2 ** 32 + (low >>> 0)
}
