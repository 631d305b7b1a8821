import { noise, packSplatModel } from 'mesoscape'
import { openVolume, prepareFrame } from '../../src/core/volume/series.ts'
import { BrickAtlas } from '../../src/render/media/volume/volumeTextures.ts'
import { vdb } from '../../test/support/vdb.ts'
import { benchStage, finishFrame } from '../frames.ts'
import { against, median, race, round } from '../measure.ts'

const SIDE = 128
const FRAMES = 6

/** A column of smoke that widens to the sides of its box, and fills two fifths of it. */
function plume(frame) {
  const waves = [0, 1, 2].map((axis) => Float32Array.from({ length: SIDE }, (_, i) => noise(i / 9, axis, 0.2 * frame)))
  function valueAt(x, y, z) {
    const radius = Math.hypot(x / SIDE - 0.5, z / SIDE - 0.5) / (0.21 + (0.27 * y) / SIDE)
    const density = 1 - radius + 0.1 * (waves[0][x] + waves[1][y] + waves[2][z])
    return density > 0 ? density : undefined
  }
  return new File(
    [
      vdb({
        density: {
          boxes: [
            [
              [0, 0, 0],
              [SIDE, SIDE, SIDE],
            ],
          ],
          valueAt,
        },
      }),
    ],
    `plume_${frame}.vdb`,
  )
}

export default async function* series({ backEnd }) {
  const files = Array.from({ length: FRAMES }, (_, frame) => plume(frame))
  const { sources, summary } = await openVolume(files, {})
  const build = (source) => prepareFrame(source, summary, summary, { isHasty: true, memoryLimitMiB: 64 })
  const built = await Promise.all(sources.map(build))
  const packed = built.map(({ frames }) => new File([packSplatModel(frames[0])], 'plume.mesosplat'))
  const times = await race(
    { vdb: (turn) => build(sources[turn % FRAMES]), packed: (turn) => build(packed[turn % FRAMES]) },
    { rounds: 18, warmUps: 6 },
  )
  for (const [name, ms] of Object.entries(times))
    yield `128³ ${name} frames, in one worker's time: ${against(1000 / ms, ' a second', { atLeast: 24 })}`

  const stage = await benchStage(backEnd, { size: 64, autoUpdate: false })
  stage.spawn({ VolumeSplat: { volume: files, framesPerSecond: 24 } })
  const [changes, uploads] = [[], []]
  for (let turn = 0; turn < 24 * FRAMES; turn++) {
    await stage.meso.whenReady()
    await finishFrame(stage)
    const { frames, stats } = built[turn % FRAMES]
    const start = performance.now()
    stage.meso.update(1 / 24)
    const updated = performance.now()
    const atlas = new BrickAtlas(stage.scene, frames[0], stats[0])
    changes.push(updated - start)
    uploads.push(performance.now() - updated)
    atlas.dispose()
  }
  stage.dispose()
  const [change, upload] = [changes, uploads].map(median)
  yield `main thread, for each new frame: ${round(change)} ms to show and ${round(upload)} to upload, ${against(change + upload, ' ms', { atMost: 2 })}`
}
