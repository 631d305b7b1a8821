import type { Vec3, Volume } from 'mesoscape'
import { noise } from 'mesoscape'

const SIDE = 48

/** A plume that rises and curls, by semi-Lagrangian advection along a steady flow (Jos Stam, 1999). */
export function createSmoke(): { volume: Volume; step(): void } {
  const cellOf = (i: number): Vec3 => [i % SIDE, Math.floor(i / SIDE) % SIDE, Math.floor(i / SIDE ** 2)]
  const upstreamCells = Uint32Array.from({ length: SIDE ** 3 }, (_, i) => {
    const cell = cellOf(i)
    const [x, y, z] = cell.map((part, axis) => {
      const flow =
        Number(axis === 1) +
        (cell[1] / 12) * noise(cell[0] / 14, cell[1] / 14, cell[2] / 14, axis) +
        (axis === 1 ? 0 : (part - SIDE / 2) / 25)
      return Math.min(Math.max(Math.round(part - flow), 1), SIDE - 2)
    })
    return (z * SIDE + y) * SIDE + x
  })
  // Each cell's weight for the blur below, whose taps sum to 10. It falls towards the walls, so smoke fades before
  // them.
  const decayWeights = new Float32Array(SIDE ** 3).map((_, i) =>
    Math.min(
      0.099,
      0.125 -
        0.065 *
          Math.hypot(
            ...cellOf(i).map((part, axis) => (axis === 1 ? Math.max(part / SIDE - 0.5, 0) : part / SIDE - 0.5)),
          ) *
          1.4,
    ),
  )
  const [data, last] = [new Float32Array(SIDE ** 3), new Float32Array(SIDE ** 3)]
  let time = 0
  function step(): void {
    last.set(data)
    time += 0.12
    for (let i = 0; i < data.length; i++) {
      const at = upstreamCells[i]
      data[i] =
        decayWeights[i] *
        (4 * last[at] +
          last[at - 1] +
          last[at + 1] +
          last[at - SIDE] +
          last[at + SIDE] +
          last[at - SIDE ** 2] +
          last[at + SIDE ** 2])
    }
    for (let z = 0; z < SIDE; z++) {
      for (let x = 0; x < SIDE; x++) {
        const gap = Math.hypot(x - SIDE / 2 - 3 * Math.cos(time), z - SIDE / 2 - 3 * Math.sin(1.3 * time))
        data[(z * SIDE + 1) * SIDE + x] = data[(z * SIDE + 2) * SIDE + x] = Math.max(1 - gap / 6, 0)
      }
    }
  }
  for (let i = 0; i < 50; i++) step()
  return { volume: { dims: [SIDE, SIDE, SIDE], spacing: [1, 1, 1], data }, step }
}

export const smokeTransfer = [
  { value: 0.02, color: [0.6, 0.65, 0.75], extinction: 0 },
  { value: 0.25, color: [0.9, 0.88, 0.85], extinction: 30 },
  { value: 0.7, color: [1, 0.5, 0.12], extinction: 90, emission: 1 },
]
