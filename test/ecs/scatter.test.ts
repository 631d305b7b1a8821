import { Ray } from '@babylonjs/core/Culling/ray.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { CreateBox } from '@babylonjs/core/Meshes/Builders/boxBuilder.js'
import { addPrefab, query, removeComponent, removeEntity } from 'bitecs'
import { densities } from 'mesoscape'
import { expect, test } from 'vitest'
import { census } from '../support/game.ts'
import { openHeadless } from '../support/headless.ts'

const PLAIN = densities.plane({ offset: -1.1 })
const BUMPS = densities.sum([PLAIN, densities.noise({ frequency: 0.3, amplitude: 1 })])
const ORIGIN = Vector3.Zero()

async function openField(Scatter = {}, terrain = {}) {
  const game = openHeadless()
  const eid = game.spawn({ IsoTerrain: { density: PLAIN, viewDistance: 14, ...terrain } })
  game.add(eid, { Scatter: typeof Scatter === 'function' ? Scatter(game) : Scatter })
  const props = game.meso.props(eid)
  const settled = async (radius = 8) => {
    await game.meso.whenReady()
    return props.near(ORIGIN, radius)
  }
  return { ...game, eid, props, settled, first: await settled() }
}

async function reloaded({ meso }) {
  const game = openHeadless()
  game.spawn({})
  const ids = await game.meso.load(await meso.save())
  await game.meso.whenReady()
  return { ...game, ids, props: game.meso.props(query(game.world, [game.Scatter])[0]) }
}

const idsOf = (props) => props.map(({ id }) => id)

test('a plain has one prop for each square of the spacing, in the range of sizes, and clumping leaves fewer', async () => {
  const { first, settled, Scatter, eid } = await openField({ spacing: 0.5, size: [0.2, 0.4] })
  expect(first.length / ((Math.PI * (8 ** 2 - 1.1 ** 2)) / 0.5 ** 2)).toBeCloseTo(1, 1)
  expect(new Set(idsOf(first)).size).toBe(first.length)
  expect(first.every(({ size }) => size > 0.199 && size < 0.401)).toBe(true)
  Scatter.clumping[eid] = 0.8
  expect((await settled()).length).toBeLessThan(first.length / 2)
})

test('props stand on the triangles of the terrain', async () => {
  const { first, meso, eid } = await openField({ spacing: 2 }, { density: BUMPS })
  const { meshes } = meso.terrain(eid)
  for (const mesh of meshes) mesh.computeWorldMatrix(true)
  expect(first.length).toBeGreaterThan(20)
  for (const { position, normal } of first) {
    const [hit] = new Ray(position.add(normal.scale(0.1)), normal.negate()).intersectsMeshes(meshes)
    expect(hit.distance).toBeCloseTo(0.1, 3)
  }
})

test('in a round hollow, on, slope and rocks choose their parts of it', async () => {
  const density = densities.subtraction([densities.constant(4), densities.sphere({ radius: 5 })])
  const rocks = [{ name: 'granite' }, { name: 'ore', where: densities.plane({ normal: [1, 0, 0] }) }]
  const { first, settled, add, eid } = await openField(
    { on: 'any', slope: [1, 2], rocks: ['ore'], spacing: 0.7 },
    { density, rocks },
  )
  const angleOf = ({ position }) => Math.acos(-position.y / position.length())
  expect(first.length).toBeGreaterThan(50)
  expect(first.every((prop) => prop.position.x < 0 && Math.abs(angleOf(prop) - 1.5) < 0.52)).toBe(true)
  add(eid, { Scatter: { shape: 'stalactite', on: null, slope: [0, Math.PI], rocks: [] } })
  expect(Math.min(...(await settled()).map(angleOf))).toBeCloseTo(Math.PI - 0.9, 1)
})

test('the same props come back after a walk, but for one that was removed, which a saved level lacks too', async () => {
  const field = await openField({}, { density: BUMPS })
  const { first, settled, props, camera } = field
  props.remove(first[0].id)
  expect(props.near(ORIGIN, 8)).toEqual(first.slice(1))
  camera.position.x = 200
  expect(await settled()).toEqual([])
  camera.position.x = 2
  expect(await settled()).toEqual(first.slice(1))
  expect((await reloaded(field)).props.near(ORIGIN, 8)).toEqual(first.slice(1))
})

