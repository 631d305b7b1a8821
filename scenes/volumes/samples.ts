import type { Points, Volume } from 'mesoscape'
import { noise } from 'mesoscape'

/** A stone with a shell, a banded rind and crystals inside, as a scanner would see it. */
export function createGeode(side = 96): Volume {
  const data = new Uint8ClampedArray(side ** 3).map((_, i) => {
    const [x, y, z] = [i, i / side, i / side ** 2].map((part) => ((Math.floor(part) % side) + 0.5) / side - 0.5)
    const radius = Math.hypot(x, 1.15 * y, z) + 0.04 * noise(3 * x, 3 * y, 3 * z)
    if (radius > 0.48) return 0
    const matter = Math.min(
      40 * (0.45 - radius),
      28 * (radius - 0.27 + 0.13 * Math.abs(noise(8 * x, 8 * y, 8 * z, 1))),
      1,
    )
    return matter * (radius < 0.32 ? 240 : 150 + 45 * Math.sin(110 * radius))
  })
  return { dims: [side, side, side], spacing: [1, 1, 1], data }
}

/** A spiral of coloured points. */
export function createGalaxy(count = 6000): Points {
  const stars = Array.from({ length: count }, (_, i) => {
    const reach = (i / count) ** 1.3
    const [angle, scatter] = [
      7 * reach + (2 * Math.PI * (i % 3)) / 3,
      (axis: number): number => 0.25 * (0.5 + reach) * noise(1.37 * i, 0.5, 0.3, axis),
    ]
    return {
      position: [
        reach * Math.cos(angle) + scatter(0),
        0.4 * scatter(1) + 0.5 * reach * Math.sin(angle),
        reach * Math.sin(angle) + scatter(2),
      ],
      color: [1 - 0.7 * reach, 0.75 - 0.15 * reach, 0.4 + 0.6 * reach],
    }
  })
  return {
    positions: stars.flatMap(({ position }) => position),
    colors: stars.flatMap(({ color }) => color),
    radii: 0.016,
  }
}
