export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1]

/** The median milliseconds of each contestant. They take turns, so that a busy machine slows them all alike. */
export async function race(contestants, { rounds = 9, warmUps = 2 } = {}) {
  const times = Object.fromEntries(Object.keys(contestants).map((name) => [name, []]))
  for (let round = -warmUps; round < rounds; round++) {
    for (const [name, run] of Object.entries(contestants)) {
      const start = performance.now()
      await run(Math.max(round, 0))
      if (round >= 0) times[name].push(performance.now() - start)
    }
  }
  return Object.fromEntries(Object.entries(times).map(([name, each]) => [name, median(each)]))
}

export const round = (value) => Number(value.toPrecision(3))

/** A figure, and whether it meets its target. */
export function against(value, unit, { atLeast, atMost } = {}) {
  const figure = `${round(value)}${unit}`
  if (atLeast) return `${figure} [at least ${atLeast}: ${value >= atLeast ? 'met' : 'MISSED'}]`
  if (atMost !== undefined) return `${figure} [at most ${atMost}: ${value <= atMost ? 'met' : 'MISSED'}]`
  return figure
}

export function speedUp(title, ours, peerName, peer, atLeast) {
  return `${title}: ${round(ours)} ms, ${peerName} ${round(peer)} ms, ${against(peer / ours, '×', { atLeast })}`
}
