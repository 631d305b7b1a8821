import { FreeCamera } from '@babylonjs/core/Cameras/freeCamera.js'
import { FrameGraph } from '@babylonjs/core/FrameGraph/frameGraph.js'
import { NodeRenderGraph } from '@babylonjs/core/FrameGraph/Node/nodeRenderGraph.js'
import { FrameGraphObjectRendererTask } from '@babylonjs/core/FrameGraph/Tasks/Rendering/objectRendererTask.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { densities } from 'mesoscape'
import { expect, onTestFinished, test } from 'vitest'
import { onEachBackEnd } from '../support/onEach.ts'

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
