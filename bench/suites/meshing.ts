import { densities, extractSurface } from 'mesoscape'
import { createNoise3D } from 'simplex-noise'
import { compileDensity } from '../../src/core/terrain/density/operations.ts'
import { withWorkspace } from '../../src/core/wasm/kernels.ts'
import { volumeOf } from '../../test/support/mesh.ts'
import { threeMesher } from '../baselines/three.ts'
import { against, race, round, speedUp } from '../measure.ts'

const caves = compileDensity(densities.caves({ seed: 7 }))
const FIELDS = {
  gyroid: (x, y, z) =>
    Math.sin(x / 3) * Math.cos(y / 3) + Math.sin(y / 3) * Math.cos(z / 3) + Math.sin(z / 3) * Math.cos(x / 3),
  caves: (x, y, z) => caves.at(x / 2 - 16, y / 2 - 12, z / 2 - 16),
}

function raceNoise() {
  const count = 2 ** 18
  const axes = [0.37, 0.11, 0.013].map((rate) => new Float32Array(count).map((_, i) => (i * rate) % 200))
  const [simplex, values] = [createNoise3D(), new Float32Array(count)]
  return race(
    {
      ours: () =>
        withWorkspace((workspace) => {
          const [out, ...points] = [0, 1, 2, 3].map(() => workspace.allocate(4 * count))
          for (const [axis, address] of points.entries())
            new Float32Array(workspace.buffer, address, count).set(axes[axis])
          workspace.kernels.addNoise(out, 4 * count, ...points, 1, 1, 1, 1, 0)
        }),
      peer() {
        const [xs, ys, zs] = axes
        for (let i = 0; i < count; i++) values[i] = simplex(xs[i], ys[i], zs[i])
      },
    },
    { rounds: 21, warmUps: 5 },
  )
}

export default async function* meshing() {
  const noise = await raceNoise()
  yield speedUp('262,144 noise values', noise.ours, 'simplex-noise', noise.peer, 3)
  for (const [name, field] of Object.entries(FIELDS)) {
    for (const side of [64, 128]) {
      const [volume, three] = [volumeOf([side, side, side], field), threeMesher(side)]
      const reuse = extractSurface(volume, 0)
      const { ours, reusing, peer } = await race(
        {
          ours: () => extractSurface(volume, 0),
          reusing: () => extractSurface(volume, 0, { reuse }),
          peer: () => three(volume.data),
        },
        { rounds: 15, warmUps: 5 },
      )
      yield speedUp(`extractSurface, ${name} ${side}³`, ours, "three's MarchingCubes", peer, 5)
      yield `  into arrays that are kept, as three's are: ${round(reusing)} ms, ${against(peer / reusing, '×', { atLeast: 5 })}`
    }
  }
}
