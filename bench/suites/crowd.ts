import { PBRMaterial } from '@babylonjs/core/Materials/PBR/pbrMaterial.js'
import { CreateBox } from '@babylonjs/core/Meshes/Builders/boxBuilder.js'
import { hypertextures } from 'mesoscape'
import { countWork } from '../../test/support/counters.ts'
import { createEngine, createStage } from '../../test/support/stage.ts'
import { finishFrame } from '../frames.ts'
import { mainThreadMs, openLevel, qualityOf, raceLevels, targetsOf, workOf } from '../levels.ts'
import { against, round } from '../measure.ts'

const SUN = { Light: { type: 'directional', direction: [0.5, -0.7, 0.5] } }

/** A wall of things, which covers as much of the screen whatever their number. */
function fillWall(count, put) {
  const columns = Math.ceil(Math.sqrt(2.5 * count) - 1e-6)
  const [rows, side] = [Math.ceil(count / columns), 20 / Math.sqrt(2.5 * count)]
  for (let i = 0; i < count; i++)
    put(
      i,
      [side * ((i % columns) - (columns - 1) / 2), side * (Math.floor(i / columns) - (rows - 1) / 2), 0],
      0.7 * side,
    )
}

const pastWall = (stage, frame) => stage.look([0.03 * frame, 0, -16], [0.03 * frame, 0, 0])

const wallOfMedia = (count) => (stage) => {
  stage.spawn(SUN)
  fillWall(count, (i, position, scale) =>
    stage.spawn({
      Transform: { position, scale, rotation: [i, 0, 0] },
      Hypertexture: { ...hypertextures[i % 2 ? 'cloud' : 'moss'], seed: i },
    }),
  )
}

async function* raceCrowd(backEnd) {
  const options = { width: 480, height: 270 }
  const crowd = await openLevel(backEnd, options, wallOfMedia(1000), pastWall)
  const boxes = (stage) => {
    const material = new PBRMaterial('box', stage.scene)
    stage.spawn(SUN)
    fillWall(1000, (_, position, size) =>
      Object.assign(CreateBox('box', { size }, stage.scene), { material }).position.set(...position),
    )
  }
  const meshes = await openLevel(backEnd, options, boxes, pastWall)
  const [{ draws, text }, [ours, theirs]] = [await workOf(crowd), await mainThreadMs([crowd, meshes])]
  yield `1,000 media of two presets: ${against(draws, ' draws', { atMost: 40 })}; ${text}`
  yield `  main thread ${round(ours)} ms, 1,000 meshes ${round(theirs)} ms, ${against(ours / theirs, '×', { atMost: 0.5 })}`
  for (const level of [crowd, meshes]) await level.dispose()

  const levels = {}
  for (const count of [10, 100, 1000]) levels[count] = await openLevel(backEnd, {}, wallOfMedia(count), pastWall)
  const ms = await raceLevels(levels)
  yield `equal coverage: 10 media ${round(ms[10])} ms, 100 media ${round(ms[100])} ms, ${against(ms[100] / ms[10], '×', { atMost: 1.3 })}; 1,000 media ${round(ms[1000])} ms`
  yield `  100 media: ${against(await qualityOf(levels[100], pastWall), ' dB', { atLeast: 36 })} against an unlimited budget`
  for (const level of Object.values(levels)) await level.dispose()
}

async function* weighFillers(backEnd) {
  for (const count of [7, 28]) {
    const fillers = (stage) => {
      for (let i = 0; i < count; i++)
        stage.spawn({ Transform: { scale: 9 + i / 10 }, Hypertexture: { ...hypertextures.cloud, seed: i } })
    }
    const stage = await createStage(backEnd, { width: 1920, height: 1080 })
    fillers(stage)
    await stage.meso.whenReady()
    for (const x of [0, 0.01, 0.02]) {
      stage.look([x, 0, -3])
      await finishFrame(stage)
    }
    yield `${count} screen-filling media at 1920 × 1080: ${against(targetsOf(stage.engine), ' MiB', { atMost: 112 })} of targets`
    await stage.dispose()
  }
}

async function* countPrograms(backEnd) {
  const engine = await createEngine(backEnd)
  const stage = await createStage(backEnd, { engine })
  stage.spawn(SUN)
  stage.spawn({ Hypertexture: hypertextures.moss })
  const [before, after] = [await countWork(engine, stage.meso.whenReady), await countWork(engine, stage.frame)]
  yield `one moss ball: ${against(before.compiles, ' programs', { atMost: 8 })}, and ${against(after.compiles, ' more', { atMost: 0 })} in its first frame`
  await stage.dispose()
  engine.dispose()
}

export default async function* crowd({ backEnd }) {
  yield* raceCrowd(backEnd)
  yield* weighFillers(backEnd)
  yield* countPrograms(backEnd)
}
