import { cellKey, scramble } from '../../noise.js'
import { mix } from '../../scalar.js'
import type { Vec3 } from '../../schema.js'

/** Each call gives the next number of a seeded sequence, from `min` (0) up to `max` (1). */
export type Random = (min?: number, max?: number) => number

/** What a sequence decides. Each has its own, so that no decision shifts another. The order is part of the seed. */
const PURPOSES = ['column', 'parent', 'void', 'link', 'route', 'room', 'lobes', 'pool', 'formations', 'biome'] as const

export function randomFor(seed: number, purpose: (typeof PURPOSES)[number], [i, j, k]: Vec3, variant = 0): Random {
  let state = scramble(
    scramble(cellKey(i, j, k, seed)) + Math.imul(16 * variant + PURPOSES.indexOf(purpose), 0x632be5ab),
  )
  return (min = 0, max = 1) => {
    state = (state + 0x9e3779b9) | 0
    return mix(min, max, (scramble(scramble(state)) >>> 0) / 2 ** 32)
  }
}

/** One of the items, in proportion to their weights; or the first, if all weigh nothing. */
export function pickWeighted<T>(items: readonly T[], weightOf: (item: T) => number, random: Random): T {
  let rest = random() * items.reduce((sum, item) => sum + weightOf(item), 0)
  for (const item of items) {
    rest -= weightOf(item)
    if (rest < 0) return item
  }
  return items[0]
}
