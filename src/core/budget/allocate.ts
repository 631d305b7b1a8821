import { clamp } from '../scalar.js'

/** What one medium in one view asks of the budget. Its quality is the share of `cost` that it gets. */
export interface Demand {
  /** Its samples at full quality. */
  readonly cost: number
  /** How much its errors matter. */
  readonly weight: number
  readonly least: number
  readonly most: number
  /** Set where a little less than full quality looks much worse than full quality. */
  readonly isBrittle?: boolean
}

/** Brittle demands are made whole only while that leaves this share of the budget to the rest. */
const LEFT_OVER = 0.25

/** The qualities that spend at most `budget` with the least error. If even the least do not fit, those are given. */
export function allocate(demands: readonly Demand[], budget: number): number[] {
  const shares = spread(demands, budget)
  const firm = [...demands]
  let left = (1 - LEFT_OVER) * budget - demands.reduce((sum, { cost, least }) => sum + cost * least, 0)
  for (const i of [...shares.keys()].sort((a, b) => shares[b] - shares[a])) {
    const { isBrittle, cost, least, most } = demands[i]
    if (!isBrittle || shares[i] < 0.5 || cost * (most - least) > left) continue
    left -= cost * (most - least)
    firm[i] = { ...demands[i], least: most }
  }
  return spread(firm, budget)
}

/** Minimises the sum of weight / quality. By Lagrange, each is a common level times √(weight / cost), within its limits. */
function spread(demands: readonly Demand[], budget: number): number[] {
  const rates = demands.map(({ weight, cost }) => Math.sqrt(weight / Math.max(cost, 1e-9)))
  const qualityAt = (level: number, i: number): number => clamp(level * rates[i], demands[i].least, demands[i].most)
  const spentAt = (level: number): number => demands.reduce((sum, { cost }, i) => sum + cost * qualityAt(level, i), 0)
  if (demands.reduce((sum, { cost, most }) => sum + cost * most, 0) <= budget) return demands.map(({ most }) => most)
  let [low, high] = [-60, 60]
  for (let round = 0; round < 24; round++) {
    const middle = (low + high) / 2
    if (spentAt(2 ** middle) <= budget) low = middle
    else high = middle
  }
  return demands.map((_, i) => qualityAt(2 ** low, i))
}
