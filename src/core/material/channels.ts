import { octaveSeed } from '../noise.js'
import type { Vec3 } from '../schema.js'
import { fillLinear } from '../terrain/density/sources.js'
import { withWorkspace } from '../wasm/kernels.js'
import type { Spectrum } from './spectrum.js'
import { NOISE_DEVIATION, noiseAxes } from './spectrum.js'

/** The three channels of `compileChannels` at many points, with SIMD. */
export function channelsAt(
  { noises, waves }: Pick<Spectrum, 'noises' | 'waves'>,
  seedNumber: number,
  places: readonly Float32Array[],
): Float32Array[] {
  const [count, bytes] = [places[0].length, places[0].byteLength]
  const channels = withWorkspace((workspace) => {
    const { kernels } = workspace
    const [points, moved, sums] = [0, 1, 2].map(() => [0, 1, 2].map(() => workspace.allocate(bytes)) as Vec3)
    const noiseValues = workspace.allocate(bytes)
    for (const axis of [0, 1, 2]) {
      new Float32Array(workspace.buffer, points[axis], count).set(places[axis])
      kernels.fill(sums[axis], bytes, 0)
    }
    noises.forEach((row, i) => {
      const m = noiseAxes(row)
      fillLinear(moved[0], [m[0], m[1], 0], 7.31 * i, { workspace, bytes, points })
      fillLinear(moved[1], [m[2], m[3], 0], 0, { workspace, bytes, points })
      fillLinear(moved[2], [0, 0, row[1]], 3.77 * i + 0.4, { workspace, bytes, points })
      kernels.fill(noiseValues, bytes, 0)
      kernels.addNoise(noiseValues, bytes, ...moved, 1, 1, 1, 1 / NOISE_DEVIATION, octaveSeed(seedNumber, i & 15))
      for (const k of [0, 1, 2]) if (row[3 + k] !== 0) kernels.addScaled(sums[k], bytes, noiseValues, row[3 + k])
    })
    return sums.map((address) => new Float32Array(workspace.buffer, address, count).slice())
  })
  const [[xs, ys], [first, second, third]] = [places, channels]
  for (const [x, y, degrees, a, b, c] of waves) {
    for (let i = 0; i < count; i++) {
      const value = Math.cos(2 * Math.PI * (x * xs[i] + y * ys[i] + degrees / 360))
      first[i] += a * value
      second[i] += b * value
      third[i] += c * value
    }
  }
  return channels
}
