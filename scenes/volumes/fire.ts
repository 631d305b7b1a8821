import type { Vec3, Volume } from 'mesoscape'
import { noise } from 'mesoscape'

const DIMS: Vec3 = [36, 60, 36]

/** A loop of frames of a fire and its smoke, as a simulation would export them. */
export function createFire(frameCount = 12): Volume[] {
  return Array.from({ length: frameCount }, (_, frame) => {
    const [data, temperature] = [0, 1].map(() => new Float32Array(DIMS[0] * DIMS[1] * DIMS[2]))
    for (let i = 0; i < data.length; i++) {
      const [x, z] = [i % DIMS[0], Math.floor(i / (DIMS[0] * DIMS[1]))].map((voxel) => (voxel - DIMS[0] / 2) / DIMS[1])
      const y = (Math.floor(i / DIMS[0]) % DIMS[1]) / DIMS[1]
      // The noise rises along a circle through its own space, and so the frames loop.
      const turn = 2 * Math.PI * (y - frame / frameCount)
      const swirl = (size: number, seed: number): number =>
        noise(x / size + (0.1 * Math.cos(turn)) / size, (0.1 * Math.sin(turn)) / size, z / size, seed)
      const radius = Math.hypot(x + 0.14 * y * swirl(0.2, 1), z + 0.14 * y * swirl(0.2, 2))
      const tongues = swirl(0.09, 3)
      temperature[i] = Math.max(Math.min(12 * y, 1) * (1 - radius / 0.2 - 1.1 * y + (0.15 + 0.7 * y) * tongues), 0)
      data[i] = Math.max(y - 0.35, 0) * (1 - y) * Math.max(1 - radius / (0.08 + 0.14 * y) - 0.7 * tongues, 0)
    }
    return { dims: DIMS, spacing: [1, 1, 1], data, temperature }
  })
}
