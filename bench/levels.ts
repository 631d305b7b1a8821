// Measures whole levels, at default settings and with a moving camera.

import { Constants } from '@babylonjs/core/Engines/constants.js'
import { countWork } from '../test/support/counters.ts'
import { createStage } from '../test/support/stage.ts'
import { finishFrame } from './frames.ts'
import { median, race, round } from './measure.ts'

const SIZE = { width: 960, height: 540 }
const SETTLING_FRAMES = 8
const ROUNDS = 7
const PART_BYTES = { [Constants.TEXTURETYPE_FLOAT]: 4, [Constants.TEXTURETYPE_HALF_FLOAT]: 2 }

/** A stage that `build` has filled, with `submit(frame)`, which moves its camera along `path` and draws, and `step`, which also waits. */
export async function openLevel(backEnd, options, build, path) {
  const stage = await createStage(backEnd, { ...SIZE, autoUpdate: false, ...options })
  const submit = (frame) => {
    path(stage, frame)
    stage.meso.update(1 / 60)
    stage.frame()
  }
  const step = (frame) => finishFrame({ ...stage, frame: () => submit(frame) })
  path(stage, -SETTLING_FRAMES)
  build(stage)
  await stage.meso.whenReady()
  await stage.scene.whenReadyAsync()
  for (let frame = -SETTLING_FRAMES; frame < 0; frame++) {
    await step(frame)
    await new Promise((resolve) => setTimeout(resolve, 20))
  }
  return { ...stage, submit, step }
}

export const raceLevels = (levels) =>
  race(Object.fromEntries(Object.entries(levels).map(([name, { step }]) => [name, step])), {
    rounds: ROUNDS,
    warmUps: 0,
  })

/** The median time until a frame has been handed to the device. */
export async function mainThreadMs(levels) {
  const times = levels.map(() => [])
  for (let frame = 0; frame < 40; frame++) {
    for (const [i, level] of levels.entries()) {
      const timed = () => {
        const start = performance.now()
        level.submit(frame)
        times[i].push(performance.now() - start)
      }
      await finishFrame({ ...level, frame: timed })
    }
  }
  return times.map((each) => median(each.slice(20)))
}

/** What carries over to a real GPU. */
export async function workOf({ engine, meso, step }) {
  const { draws, passes, programs } = await countWork(engine, () => step(ROUNDS))
  return {
    draws,
    text: `${draws} draws, ${passes} passes, ${programs} programs, ${round(targetsOf(engine))} MiB of targets, ${round(meso.stats.samples / 1e6)} million evaluations`,
  }
}

/** The render targets that Mesoscape draws to in each frame, in MiB. */
export function targetsOf(engine) {
  const ours = engine._renderTargetWrapperCache.filter(
    ({ label }) => label?.includes('mesoscape') && !label.includes('noise cache'),
  )
  const texelBytesOf = ({ type, format }) => (PART_BYTES[type] ?? 0) * (format === Constants.TEXTUREFORMAT_RGBA ? 4 : 1)
  const bytesOf = ({ width, height, textures, _generateDepthBuffer: hasDepth }) =>
    width * height * textures.reduce((sum, texture) => sum + texelBytesOf(texture), hasDepth ? 4 : 0)
  return ours.reduce((sum, target) => sum + bytesOf(target), 0) / 2 ** 20
}

/** The picture at the end of a walk, against the same with no limit on samples. */
export async function qualityOf(level, path) {
  const pictureAt = async (frames) => {
    for (const frame of frames) await level.step(frame)
    path(level, ROUNDS + 4)
    return level.render()
  }
  const budgeted = await pictureAt([ROUNDS + 1, ROUNDS + 2, ROUNDS + 3])
  level.meso.budget.samplesPerFrame = Number.POSITIVE_INFINITY
  await level.meso.whenReady()
  return budgeted.difference(await pictureAt([])).psnr
}
