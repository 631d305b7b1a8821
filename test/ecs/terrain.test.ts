import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { densities, extractSurface, materials } from 'mesoscape'
import { expect, test } from 'vitest'
import { openHeadless } from '../support/headless.ts'
import { enclosedVolume, openEdges, unmatched, verticesOf, volumeOf } from '../support/mesh.ts'
import { nextTask, trianglesInWorld } from '../support/terrain.ts'

const ORIGIN = { x: 0, y: 0, z: 0 }
const DOWN = { x: 0, y: -1, z: 0 }

async function openTerrain(values, others = {}) {
  const game = openHeadless()
  const eid = game.spawn({ IsoTerrain: values, ...others })
  await game.meso.whenReady()
  return { ...game, eid, terrain: game.meso.terrain(eid) }
}

const volumeIn = (terrain) => trianglesInWorld(terrain).reduce((sum, mesh) => sum + enclosedVolume(mesh), 0)

test('a dig on a chunk corner matches the unchunked mesh, and the chunks swap in one frame', async () => {
  const { meso, terrain } = await openTerrain({ density: densities.sphere({ radius: 6.1 }), viewDistance: 12 })
  const old = new Set(terrain.meshes)
  terrain.dig({ center: ORIGIN, radius: 3.1 })
  while (terrain.meshes.every((mesh) => old.has(mesh))) {
    await nextTask()
    meso.update(0)
  }
  expect([old.size, terrain.meshes.filter((mesh) => old.has(mesh)).length]).toEqual([8, 0])
  const hollow = (...cell) => {
    const radius = Math.hypot(...cell.map((i) => i / 2 - 8))
    return Math.min(6.1 - radius, radius - 3.1)
  }
  expect(volumeIn(terrain)).toBeCloseTo(
    enclosedVolume(extractSurface(volumeOf([33, 33, 33], hollow, [0.5, 0.5, 0.5]), 0)),
    2,
  )
  expect(unmatched(openEdges(trianglesInWorld(terrain)))).toEqual([])
})

test('an edit overtakes 1,000 queued chunks, and at 60 edits a second the queue stays bounded', async () => {
  const { meso, spawn } = openHeadless()
  const density = densities.sum([densities.plane({ offset: 4 }), densities.noise({ frequency: 0.1, amplitude: 1 })])
  const terrain = meso.terrain(spawn({ IsoTerrain: { density, viewDistance: 150, detailDistance: 150 } }))
  const frame = async () => meso.update(1 / 60) ?? nextTask()
  const nearest = () => terrain.meshes.find(({ position }) => position.equalsToFloats(0, 0, -16))
  while (!nearest()) await frame()
  const [old, queued] = [nearest(), meso.stats.jobs]
  terrain.dig({ center: { x: 8, y: 4, z: -8 }, radius: 2 })
  while (nearest() === old) await frame()
  expect(meso.stats.jobs).toBeGreaterThan(1000)
  for (let i = 0; i < 60; i++) {
    terrain.dig({ center: { x: i / 4, y: 4, z: -8 }, radius: 1 })
    meso.update(1 / 60)
    await Promise.resolve()
    expect(meso.stats.jobs).toBeLessThanOrEqual(queued + 1)
  }
})

test('memory stays bounded over a long walk, and edits survive unloading', async () => {
  const { meso, scene, camera, terrain } = await openTerrain({
    density: densities.plane({ offset: -4.2 }),
    viewDistance: 20,
  })
  terrain.dig({ center: { x: 0, y: -4, z: 0 }, radius: 3 })
  const counts = []
  for (const x of [10, 20, 40, 80, 500, 5000, 0]) {
    camera.position.x = x
    await meso.whenReady()
    counts.push(scene.meshes.length)
  }
  expect(Math.max(...counts)).toBeLessThanOrEqual(25)
  expect(
    Math.min(
      ...trianglesInWorld(terrain)
        .flatMap(verticesOf)
        .map(([, y]) => y),
    ),
  ).toBeCloseTo(-7, 1)
})

test('what shows stays closed in every frame while the detail follows the camera', async () => {
  const { meso, camera, terrain } = await openTerrain({
    density: densities.capsule({ from: [-60, 0, 0], to: [60, 0, 0], radius: 3.3 }),
    viewDistance: 200,
  })
  camera.position.x = 45
  const before = new Set(terrain.meshes)
  do {
    meso.update(0)
    expect(unmatched(openEdges(trianglesInWorld(terrain)))).toEqual([])
    await nextTask()
  } while (meso.stats.jobs > 0)
  expect(new Set(terrain.meshes)).not.toEqual(before)
})

