import { hypertextures } from 'mesoscape'
import { measureShimmer } from '../../test/support/shimmer.ts'
import { createStage } from '../../test/support/stage.ts'
import { benchStage, circling, SIDE } from '../frames.ts'
import { against, race, round } from '../measure.ts'

const DISTANCE = 2.2
const { caveRock, cumulus, fur } = hypertextures
const PLAIN_FUR = { ...fur, fibers: null }
/** Each is a look with a feature, and the same without. */
const FEATURES = {
  antialias: [caveRock, { ...caveRock, antialias: false }],
  pbr: [{ ...caveRock, pbr: {} }, caveRock],
  fibers: [fur, PLAIN_FUR],
  'fibers with hard tips': [{ ...fur, fibers: { softTips: 0 } }, PLAIN_FUR],
  bending: [{ ...fur, bending: { wind: [0.5, 0, 0], spheres: [{ center: [0, 0.6, 0] }] } }, fur],
  scattering: [cumulus, { ...cumulus, scattering: null }],
}

async function stageOf(Hypertexture) {
  const stage = await benchStage()
  stage.spawn({ Light: { type: 'ambient', intensity: 0.3 } })
  stage.spawn({ Light: { type: 'directional', direction: [0.6, -0.7, 0.6] } })
  stage.spawn({ Hypertexture })
  await stage.shoot()
  return stage
}

async function costOf(title, looks) {
  const stages = [await stageOf(looks[0]), await stageOf(looks[1])]
  // Small turns, so that frames are blended.
  const [on, off] = stages.map((stage) => (turn) => circling(stage, DISTANCE)(turn / 100))
  const times = await race({ on, off }, { rounds: 5, warmUps: 4 })
  const [samples, without] = [await stages[0].meso.countSamples(), await stages[1].meso.countSamples()]
  for (const stage of stages) await stage.dispose()
  return `${title}: ${round(times.on)} ms, ${round(times.on / times.off)}× the frame without; ${round(samples / SIDE ** 2)} evaluations per pixel, from ${round(without / SIDE ** 2)}`
}

export default async function* looks({ backEnd }) {
  for (const name of ['fur', 'moss', 'sponge']) {
    const { moving, flicker, still } = await measureShimmer(
      (options) => createStage(backEnd, options),
      hypertextures[name],
    )
    yield `${name} against 25 rays a pixel: moving ${against(moving, '/255', { atMost: 8 })}, change between frames ${against(flicker, '×', { atMost: 1.5 })}, still ${against(still, '/255', { atMost: 3 })}`
  }
  for (const [title, pair] of Object.entries(FEATURES)) yield await costOf(title, pair)
}
