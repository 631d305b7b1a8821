import { densities } from 'mesoscape'
import { countWork } from '../../test/support/counters.ts'
import { createStage } from '../../test/support/stage.ts'
import { against, median, round } from '../measure.ts'

const SHAPES = ['stone', 'crystal', 'mushroom', 'stalactite', 'fern']
const PLAIN = { density: densities.plane({ offset: -2 }), viewDistance: 48 }
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms))

/** Five shapes on a plain, over 20,000 in all. */
function scatterShapes({ spawn }) {
  return SHAPES.map((shape) => spawn({ Scatter: { shape, on: 'floor', spacing: 0.9 } }))
}

async function drawsOf(stage) {
  await stage.shoot()
  return countWork(stage.engine, stage.frame)
}

async function countProps(backEnd) {
  const stage = await createStage(backEnd, { size: 32 })
  stage.spawn({ IsoTerrain: PLAIN, Light: {} })
  const bare = await drawsOf(stage)
  const scatters = scatterShapes(stage)
  const { draws } = await drawsOf(stage)
  const count = scatters.reduce((sum, eid) => sum + stage.meso.props(eid).count, 0)
  await stage.dispose()
  return `${count} props of five shapes: ${against(draws - bare.draws, ' draws', { atMost: 30 })}`
}

async function countPools(backEnd) {
  const stage = await createStage(backEnd, { size: 32 })
  stage.spawn({ IsoTerrain: { ...PLAIN, viewDistance: 16 }, Light: {} })
  const bare = await drawsOf(stage)
  const figures = []
  for (let pools = 1; pools <= 32; pools++) {
    stage.spawn({ Water: { size: 1 }, Transform: { position: [(pools % 6) - 3, -1.5, 3 + pools / 4] } })
    if (pools > 1 && pools < 32) continue
    const { draws, passes } = await drawsOf(stage)
    figures.push(`${pools}: ${draws - bare.draws} more draws and ${passes - bare.passes} more pass`)
  }
  await stage.dispose()
  return `pools in view, over ${bare.draws} draws of terrain. ${figures.join('; ')}`
}

/** Has new workers add the time that their replies take on the main thread, microtasks included, to `busy.ms`. */
function timeReplies(busy) {
  const Plain = Worker
  let start = 0
  const finish = () => (busy.ms += performance.now() - start)
  globalThis.Worker = class extends Plain {
    constructor(...given) {
      super(...given)
      this.addEventListener('message', () => (start = performance.now()))
    }

    postMessage(...given) {
      this.addEventListener('message', finish)
      super.postMessage(...given)
    }
  }
  return () => Object.assign(globalThis, { Worker: Plain })
}

async function timeStreaming(title, fill) {
  const busy = { ms: 0 }
  const restore = timeReplies(busy)
  const stage = await createStage('webgl2', { size: 8, autoUpdate: false })
  fill(stage)
  await stage.meso.whenReady()
  const frames = []
  while (frames.length < 600) {
    busy.ms = 0
    stage.camera.position.z += 10 / 60
    // Babylon keeps world matrices until the render id changes.
    stage.scene.incrementRenderId()
    stage.meso.update(1 / 60)
    await pause(16)
    frames.push(stage.meso.stats.updateMs + busy.ms)
  }
  restore()
  await stage.dispose()
  const worst = frames.sort((a, b) => b - a)[6]
  return `${title} at 10 units a second, 99th percentile of the main thread's work: ${against(worst, ' ms', { atMost: 4 })}`
}

/** It stops every 100 m. What is in view weighs more in some places, so each figure is the median of a kilometre's stops. */
async function weighWalk() {
  const stage = await createStage('webgl2', { size: 8, autoUpdate: false })
  stage.spawn({ IsoTerrain: { density: densities.caverns({ seed: 7 }), viewDistance: 16 }, Biomes: {} })
  const marks = []
  for (let z = 100; z <= 5000; z += 100) {
    stage.camera.position.z = z
    await stage.meso.whenReady()
    globalThis.gc?.()
    marks.push(performance.memory.usedJSHeapSize / 2 ** 20)
  }
  await stage.dispose()
  const heaps = [marks.slice(10, 20), marks.slice(-10)].map(median)
  return `Biomes, the heap in the second and the fifth km: ${heaps.map(round).join(' and ')} MB, ${against(heaps[1] / heaps[0], '×', { atMost: 1.15 })}`
}

export default async function* scenery({ backEnd }) {
  yield await countProps(backEnd)
  yield await countPools(backEnd)
  yield await timeStreaming('20,000 props', (stage) => [stage.spawn({ IsoTerrain: PLAIN }), scatterShapes(stage)])
  yield await timeStreaming('caverns with Biomes', ({ spawn }) =>
    spawn({ IsoTerrain: { density: densities.caverns({ seed: 7 }) }, Biomes: {}, Fog: {} }),
  )
  yield await weighWalk()
}