test('a bounded level is meshed whole and closed, wherever the camera is', async () => {
  const bounds = { min: [100.2, -5.2, 0.2], max: [120.2, 9, 10.2] }
  const { terrain } = await openTerrain({
    density: densities.plane({ offset: 0.8 }),
    bounds,
    viewDistance: 5,
    detailDistance: 200,
  })
  expect(volumeIn(terrain) / (20 * 6 * 10)).toBeCloseTo(1, 1)
})

test('chunks stream round chosen entities and regions', async () => {
  const { meso, spawn } = openHeadless()
  const viewer = spawn({ Transform: { position: [300, 0, 0] } })
  const terrain = meso.terrain(
    spawn({ IsoTerrain: { density: densities.plane({ offset: 1.2 }), viewDistance: 8, viewers: [viewer] } }),
  )
  await terrain.whenReady({ center: { x: -700, y: 0, z: 0 }, radius: 4 })
  expect(new Set(terrain.meshes.map(({ position }) => Math.round(position.x / 100)))).toEqual(new Set([3, -7]))
})

test('queries and edits are in world space, need no mesh, and report their bounds', () => {
  const { meso, spawn } = openHeadless()
  const terrain = meso.terrain(
    spawn({ IsoTerrain: { density: densities.plane() }, Transform: { position: [0, -10, 0], scale: 2 } }),
  )
  const changes = []
  terrain.onChange.add((change) => changes.push(change))
  expect(terrain.raycast(ORIGIN, DOWN).distance).toBeCloseTo(10, 3)
  terrain.dig({ center: { x: 0, y: -10, z: 0 }, radius: 4 })
  expect(terrain.raycast(ORIGIN, DOWN).distance).toBeCloseTo(14, 1)
  terrain.undo()
  expect(changes).toHaveLength(2)
  for (const { min, max } of changes) {
    expect(Vector3.Center(min, max).asArray()).toEqual([0, -10, 0])
    expect(max.x).toSatisfy((reach) => reach >= 4 && reach <= 10)
  }
})

test('a material change reaches every chunk', async () => {
  const { meso, eid, add, terrain } = await openTerrain({ viewDistance: 16 })
  const [{ material: stone }] = terrain.meshes
  add(eid, { ProceduralMaterial: materials.granite })
  terrain.dig({ center: { x: 0, y: -2, z: 0 }, radius: 1 })
  await meso.whenReady()
  const used = new Set(terrain.meshes.map(({ material }) => material))
  expect([used.size, used.has(stone)]).toEqual([1, false])
})

test.each([
  [{ viewDistance: 1e9 }, 'viewDistance spans more than'],
  [{ viewDistance: 5000, detailDistance: 5000 }, 'detailDistance takes more than 30000 chunks'],
])('%j would exhaust memory, and is refused', (values, message) => expect(openTerrain(values)).rejects.toThrow(message))

test('chunks that have been left behind are not kept by the stone that their material was copied from', async () => {
  const { meso, scene, camera, spawn } = openHeadless()
  spawn({ IsoTerrain: { density: densities.plane({ offset: -2 }), viewDistance: 8 }, ProceduralMaterial: {} })
  await meso.whenReady()
  camera.position.x = 500
  await meso.whenReady()
  const bound = scene.materials.flatMap((material) => material.getBindedMeshes())
  expect(bound.length).toBeGreaterThan(0)
  expect(bound.filter((mesh) => mesh.isDisposed())).toHaveLength(0)
})

test("a query leaves a resting terrain's matrix alone, and sees a move of its node at once", () => {
  const { meso, spawn } = openHeadless()
  const eid = spawn({ IsoTerrain: { density: densities.plane({}), viewDistance: 8 } })
  const [node, terrain] = [meso.node(eid), meso.terrain(eid)]
  const { updateFlag } = node.computeWorldMatrix(true)
  expect([terrain.densityAt(ORIGIN), node.getWorldMatrix().updateFlag]).toEqual([0, updateFlag])
  node.position.y = 3
  expect(terrain.densityAt(ORIGIN)).toBe(3)
})
