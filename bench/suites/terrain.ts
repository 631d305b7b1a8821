import { densities } from 'mesoscape'
import { createNoise3D } from 'simplex-noise'
import { meshChunk } from '../../src/core/terrain/chunk.ts'
import { createStage } from '../../test/support/stage.ts'
import { threeMesher } from '../baselines/three.ts'
import { against, median, race, round, speedUp } from '../measure.ts'

const CAVES = densities.caves({ seed: 7 })
const percentile = (values, share) => values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1))]
const nextFrame = () => new Promise((resolve) => setTimeout(resolve, 16))

/** A plane with four octaves of noise, which is simple enough to write out by hand for the peers. */
async function raceChunk() {
  const density = densities.sum([
    densities.plane({ offset: 8 }),
    densities.noise({ frequency: 0.06, amplitude: 9, octaves: 4 }),
  ])
  // three's addon leaves out a cell at each side, so it needs 35 samples for 32 cells, as we do.
  const side = 35
  const [simplex, three, data] = [createNoise3D(() => 0.4), threeMesher(side), new Float32Array(side ** 3)]
  function peer(turn) {
    for (let z = 0, i = 0; z < side; z++) {
      for (let y = 0; y < side; y++) {
        for (let x = 0; x < side; x++) {
          let value = 8 - y / 2
          for (let octave = 1; octave < 16; octave *= 2)
            value += (4.8 / octave) * simplex(0.03 * octave * (x + 32 * turn), 0.03 * octave * y, 0.03 * octave * z)
          data[i++] = value
        }
      }
    }
    three(data)
  }
  const ours = (turn) => meshChunk({ density, voxelSize: 0.5, level: 0, index: [turn, 0, 0], finer: 0 })
  const times = await race({ ours, peer }, { rounds: 41, warmUps: 20 })
  return speedUp('a chunk with occlusion', times.ours, 'simplex-noise and three, without', times.peer, 2.5)
}

async function openLevel(values) {
  const stage = await createStage('webgl2', { size: 8, autoUpdate: false })
  const terrain = stage.meso.terrain(stage.spawn({ IsoTerrain: values }))
  await stage.meso.whenReady()
  return { ...stage, terrain }
}

/** Counts the updates and the workers' replies, which between them are all that streaming does on the main thread. */
async function timeStreaming() {
  let busyMs = 0
  const onMessage = Object.getOwnPropertyDescriptor(Worker.prototype, 'onmessage')
  const timed = (listener) => (event) => {
    const start = performance.now()
    listener(event)
    // A chain of microtasks ends after those that the reply has set off.
    let rest = Promise.resolve()
    for (let i = 0; i < 12; i++) rest = rest.then()
    rest.then(() => (busyMs += performance.now() - start))
  }
  Object.defineProperty(Worker.prototype, 'onmessage', {
    ...onMessage,
    set(listener) {
      onMessage.set.call(this, timed(listener))
    },
  })
  const { meso, camera, dispose } = await openLevel({ density: CAVES, viewDistance: 128 })
  const frames = []
  for (let frame = 0; frame < 600; frame++) {
    busyMs = 0
    camera.position.x += 10 / 60
    meso.update(1 / 60)
    await nextFrame()
    frames.push(busyMs + meso.stats.updateMs)
  }
  Object.defineProperty(Worker.prototype, 'onmessage', onMessage)
  dispose()
  return `streaming at 10 units a second, 99th percentile of the main thread's work: ${against(percentile(frames, 0.99), ' ms', { atMost: 4 })}`
}

async function timeDigs() {
  const { terrain, dispose } = await openLevel({ density: CAVES, viewDistance: 32 })
  async function digs(height) {
    const times = []
    for (let i = 0; i < 21; i++) {
      const [start, old] = [performance.now(), terrain.meshes]
      terrain.dig({ center: { x: 2 * i - 20, y: height, z: (i % 5) * 3 - 6 }, radius: 1.5 })
      while (!old.some((mesh) => mesh.isDisposed())) await new Promise((resolve) => setTimeout(resolve))
      times.push(performance.now() - start)
    }
    return median(times)
  }
  const first = await digs(-2)
  terrain.apply(
    Array.from({ length: 10_000 }, (_, i) => ({
      type: i % 2 ? 'dig' : 'fill',
      center: [((i * 7.3) % 60) - 30, -2, ((i * 0.617) % 60) - 30],
      radius: 1,
    })),
  )
  await terrain.whenReady({ center: { x: 0, y: 0, z: 0 }, radius: 1 })
  const later = await digs(-3)
  dispose()
  return [
    `from a dig to its new meshes: ${against(first, ' ms', { atMost: 50 })}`,
    `after 10,000 edits: ${round(later)} ms, ${against(later / first, '×', { atMost: 2 })}`,
  ]
}

async function countTriangles(name) {
  const counts = []
  for (const viewDistance of [64, 640]) {
    const { terrain, dispose } = await openLevel({ density: densities[name]({ seed: 7 }), viewDistance })
    counts.push(terrain.meshes.reduce((sum, mesh) => sum + mesh.getTotalIndices() / 3, 0))
    dispose()
  }
  return `${name}, triangles to 64 and to 640 units: ${counts.join(' and ')}, ${against(counts[1] / counts[0], '×', { atMost: 5 })}`
}

export default async function* terrain() {
  yield await raceChunk()
  yield await timeStreaming()
  yield* await timeDigs()
  for (const name of ['caves', 'hills']) yield await countTriangles(name)
}