test.each(['dig', 'fill'])(
  '%s takes the props within it, grows none, moves none, and undoing brings them back',
  async (edit) => {
    const { first, settled, meso, eid } = await openField({ spacing: 0.7 })
    const center = new Vector3(1, -1.1, 1)
    const beyond = (props, radius) => props.filter(({ position }) => Vector3.Distance(position, center) > radius)
    meso.terrain(eid)[edit]({ center, radius: 2 })
    const after = await settled()
    expect(beyond(after, 1.9)).toEqual(after)
    expect(beyond(after, 2.8)).toEqual(beyond(first, 2.8))
    expect(idsOf(first)).toEqual(expect.arrayContaining(idsOf(after)))
    meso.terrain(eid).undo()
    expect(await settled()).toEqual(first)
  },
)

test('a prefab gives entities, which are not saved, and one that the game removes stays removed', async () => {
  const field = await openField((game) => ({
    spacing: 4,
    prefab: game.add(addPrefab(game.world), { Light: { type: 'point', range: 3 } }),
  }))
  const { first, settled, world, Light, Transform, camera } = field
  const [{ entity, position }] = first
  expect([Light.range[entity], [...Transform.position[entity]]]).toEqual([3, position.asArray()])
  removeEntity(world, entity)
  camera.position.x = 200
  await settled()
  camera.position.x = 0
  expect(idsOf(await settled())).toEqual(idsOf(first.slice(1)))
  const other = await reloaded(field)
  expect(other.ids).toHaveLength(2)
  expect(idsOf(other.props.near(ORIGIN, 8))).toEqual(idsOf(first.slice(1)))
  expect(query(other.world, [other.Light])).toHaveLength(other.props.count)
})

test("a ray meets the box of a model, which is saved, and the game's mesh is left as it was", async () => {
  let box
  const field = await openField(({ scene }) => {
    box = CreateBox('crate', { size: 4 }, scene)
    return { model: box, size: [1, 1], spacing: 5 }
  })
  const [{ id, position }] = field.first
  for (const { props } of [field, await reloaded(field)]) {
    const hit = props.raycast(position.add(new Vector3(0, 5, 0)), Vector3.Down())
    // It is sunk by 4% of its height.
    expect([hit.id, hit.distance]).toEqual([id, expect.closeTo(5 - 0.96)])
    expect(props.raycast(position.add(new Vector3(0, 5, 0)), Vector3.Up())).toBeNull()
  }
  expect([box.parent, box.hasThinInstances, box.getBoundingInfo().maximum.y]).toEqual([null, false, 2])
})

test('removing the component frees all that it made', async () => {
  const { world, scene, Scatter, add, eid, meso } = await openField()
  const withNone = async () => {
    removeComponent(world, eid, Scatter)
    await meso.whenReady()
    return census(scene)
  }
  const before = await withNone()
  add(eid, { Scatter: { shape: 'crystal', emission: 1 } })
  await meso.whenReady()
  expect(await withNone()).toEqual(before)
})

test.each([
  [{ rocks: ['gold'] }, `rocks[0] must be one of 'rock', got "gold"`],
  [{ biomes: ['crystal'] }, 'only densities.caverns has biomes'],
  [{ prefab: 1 }, 'prefab is entity 1, which is not a prefab'],
  [{ terrain: 99 }, 'terrain is entity 99, which has no IsoTerrain'],
  [{ spacing: 0.001 }, 'spacing must be at least 0.08'],
  [{ size: [2, 1] }, 'size must be [least, most]'],
  [{ model: 'a.glb', emission: 1 }, 'emission is for a built-in shape'],
])('%j is an error', (values, problem) => expect(openField(values)).rejects.toThrow(problem))

test('thousands of glowing props light each place as the ones round it should', async () => {
  const game = await openField({ spacing: 0.4, size: [0.2, 0.2], color: [1, 1, 1], emission: 1 })
  game.add(game.eid, { CaveLight: {} })
  await game.settled()
  const all = game.props.near(ORIGIN, 100)
  expect(all.length).toBeGreaterThan(2000)
  for (const x of [-5, -2, 0, 3, 6]) {
    const point = new Vector3(x, 1, 0.5 * x)
    // Each gives 2.5 times what it shows, from an outline of 0.65 of its size squared, 0.52 above the ground.
    const expected = all.reduce((sum, { position }) => {
      const way = point.subtract(position).addInPlaceFromFloats(0, -0.52, 0)
      return sum + (2.5 * 0.65 * 0.2 ** 2 * way.y) / (Math.PI * way.length() ** 3)
    }, 0)
    const options = { normal: Vector3.Down(), bounces: 0, samples: 1024 }
    expect(game.meso.terrain(game.eid).lightAt(point, options).brightness / expected).toBeCloseTo(1, 0.4)
  }
})
