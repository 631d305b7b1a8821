import { CreateTorus } from '@babylonjs/core/Meshes/Builders/torusBuilder.js'
import { expect, test } from 'vitest'
import { uniform, WHITE } from '../../support/media.ts'
import { onEachBackEnd } from '../../support/onEach.ts'
import { Picture } from '../../support/picture.ts'

const [RING, TUBE, SWELL] = [0.46, 0.04, 0.02]

/** The least distance from a ray to the swollen torus, which is negative where it hits. */
function missOf({ origin, direction }) {
  let least = Number.POSITIVE_INFINITY
  for (let distance = 0; distance < 3; distance += 0.003) {
    const { x, y, z } = origin.add(direction.scale(distance))
    least = Math.min(least, Math.hypot(Math.hypot(x, z) - RING, y) - TUBE - SWELL)
  }
  return least
}

onEachBackEnd('an opaque hypertexture', (open) => {
  test.each([0.25, 1.2])(
    'of a thin ring, seen from a height of %d, has no part that long strides pass over',
    async (height) => {
      const { scene, spawn, look, shoot, rayAt } = await open()
      scene.clearColor.set(0, 0, 0, 1)
      spawn({
        Model: { source: CreateTorus('ring', { diameter: 2 * RING, thickness: 2 * TUBE, tessellation: 48 }, scene) },
        Hypertexture: { layers: [], swell: SWELL, transfer: uniform(1e5, WHITE), softness: 0.01, shading: 'none' },
      })
      look([0.2, height, -1.1])
      const picture = await shoot()
      // The distance field is sampled, so pixels at the very edge may go either way.
      const expected = Picture.from(picture, (x, y) => {
        const miss = missOf(rayAt(x, y))
        return Math.abs(miss) < 0.01 ? picture.at(x, y).slice(0, 3) : [1, 1, 1].map(() => Number(miss < 0))
      })
      expect(expected.coverage()).toBeGreaterThan(0.1)
      expect(picture.difference(expected).max).toBeLessThan(2)
    },
  )
})
