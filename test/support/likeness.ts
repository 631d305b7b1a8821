import { expect } from 'vitest'

/** The RMS difference between pixels that are `dx` and `dy` apart. */
export function roughnessAt({ width, height, data }, dx, dy) {
  let [sum, count] = [0, 0]
  for (let y = 0; y < height - dy; y++) {
    for (let at = 4 * y * width, end = at + 4 * (width - dx); at < end; at += 4, count += 3)
      for (let k = 0; k < 3; k++) sum += (data[at + k] - data[at + k + 4 * (dy * width + dx)]) ** 2
  }
  return Math.sqrt(sum / count)
}

/** The mean gap between two images' sorted values is the area between their cumulative histograms. */
function sortedGap(images, channel) {
  const shares = new Float64Array(256)
  images.forEach(({ data }, i) => {
    for (let at = channel; at < data.length; at += 4) shares[data[at]] += (i ? -4 : 4) / data.length
  })
  let below = 0
  return shares.reduce((sum, share) => {
    below += share
    return sum + Math.abs(below)
  }, 0)
}

export function expectAlike(baked, example) {
  for (const channel of [0, 1, 2]) expect(sortedGap([baked, example], channel)).toBeLessThanOrEqual(4)
  for (const lag of [1, 2, 4, 8, 16].flatMap((length) => [
    [length, 0],
    [0, length],
  ]))
    expect(Math.abs(roughnessAt(baked, ...lag) / roughnessAt(example, ...lag) - 1), `at ${lag}`).toBeLessThanOrEqual(
      0.2,
    )
}
