import { createTerrainShape, densities } from 'mesoscape/core'
import { expect, test } from 'vitest'

const ROCKS = [
  { name: 'dirt' },
  { name: 'granite', where: densities.plane({ offset: -1.2 }), hardness: 5 },
  { name: 'gold', where: densities.constant(-1) },
]
const ground = () => createTerrainShape({ density: densities.plane(), rocks: ROCKS })

/** The minimal standard generator (Park and Miller, 1988). */
function randomFrom(seed) {
  let state = 48271 * seed
  return () => {
    state = (state * 48271) % 2147483647
    return state / 2147483647
  }
}

test.each([
  ['dig', { radius: 0.25 }, 1],
  ['mine', { radius: 0.05 }, 1],
  ['dig', { size: 0.5 }, 1],
  ['fill', { radius: 0.25 }, -1],
])('ten strokes of %s with %o, each at the hit of a ray, make headway', (verb, brush, sign) => {
  const random = randomFrom(3)
  for (let spot = 0; spot < 20; spot++) {
    const shape = createTerrainShape({ density: densities.plane({ offset: random() }) })
    const cast = shape.raycast.bind(shape, [random(), 9, random()], [0, -1, 0])
    const start = cast().distance
    for (let i = 0; i < 10; i++) shape[verb]({ center: cast().point, ...brush })
    expect(sign * (cast().distance - start)).toBeGreaterThan(1.5)
    expect(sign * (cast().distance - start)).toBeLessThan(5)
  }
})

test('a brush of a voxel or more, and any saved edit, is kept as it is', () => {
  const shape = ground()
  const saved = { type: 'dig', center: [0, 0, 0], radius: 0.25 }
  shape.apply(saved)
  shape.dig({ center: [1, 2, 3], radius: 0.5 })
  expect(JSON.stringify(shape.edits)).toBe(JSON.stringify([saved, { type: 'dig', center: [1, 2, 3], radius: 0.5 }]))
})

test('a density stamps its own shape, wherever that lies', () => {
  const shape = ground()
  const ring = densities.torus({ center: [300, 0, 0], radius: 3, tube: 1 })
  shape.fill({ density: ring, center: [0, 5, 0], rock: 'gold' })
  expect([0, 1.9, 2.1, 3.9, 4.1].map((x) => shape.rockAt([300 + x, 5, 0]))).toEqual([null, null, 'gold', 'gold', null])
  const { removed } = shape.mine({ density: ring, center: [0, -9, 0] })
  expect(removed.granite / (2 * Math.PI ** 2 * 3)).toBeCloseTo(1, 1)
})

test('an endless density is refused as a brush, unless bounds cut it', () => {
  const shape = ground()
  const density = densities.plane({ normal: [1, 0, 0] })
  expect(() => shape.dig({ density })).toThrow('brush.density may be endless: give the brush bounds')
  expect(() => shape.dig({ density: densities.constant(-1) })).toThrow('nowhere positive')
  shape.dig({ density, center: [0, -5, 0], bounds: { min: [-2, -2, -2], max: [2, 2, 2] } })
  expect([-2.1, -1.9, -0.1, 0.1].map((x) => shape.rockAt([x, -5, 0]))).toEqual(['granite', null, null, 'granite'])
})

test.each([1, 2, 3, 4, 5, 6])(
  'three players end with the same rock, whatever order edits arrive in (seed %i)',
  (seed) => {
    const random = randomFrom(seed)
    const pick = (choices) => choices[Math.floor(random() * choices.length)]
    const players = ['ann', 'bob', 'cy'].map((player) => ({ player, shape: ground(), inbox: [] }))
    const sent = []
    function deliver({ shape, inbox }) {
      const at = Math.floor(random() * inbox.length)
      shape.apply(JSON.parse(inbox[at]))
      if (random() < 0.75) inbox.splice(at, 1)
    }
    for (let turn = 0; turn < 30; turn++) {
      const { player, shape } = pick(players)
      // Most are on one spot, and some are far enough off to need no replay.
      const brush = {
        player,
        center: [pick([0, 0, 0, 5, 11]) + 2 * random(), -2 * random(), 2 * random()],
        radius: 0.3 + 1.5 * random(),
      }
      const rock = pick(ROCKS).name
      const edit = pick([
        () => shape.dig(brush),
        () => shape.smooth(brush),
        () => shape.fill(brush),
        () => shape.fill({ ...brush, rock }),
        () => shape.paint({ ...brush, rock }),
        () => shape.mine({ ...brush, strength: 2 }).edit,
      ])()
      sent.push(edit)
      for (const each of players) each.inbox.push(JSON.stringify(edit))
      const reader = pick(players)
      for (let i = 0; i < 2 && reader.inbox.length > 0; i++) deliver(reader)
    }
    for (const each of players) while (each.inbox.length > 0) deliver(each)

    const ordered = sent.toSorted((a, b) => a.clock - b.clock || a.player.localeCompare(b.player))
    const reference = ground()
    reference.apply(ordered.map(({ player, clock, ...edit }) => edit))
    const points = Array.from({ length: 3000 }, () => [18 * random() - 3, 7 * random() - 4.5, 7 * random() - 2.5])
    for (const { shape } of players) {
      expect(shape.edits).toEqual(ordered)
      expect(points.map(shape.densityAt)).toEqual(points.map(reference.densityAt))
      expect(points.map(shape.rockAt)).toEqual(points.map(reference.rockAt))
    }
  },
)

test('an edit that arrives after more blocks than are kept for undo still takes its place', () => {
  const shape = createTerrainShape({ density: densities.plane({ offset: 99 }) })
  for (const x of [0, 200, 400]) shape.dig({ player: 'bob', center: [x, 0, 0], size: 56 })
  shape.apply({ type: 'fill', center: [28, 0, 0], radius: 2, player: 'ann', clock: 1 })
  expect(shape.edits.map(({ player }) => player)).toEqual(['ann', 'bob', 'bob', 'bob'])
  expect(shape.rockAt([27, 0, 0])).toBeNull()
})

test("undo takes back the last edit in order, and a player's clock never runs back", () => {
  const shape = ground()
  const brush = { center: [0, 0, 0], radius: 1 }
  shape.apply({ ...brush, type: 'dig', player: 'bob', clock: 7 })
  shape.undo()
  expect(shape.fill({ ...brush, player: 'ann' }).clock).toBe(8)
  expect(() => shape.apply({ ...brush, type: 'dig', player: 'bob' })).toThrow('edits[0].clock is missing')
})
