import { FreeCamera } from '@babylonjs/core/Cameras/freeCamera.js'
import { FrameGraph } from '@babylonjs/core/FrameGraph/frameGraph.js'
import { NodeRenderGraph } from '@babylonjs/core/FrameGraph/Node/nodeRenderGraph.js'
import { FrameGraphObjectRendererTask } from '@babylonjs/core/FrameGraph/Tasks/Rendering/objectRendererTask.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { ScenePerformancePriority } from '@babylonjs/core/scene.js'
import { densities } from 'mesoscape'
import { expect, onTestFinished, test } from 'vitest'
import { renderCounting } from '../../support/draws.ts'
import { onEachBackEnd } from '../../support/onEach.ts'

const GROUND = { IsoTerrain: { density: densities.plane({ offset: 1.2 }), viewDistance: 20 } }
const SKY = { Light: { type: 'ambient' } }

/** Where a terrain is meshed along x, in hundreds. */
const placesOf = ({ meshes }) => new Set(meshes.map(({ position }) => Math.round(position.x / 100)))

onEachBackEnd('terrain under a frame graph', (open) => {
  test('is drawn round the camera of a NodeRenderGraph', async () => {
    const { meso, scene, spawn, look, shoot } = await open({ size: 16 })
    look([300, 5, 0], [300, 0, 1])
    const graph = await NodeRenderGraph.CreateDefaultAsync('graph', scene)
    onTestFinished(() => graph.dispose())
    scene.frameGraph = graph.frameGraph
    spawn(SKY)
    const terrain = meso.terrain(spawn(GROUND))
    await shoot()
    expect(placesOf(terrain)).toEqual(new Set([3]))
    await expect.poll(async () => (await shoot()).coverage(), { timeout: 20_000 }).toBe(1)
  })

  test('is meshed round the cameras of the tasks that are enabled', async () => {
    const { meso, scene, spawn } = await open()
    const graph = new FrameGraph(scene)
    for (const x of [300, -700, 500]) {
      const camera = new FreeCamera('camera', new Vector3(x, 0, 0), scene)
      graph.addTask(Object.assign(new FrameGraphObjectRendererTask('', graph, scene), { camera, disabled: x === 500 }))
    }
    scene.frameGraph = graph
    const terrain = meso.terrain(spawn(GROUND))
    await meso.whenReady()
    expect(placesOf(terrain)).toEqual(new Set([3, -7]))
  })
})

const MODES = {
  'the intermediate priority': (scene) =>
    Object.assign(scene, { performancePriority: ScenePerformancePriority.Intermediate }),
  'the aggressive priority': (scene) =>
    Object.assign(scene, { performancePriority: ScenePerformancePriority.Aggressive }),
  'frozen active meshes': (scene) => new Promise((resolve) => scene.freezeActiveMeshes(false, resolve)),
}

onEachBackEnd('terrain', (open) => {
  test.each(Object.keys(MODES))('streams, is culled and is picked as usual with %s', async (mode) => {
    async function tour(enter) {
      const stage = await open({ size: 24 })
      const { scene, meso, spawn, look, shoot } = stage
      spawn(SKY)
      const eid = spawn(GROUND)
      look([0, 5, 0], [0, 0, 9])
      await shoot()
      await enter(scene)
      scene.autoClear = true
      const stops = []
      for (const [x, z] of [
        [0, -9],
        [100, 9],
        [100, -9],
        [110, 9],
      ]) {
        look([x, 5, 0], [x, 0, z])
        if (x === 110) meso.terrain(eid).dig({ center: { x, y: 1, z: 6 }, radius: 2 })
        await shoot()
        stops.push({ ...renderCounting(stage), height: scene.pick(12, 20).pickedPoint?.y })
      }
      return stops
    }
    const [usual, stops] = [await tour(() => {}), await tour(MODES[mode])]
    expect(usual[1].height).toBeCloseTo(1.2, 3)
    for (const [i, { picture, draws, height }] of stops.entries())
      expect([picture.difference(usual[i].picture).max, draws, height], `stop ${i}`).toEqual([
        0,
        usual[i].draws,
        usual[i].height,
      ])
  })
})
