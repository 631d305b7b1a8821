import { noise, type Volume } from 'mesoscape'

/** Three strands of smoke that twist round each other as they rise. Its values are 0–255. */
export function createWisp(width = 64): Volume {
  const height = 2 * width
  const data = new Uint8ClampedArray(width * height * width).map((_, i) => {
    const x = ((i % width) + 0.5) / width - 0.5
    const y = (Math.floor(i / width) % height) / height
    const z = (Math.floor(i / width / height) + 0.5) / width - 0.5
    const swell = Math.sin(Math.PI * y ** 1.3)
    const radius = Math.hypot(x, z)
    if (radius > 0.14 + 0.35 * swell) return 0
    const drift = (seed: number): number =>
      0.06 * noise(3 * x, 5 * y, 3 * z, seed) + 0.025 * noise(9 * x, 12 * y, 9 * z, seed)
    const [u, v] = [x + swell * drift(1), z + swell * drift(2)]
    const glow = [0, 1, 2].map((strand) => {
      const angle = 7 * y + (strand * 2 * Math.PI) / 3
      const distance = Math.hypot(u - 0.24 * swell * Math.cos(angle), v - 0.24 * swell * Math.sin(angle))
      return 1 - distance / (0.06 + 0.13 * y)
    })
    return 280 * Math.max(...glow, 0) * Math.min(12 * y, 1) * (1 - y ** 2)
  })
  return { dims: [width, height, width], spacing: [1, 1, 1], data }
}

export const wispTransfer = [
  { value: 4, color: [0.25, 0.2, 0.9], extinction: 0 },
  { value: 60, color: [0.1, 0.5, 1], extinction: 9 },
  { value: 140, color: [0.3, 0.95, 1], extinction: 36 },
  { value: 220, color: [1.2, 1.3, 1.3], extinction: 140 },
]
