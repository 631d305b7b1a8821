import { CreateBox } from '@babylonjs/core/Meshes/Builders/boxBuilder.js'
import { hypertextures } from 'mesoscape'
import { createWisp, wispTransfer } from '../../scenes/page/wisp.ts'
import { AtlasTarget } from '../../src/gpu/atlasTarget.ts'
import { MarchPass } from '../../src/render/passes/march/marchPass.ts'
import { benchStage, finishFrame } from '../frames.ts'
import { against, median, race, round, speedUp } from '../measure.ts'

const SIZE = { width: 960, height: 540 }
const LOOKS = ['moss', 'cloud', 'caveRock', 'sponge'].map((name) => hypertextures[name])
const FRAMES = 12
const IDLE_COUNT = 10_000

/** A field of balls and wisps, which is as wide whatever their number. */
async function openLevel(backEnd, count) {
  const stage = await benchStage(backEnd, SIZE)
  const volume = createWisp(32)
  stage.spawn({ Light: { type: 'ambient', intensity: 0.3 } })
  stage.spawn({ Light: { type: 'directional', direction: [0.5, -0.7, 0.5] } })
  const eids = Array.from({ length: count }, (_, i) => {
    const [radius, angle] = [9 * Math.sqrt(i / count), 2.4 * i]
    const medium =
      i % 5 === 0
        ? { VolumeSplat: { volume, transfer: wispTransfer, shading: 'none', size: 2 } }
        : { Hypertexture: { ...LOOKS[(i % 5) - 1], seed: i } }
    return stage.spawn({
      Transform: { position: [radius * Math.sin(angle), 0, radius * Math.cos(angle)], scale: 1.5 },
      ...medium,
    })
  })
  fly(stage, 0)
  await stage.meso.whenReady()
  return { ...stage, eids }
}

/** Glides over the field. */
const fly = (stage, frame) => stage.look([0.03 * frame, 2.2, -9.5 + 0.06 * frame], [0, -1, 0])
/** Dives through the wisp at the origin. */
const dive = (stage, frame) => stage.look([0, 0.3, -3 + 0.25 * frame], [0.3, 0, 3])

async function countAlong(stage, path) {
  path(stage, 0)
  await stage.meso.whenReady()
  const counts = []
  for (let frame = 0; frame < FRAMES; frame++) {
    path(stage, frame)
    counts.push(await stage.meso.countSamples())
  }
  return counts
}

/** Waits for all that has been drawn. Reading a target back waits only for what wrote it, so one is written first. */
function drain({ engine }, target) {
  const gl = engine._gl
  target.drawInto({ width: 1, height: 1 }, () => {
    gl.clear(gl.COLOR_BUFFER_BIT)
    gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.FLOAT, new Float32Array(4))
  })
}

/** The time of the draws that cast rays, in one frame on WebGL2. */
function timeMarching(stage, frame) {
  if (stage.engine.isWebGPU) return Number.NaN
  const marker = new AtlasTarget(stage.engine, ['rgba32'])
  let ms = 0
  const { render } = MarchPass.prototype
  MarchPass.prototype.render = function (...given) {
    drain(stage, marker)
    const start = performance.now()
    const results = render.apply(this, given)
    drain(stage, marker)
    ms += performance.now() - start
    return results
  }
  fly(stage, frame)
  stage.frame()
  MarchPass.prototype.render = render
  marker.release()
  return ms
}

/** The median time of a frame, and the last picture. */
async function timeFlight(stage) {
  const counts = await countAlong(stage, fly)
  const { frame } = await race(
    {
      frame: (turn) => {
        fly(stage, FRAMES + turn)
        return finishFrame(stage)
      },
    },
    { rounds: 7, warmUps: 0 },
  )
  const picture = stage.render()
  return {
    ms: frame,
    marchMs: median([7, 8, 9, 10, 11].map((turn) => timeMarching(stage, FRAMES + turn))),
    picture,
    samples: median(counts),
    most: Math.max(...counts),
  }
}

/** The main thread's time for entities that hold their resources and are out of view, and for as many plain meshes. */
async function* raceIdle(backEnd) {
  const options = { size: 64, autoUpdate: false }
  const [ours, plain] = [await benchStage(backEnd, options), await benchStage(backEnd, options)]
  const box = CreateBox('box', {}, plain.scene)
  for (let i = 0; i < IDLE_COUNT; i++) {
    const behindCamera = [2 * (i % 100) - 100, 0, -10 - 2 * Math.floor(i / 100)]
    ours.spawn({ Transform: { position: behindCamera }, Hypertexture: hypertextures.moss })
    const mesh = i === 0 ? box : box.clone('box')
    mesh.position.set(...behindCamera)
  }
  await Promise.all([ours.shoot(), plain.shoot()])
  const owners = [...ours.meso.stats.entities.values()].filter(({ gpuBytes }) => gpuBytes > 0).length
  if (owners !== IDLE_COUNT) throw new Error(`Only ${owners} of the ${IDLE_COUNT} idle entities hold GPU resources`)
  const update = () => ours.meso.update(0.016)
  const times = await race(
    {
      update,
      frame: () => {
        update()
        ours.frame()
      },
      plain: plain.frame,
    },
    { rounds: 41, warmUps: 10 },
  )
  for (const stage of [ours, plain]) await stage.dispose()
  yield `10,000 idle hypertextures, out of view: ${against(times.update, ' ms', { atMost: 1 })} per update`
  yield speedUp('  the whole frame on the main thread', times.frame, 'as many plain meshes', times.plain)
}

export default async function* budget({ backEnd }) {
  const stage = await openLevel(backEnd, 50)
  const full = await timeFlight(stage)
  const limit = full.samples / 4
  stage.meso.budget.samplesPerFrame = limit
  const shared = await timeFlight(stage)
  const inside = Math.max(...(await countAlong(stage, dive)))
  yield `50 entities at ${SIZE.width} × ${SIZE.height}: ${round(full.samples)} samples at full quality; at a quarter of that, ${round(shared.samples)} are taken`
  yield `  the worst frame takes ${against(shared.most / limit, '×', { atMost: 1.1 })} the budget; through the inside of one, ${against(inside / limit, '×', { atMost: 1.1 })}`
  yield speedUp('  the marching passes', shared.marchMs, 'full quality', full.marchMs, 3)
  yield speedUp('  the whole frame', shared.ms, 'full quality', full.ms)

  stage.meso.budget.samplesPerFrame = Number.POSITIVE_INFINITY
  for (const eid of stage.eids)
    stage.add(eid, { SamplingRate: { resolution: Math.sqrt(shared.samples / full.samples) } })
  const alike = (await timeFlight(stage)).picture.difference(full.picture).psnr

  yield `  ${against(shared.picture.difference(full.picture).psnr, ' dB', { atLeast: 32 })} against full quality; coarsening all alike to the same samples gives ${round(alike)} dB`
  stage.dispose()

  const times = []
  for (const count of [10, 100]) {
    const level = await openLevel(backEnd, count)
    level.meso.budget.samplesPerFrame = limit
    times.push((await timeFlight(level)).ms)
    level.dispose()
  }
  yield `one budget: 10 entities ${round(times[0])} ms, 100 entities ${round(times[1])} ms, ${against(times[1] / times[0], '×', { atMost: 1.5 })}`
  yield* raceIdle(backEnd)
}
