import { hypertextures } from 'mesoscape'
import { expect, test } from 'vitest'
import { BLACK, WHITE } from '../../support/media.ts'
import { onEachBackEnd } from '../../support/onEach.ts'
import { Picture } from '../../support/picture.ts'
import { lightsOf, referenceHypertexture } from '../../support/referenceHypertexture.ts'

const LIGHTS = { ambient: 0.15, sun: 0.8, toSun: [-0.3, 0.6, -0.7] }
const STONE = [0.9, 0.8, 0.6]
const OPAQUE = {
  body: 'sphere',
  transfer: [
    { value: 0, color: STONE, extinction: 0 },
    { value: 0.001, color: STONE, extinction: 1e6 },
  ],
  specular: 0.2,
  specularPower: 8,
  hollowTint: WHITE,
}
const COARSE = { amplitude: 0.12, frequency: 3 }
const COLUMNS = { ...COARSE, r: 0.7 }
const FINE = {
  amplitude: 0.04,
  frequency: 6,
  shape: [
    [0, 1],
    [0.5, 0.3],
    [1, 0],
  ],
}

/** The mean error over the body, in 8-bit levels, where the shaders' normal is the true gradient of the density. */
const TOLERANCE = 0.5

const CASES = [
  { name: 'two summed layers', look: { layers: [COARSE, FINE] } },
  { name: 'blended layers', look: { layers: [{ ...COARSE, combine: 'blend' }, FINE] } },
  { name: 'columns along constant vectors', look: { layers: [COLUMNS], vectors: 'constant' } },
  {
    name: 'tinted hollows',
    look: { layers: [COARSE], swell: 0.04, hollowTint: [0.1, 0.4, 0.8] },
    hollow: [-0.04, 0.08],
  },
  {
    name: 'a table of noise × density',
    look: { layers: [{ ...COARSE, shape: { width: 2, height: 2, data: [0, 0.7, 0.4, 1] } }], softness: 0.15 },
  },
  // The shaders treat the vectors as locally parallel. Where they spread or turn, that tilts normals by a few degrees.
  { name: 'columns towards the nearest surface', look: { layers: [COLUMNS] }, tolerance: 2.4 },
  {
    name: 'radial vectors',
    look: { layers: [COLUMNS], vectors: { type: 'radial', center: [0.1, 0, 0] } },
    tolerance: 4,
  },
  {
    name: 'perturbed vectors',
    look: { layers: [COARSE], perturbation: 0.3, perturbationFrequency: 1 },
    tolerance: 2.5,
  },
]

/** Both back ends see the same view, so each reference is worked out once. */
const references = new Map()
function referenceFor(name, draw) {
  if (!references.has(name)) references.set(name, draw())
  return references.get(name)
}

onEachBackEnd('a lit hypertexture', (open) => {
  async function show(hypertexture, size) {
    const stage = await open({ size })
    stage.look([0.5, 0.4, -1.3])
    for (const light of lightsOf(LIGHTS)) stage.spawn(light)
    stage.spawn({ Hypertexture: hypertexture, SamplingRate: { step: 0.005 } })
    return { ...stage, picture: await stage.shoot() }
  }

  test.each(CASES)('with $name has the surface and normals of its density', async (each) => {
    const { name, look, hollow, tolerance = TOLERANCE } = each
    const hypertexture = { ...OPAQUE, ...look }
    const { picture, rayAt } = await show(hypertexture, 24)
    const expected = referenceFor(name, () => {
      const { surfaceColorAlong } = referenceHypertexture(hypertexture, { lights: LIGHTS, hollow, radius: 0.65 })
      return Picture.from(picture, (x, y) => surfaceColorAlong(rayAt(x, y)) ?? BLACK)
    })
    const { mean, outliers } = picture.difference(expected)
    expect(expected.coverage()).toBeGreaterThan(0.35)
    expect(mean / expected.coverage()).toBeLessThan(tolerance)
    expect(outliers).toBeLessThan(0.005)
  })

  test.each([0, 0.1])('of cloud, with a selfShadow of %d, matches a march that shades every sample', async (reach) => {
    const cloud = { ...hypertextures.cloud, body: 'sphere', layers: [COARSE, FINE], selfShadow: reach }
    const stage = await show(cloud, 16)
    const hollow = [-cloud.swell, COARSE.amplitude + FINE.amplitude - cloud.swell]
    const expected = referenceFor(`cloud ${reach}`, () =>
      referenceHypertexture(cloud, { lights: LIGHTS, hollow, radius: 0.6 }).march(stage, stage.picture, 0.008),
    )
    expect(expected.coverage()).toBeGreaterThan(0.5)
    expect(stage.picture.difference(expected).rms).toBeLessThan(1)
  })
})
