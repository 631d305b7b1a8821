import type { Vec3 } from '../schema.js'
import { add, length } from '../vector.js'
import type { Plane } from './example.js'

/** What no sum of noises can learn from an example. `kurtosisRatio` is that of its pixel differences to the fit's. */
export function shapeWarningsOf(plane: Plane, kurtosisRatio: number, hasLostShapes = false, advice = ''): string[] {
  // Where particles have been cut out, their holes would count as edges.
  const orientationSpread = plane.values.some(Number.isNaN) ? 0 : orientationSpreadOf(plane) * kurtosisRatio
  const warnings: [boolean, string][] = [
    [Math.min(plane.width, plane.height) < 32, 'The example is too small to learn much from.'],
    [
      orientationSpread > 0.26 || hasLostShapes,
      `The example has edges, joints or veins, or cracks or knots. Noise keeps its colours and grain, but not those shapes.${advice}`,
    ],
  ]
  return warnings.flatMap(([applies, text]) => (applies ? text : []))
}

/** How much the grain's direction varies from place to place: the spread of the structure tensors of tiles. */
function orientationSpreadOf({ width, height, values }: Plane): number {
  const [tiles, reach] = [10, Math.ceil(width / 256)]
  const [across, down] = [Math.floor((width - reach) / tiles), Math.floor((height - reach) / tiles)]
  if (Math.min(across, down) < 12) return 0
  const tensors = Array.from({ length: tiles * tiles }, (_, tile): Vec3 => {
    let [stretch, shear, energy] = [0, 0, 1e-9]
    for (let y = Math.floor(tile / tiles) * down, row = 0; row < down; row += reach) {
      for (let at = (y + row) * width + (tile % tiles) * across, end = at + across; at < end; at += reach) {
        const [rising, falling] = [
          values[at + reach] - values[at + reach * width],
          values[at + reach + reach * width] - values[at],
        ]
        if (Number.isNaN(rising + falling)) continue
        stretch += 2 * rising * falling
        shear += falling * falling - rising * rising
        energy += falling * falling + rising * rising
      }
    }
    return [stretch / energy, shear / energy, 0]
  })
  const mean = tensors.reduce((sum, tensor) => add(sum, tensor, 1 / tensors.length), [0, 0, 0])
  return Math.sqrt(tensors.reduce((sum, tensor) => sum + length(add(tensor, mean, -1)) ** 2, 0) / tensors.length)
}
