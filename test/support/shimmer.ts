// How far a ball 55 pixels wide is from its picture at many rays a pixel, while the camera slides and once it rests.

import { Picture } from './picture.ts'

const [SIZE, BALL, DISTANCE, FOV] = [64, 55, 3, 0.3875]
/** The width of a pixel at the ball's centre. */
const PIXEL = 1 / BALL
const [WARM_UP, MEASURED, RESTING] = [16, 4, 75]

/** The mean of each square of `factor` pixels. */
export function shrunk(picture, factor) {
  return Picture.from({ width: picture.width / factor, height: picture.height / factor }, (x, y) => {
    const sum = [0, 0, 0]
    for (let i = 0; i < factor ** 2; i++)
      picture.at(x * factor + (i % factor), y * factor + Math.floor(i / factor)).forEach((part, k) => {
        sum[k] += part / factor ** 2
      })
    return sum
  })
}

async function stageOf(open, components, size) {
  const stage = await open({ size, autoUpdate: false })
  stage.camera.fov = FOV
  stage.spawn({ Light: { type: 'ambient', intensity: 0.3 } })
  stage.spawn({ Light: { type: 'directional', direction: [0.6, -0.7, 0.6], intensity: 0.75 } })
  stage.spawn(components)
  await stage.meso.whenReady()
  const renderAt = (frame) => {
    const across = ((frame - WARM_UP) * PIXEL) / 3
    stage.look([across, 0, -DISTANCE], [across, 0, 0])
    return stage.render()
  }
  return { ...stage, renderAt }
}

const meanOf = (values) => values.reduce((sum, value) => sum + value, 0) / values.length

/**
 * RMS differences over the ball's pixels, in 8-bit levels: `moving` and `still` from the reference, and `flicker`, which is
 * the change between frames over the reference's. `open` makes a stage, and `side` is the reference's rays across a pixel.
 */
export async function measureShimmer(open, look, side = 5) {
  const Hypertexture = { ...look, body: 'sphere' }
  const frames = Array.from({ length: MEASURED }, (_, i) => WARM_UP + i)
  const fine = await stageOf(open, { Hypertexture: { ...Hypertexture, antialias: false } }, SIZE * side)
  fine.meso.budget.samplesPerFrame = Number.POSITIVE_INFINITY
  const references = frames.map((frame) => shrunk(fine.renderAt(frame), side))
  await fine.dispose()

  const stage = await stageOf(open, { Hypertexture }, SIZE)
  const pictures = Array.from({ length: WARM_UP + MEASURED }, (_, frame) => stage.renderAt(frame)).slice(WARM_UP)
  for (let i = 1; i < RESTING; i++) stage.frame()
  const rested = stage.render()
  await stage.dispose()

  const rmsOf = (a, b) => a.difference(b).rms / Math.sqrt(references[0].coverage())
  const changeOf = (series) => meanOf(series.slice(1).map((picture, i) => rmsOf(picture, series[i])))
  return {
    moving: meanOf(pictures.map((picture, i) => rmsOf(picture, references[i]))),
    flicker: changeOf(pictures) / changeOf(references),
    still: rmsOf(rested, references.at(-1)),
    pictures: { reference: references.at(-1), moving: pictures.at(-1), still: rested },
  }
}
