import { densities, hypertextures, materials } from 'mesoscape'
import { countWork } from '../../test/support/counters.ts'
import { createStage } from '../../test/support/stage.ts'
import { showShells } from '../baselines/shells.ts'
import { finishFrame } from '../frames.ts'
import { against, race, round, speedUp } from '../measure.ts'

const LEVEL = { width: 960, height: 540 }
const MOSS = { Hypertexture: { ...hypertextures.moss, body: 'terrain' } }
/** The default, for the default voxel size. */
const RANGE = 16

async function openCave(backEnd, options, viewDistance = 44) {
  const stage = await createStage(backEnd, options)
  const { spawn, meso, camera } = stage
  const cave = spawn({
    IsoTerrain: { density: densities.caves({ seed: 7 }), viewDistance },
    ProceduralMaterial: materials.limestone,
  })
  spawn({ Light: { type: 'ambient', intensity: 0.15 } })
  meso.node(
    spawn({ Transform: { position: [0.5, -0.2, 0] }, Light: { type: 'point', intensity: 4, range: 40 } }),
  ).parent = camera
  const walk = (round) => stage.look([0.05 * round, -0.3, -2], [0.5 - 0.2 * round, -1.2, 2])
  walk(0)
  return { ...stage, cave, walk }
}

async function* raceMoss(backEnd) {
  const stages = { bare: await openCave(backEnd, LEVEL), moss: await openCave(backEnd, LEVEL) }
  stages.moss.spawn(MOSS)
  if (backEnd === 'webgl2') {
    const shells = await openCave(backEnd, LEVEL)
    await shells.shoot()
    showShells(shells.scene, shells.meso.terrain(shells.cave), hypertextures.moss, { count: 32, range: RANGE })
    stages.shells = shells
  }
  for (const stage of Object.values(stages)) await stage.shoot()
  const walking = (stage) => (round) => {
    stage.walk(round)
    return finishFrame(stage)
  }
  const times = await race(Object.fromEntries(Object.entries(stages).map(([name, stage]) => [name, walking(stage)])))
  const perPixel = (await stages.moss.meso.countSamples()) / (LEVEL.width * LEVEL.height)
  yield `moss over the whole view: ${round(times.moss)} ms and ${round(perPixel)} evaluations a pixel, bare ${round(times.bare)} ms, ${against(times.moss / times.bare, '×', { atMost: 2 })}`
  if (times.shells) yield speedUp('the frame with that moss', times.moss, 'with 32 shells', times.shells, 2)
  for (const stage of Object.values(stages)) await stage.dispose()
}

async function countAt(backEnd, viewDistance) {
  const stage = await openCave(backEnd, { size: 64 }, viewDistance)
  await stage.shoot()
  const bare = await countWork(stage.engine, stage.frame)
  const moss = stage.spawn(MOSS)
  await stage.shoot()
  const { draws } = await countWork(stage.engine, stage.frame)
  const { gpuBytes } = stage.meso.stats.entities.get(moss)
  await stage.dispose()
  return `at a view distance of ${viewDistance}: ${draws - bare.draws} draws more than ${bare.draws}, and ${round(gpuBytes / 2 ** 20)} MiB of textures`
}

export default async function* growth({ backEnd }) {
  yield* raceMoss(backEnd)
  for (const viewDistance of [40, 120]) yield await countAt(backEnd, viewDistance)
}
