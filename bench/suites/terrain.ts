import { densities, materials } from 'mesoscape'
import { createNoise3D } from 'simplex-noise'
import { caveMapOf } from '../../src/core/terrain/caverns/roomQuery.ts'
import { meshChunk } from '../../src/core/terrain/chunk.ts'
import { rockSetOf, rocksField } from '../../src/core/terrain/rocks/rocks.ts'
import { crystal, limestone } from '../../src/presets/biomes.ts'
import { BACK_ENDS, createStage } from '../../test/support/stage.ts'
import { threeMesher } from '../baselines/three.ts'
import { finishFrame, SIDE } from '../frames.ts'
import { against, median, race, round, speedUp } from '../measure.ts'

const CAVES = densities.caves({ seed: 7 })
const CAVERNS = densities.caverns({ seed: 7 })
/** Limestone with strata, veins and pockets. */
const FOUR_ROCKS = [{ name: 'limestone', material: materials.limestone }, ...limestone.rocks.slice(1), crystal.rocks[1]]
const LEVELS = { caves: { density: CAVES }, 'caverns with their rocks': { density: CAVERNS } }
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

/** Meshes, in turn, chunks that have a surface and lie in a row along x, as a walk would come to them. */
function chunkMesher(density, listed, firstX) {
  const rocks = rockSetOf(listed && rocksField.parse(listed, 'rocks'), caveMapOf(density)).layout
  const requests = []
  for (let i = 0; requests.length < 48; i++) {
    const index = [firstX + (i >> 3), ((i >> 2) & 1) - 1, (i & 3) - 2]
    const request = { density, rocks, voxelSize: 0.5, level: 0, index, finer: 0 }
    if (meshChunk(request).indices.length > 0) requests.push(request)
  }
  // A worker gets a copy of its request.
  return (turn) => {
    for (const request of requests.slice(8 * (turn % 6), 8 * (turn % 6) + 8)) meshChunk(structuredClone(request))
  }
}

async function raceCaverns() {
  const times = await race(
    {
      caves: chunkMesher(CAVES, null, 0),
      near: chunkMesher(CAVERNS, FOUR_ROCKS, 0),
      far: chunkMesher(CAVERNS, FOUR_ROCKS, 625),
      biomes: chunkMesher(CAVERNS, null, 0),
    },
    { rounds: 30 },
  )
  const [caves, near, far, biomes] = Object.values(times).map((ms) => ms / 8)
  return [
    `a chunk of caverns with four rocks: ${round(near)} ms, of caves ${round(caves)} ms, ${against(near / caves, '×', { atMost: 2 })}`,
    `the same 10 km out: ${round(far)} ms, ${against(far / caves, '×', { atMost: 2 })}`,
    `with the rocks of all the biomes: ${round(biomes)} ms, ${round(biomes / caves)}×`,
  ]
}

/** One rock is the entity's own material, with its noise cached. */
async function raceRocks(backEnd) {
  const stages = {}
  for (const [name, rocks] of Object.entries({ one: null, four: FOUR_ROCKS })) {
    const stage = await createStage(backEnd, { size: SIDE })
    stage.meso.budget.targetFrameMs = Number.POSITIVE_INFINITY
    stage.spawn({ IsoTerrain: { density: CAVES, rocks }, ProceduralMaterial: materials.limestone })
    stage.spawn({ Light: { type: 'point', intensity: 40 } })
    stages[name] = stage
  }
  const views = []
  for (const angle of [0, 1.3, 2.6, 3.9, 5.2]) {
    for (const stage of Object.values(stages)) {
      stage.look([0, 0, 0], [Math.sin(angle), 0, Math.cos(angle)])
      await stage.meso.whenReady()
    }
    views.push(await race({ one: () => finishFrame(stages.one), four: () => finishFrame(stages.four) }, { rounds: 5 }))
  }
  for (const stage of Object.values(stages)) await stage.dispose()
  const [one, four] = ['one', 'four'].map((name) => views.reduce((sum, view) => sum + view[name], 0) / views.length)
  return `drawing four rocks on ${backEnd}: ${round(four)} ms, one ${round(one)} ms, ${against(four / one, '×', { atMost: 1.4 })}`
}

async function openLevel(values) {
  const stage = await createStage('webgl2', { size: 8, autoUpdate: false })
  const terrain = stage.meso.terrain(stage.spawn({ IsoTerrain: values }))
  await stage.meso.whenReady()
  return { ...stage, terrain }
}

/** Counts the updates and the workers' replies, which between them are all that streaming does on the main thread. */
async function timeStreaming(name) {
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
  const { meso, camera, dispose } = await openLevel({ ...LEVELS[name], viewDistance: 128 })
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
  return `${name}, streaming at 10 units a second, 99th percentile of the main thread's work: ${against(percentile(frames, 0.99), ' ms', { atMost: 4 })}`
}

async function timeDigs(name) {
  const { terrain, dispose } = await openLevel({ ...LEVELS[name], viewDistance: 32 })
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
    `${name}, from a dig to its new meshes: ${against(first, ' ms', { atMost: 50 })}`,
    `after 10,000 edits: ${round(later)} ms, ${against(later / first, '×', { atMost: 2 })}`,
  ]
}

/** Compares the walk's last kilometre with its second, by when the caches have filled. */
async function walkFar() {
  const { meso, scene, camera, terrain, dispose } = await openLevel({ density: CAVERNS, viewDistance: 12 })
  const marks = []
  for (let x = 50; x <= 5000; x += 50) {
    camera.position.x = x
    await meso.whenReady()
    if (x % 200 > 0) continue
    globalThis.gc?.()
    // The heap's figure includes the chunks' arrays, whose size depends on the place.
    const heap =
      performance.memory.usedJSHeapSize -
      terrain.meshes.reduce((sum, mesh) => sum + 64 * mesh.getTotalVertices() + 4 * mesh.getTotalIndices(), 0)
    marks.push({
      heap,
      others:
        scene.meshes.length +
        scene.geometries.length +
        scene.materials.length +
        scene.textures.length -
        2 * meso.stats.chunks,
    })
  }
  dispose()
  const [early, late] = [marks.slice(5, 10), marks.slice(-5)]
  const growth = (key) => median(late.map((mark) => mark[key])) - median(early.map((mark) => mark[key]))
  return `over a 5 km walk through caverns, the heap grows by ${against(growth('heap') / 2 ** 20, ' MiB', { atMost: 4 })} and the scene's other resources by ${against(growth('others'), '', { atMost: 0 })}`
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
  yield* await raceCaverns()
  for (const backEnd of BACK_ENDS) yield await raceRocks(backEnd)
  for (const name of Object.keys(LEVELS)) {
    yield await timeStreaming(name)
    yield* await timeDigs(name)
  }
  yield await walkFar()
  for (const name of ['caves', 'hills']) yield await countTriangles(name)
}
