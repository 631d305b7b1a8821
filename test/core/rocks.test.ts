import { createTerrainShape, densities } from 'mesoscape/core'
import { expect, test } from 'vitest'

const SOLID = densities.plane({ offset: 100 })
const ball = (radius) => (4 / 3) * Math.PI * radius ** 3
const below = (height) => densities.plane({ offset: height })
const slab = (center, thickness) => densities.box({ center: [0, center, 0], size: [99, thickness, 99] })
const total = ({ removed }) => Object.values(removed).reduce((sum, volume) => sum + volume, 0)
const expectWithin = (share, value, truth) => expect(Math.abs(value / truth - 1)).toBeLessThan(share)
/** Points that lie anywhere within a voxel. */
const SPOTS = Array.from({ length: 12 }, (_, i) => [0.819, 0.671, 0.55].map((step) => (i * step) % 1))

const ROCKS = [
  { name: 'dirt' },
  { name: 'granite', where: below(-2), hardness: 5 },
  { name: 'gold', where: densities.sphere({ center: [4, -2, 0], radius: 1.5 }), hardness: 2 },
]
const ground = (rocks = ROCKS) => createTerrainShape({ density: below(0), rocks })

test('a later rock wins where its density is positive, the first is everywhere else, and air has none', () => {
  const shape = ground([{ ...ROCKS[0], where: below(-50) }, ...ROCKS.slice(1)])
  const points = [
    [0, 0.01, 0],
    [0, -1.99, 0],
    [0, -2.01, 0],
    [4, -3.49, 0],
    [4, -3.51, 0],
  ]
  expect(points.map(shape.rockAt)).toEqual([null, 'dirt', 'granite', 'gold', 'granite'])
  expect(ground(null).rockNames).toEqual(['rock'])
})

test.each([1, 1.5, 4])('mining a ball of radius %f reports its volume, and nothing the second time', (radius) => {
  for (const center of SPOTS) {
    const shape = createTerrainShape({ density: SOLID })
    expectWithin(0.03, shape.mine({ center, radius }).removed.rock, ball(radius))
    expect(shape.mine({ center, radius }).removed).toEqual({})
  }
})

test.each([1, 2])('mining at the surface with radius %f reports half a ball', (radius) => {
  for (const [x, y, z] of SPOTS) {
    const shape = createTerrainShape({ density: below(y) })
    expectWithin(0.05, total(shape.mine({ center: [x, y, z], radius })), ball(radius) / 2)
  }
})

test('overlapping swings sum to the volume of their union', () => {
  const shape = createTerrainShape({ density: SOLID })
  const [radius, gap, count] = [1, 0.37, 12]
  const lens = (Math.PI * (4 * radius + gap) * (2 * radius - gap) ** 2) / 12
  const swings = Array.from({ length: count }, (_, i) => total(shape.mine({ center: [i * gap, 0.1, 0.2], radius })))
  expectWithin(
    0.04,
    swings.reduce((a, b) => a + b),
    count * ball(radius) - (count - 1) * lens,
  )
})

test('a vein of a fifth of a voxel yields its own volume', () => {
  for (const center of SPOTS) {
    const shape = createTerrainShape({
      density: SOLID,
      rocks: [{ name: 'dirt' }, { name: 'gold', where: slab(center[1], 0.1) }],
    })
    expectWithin(0.05, shape.mine({ center, radius: 1 }).removed.gold, Math.PI * (0.1 - 0.1 ** 3 / 12))
  }
})

test('a weak pick leaves harder rock standing, with the surface of its density however gentle that is', () => {
  const gentle = densities.transform(below(-2.1), { scale: [0.05, 1, 1] })
  const shape = ground([ROCKS[0], { ...ROCKS[1], where: gentle }])
  const { removed } = shape.mine({ center: [0, -2.1, 0], radius: 2, strength: 4.9 })
  expect(Object.keys(removed)).toEqual(['dirt'])
  expectWithin(0.05, removed.dirt, ball(2) / 2)
  for (const [x, , z] of SPOTS) expect(shape.raycast([x, -1.5, z], [0, -1, 0]).point[1]).toBeCloseTo(-2.1, 2)
  expect(shape.mine({ center: [0, -2.1, 0], radius: 2, strength: 4.9 }).removed).toEqual({})
  expectWithin(0.05, shape.mine({ center: [0, -2.1, 0], radius: 2, strength: 5 }).removed.granite, ball(2) / 2)
})

test('the hole that mining leaves has the volume that it reports', () => {
  const shape = ground()
  const points = Array.from({ length: 20_000 }, (_, i) =>
    [0.8191725, 0.6710436, 0.5497005].map((step) => 4 * ((i * step) % 1) - 9),
  )
  const { granite } = shape.mine({ center: [-7.1, -6.8, -7], radius: 1 }).removed
  expectWithin(0.03, (64 * points.filter((point) => !shape.rockAt(point)).length) / points.length, granite)
})

test('rock yields again only where it is solid again', () => {
  const shape = ground()
  const brush = { center: [0, -2, 0], radius: 1.5 }
  shape.mine({ ...brush, strength: 1 })
  shape.paint({ ...brush, radius: 3, rock: 'gold' })
  expectWithin(0.1, shape.mine({ ...brush, strength: 2 }).removed.gold, ball(1.5) / 2)
  shape.fill({ ...brush, radius: 1, rock: 'dirt' })
  expectWithin(0.03, shape.mine(brush).removed.dirt, ball(1))
  expect(shape.mine(brush).removed).toEqual({})
  shape.undo()
  shape.undo()
  expectWithin(0.03, shape.mine(brush).removed.dirt, ball(1))
})

test('no crack opens where two hard rocks meet', () => {
  const side = (sign) => densities.plane({ normal: [sign, 0, 0] })
  const shape = ground([
    ROCKS[0],
    { name: 'a', where: side(1), hardness: 9 },
    { name: 'b', where: side(-1), hardness: 9 },
  ])
  expect(shape.mine({ center: [0, -3, 0], radius: 2, strength: 1 }).removed).toEqual({})
  expect(shape.densityAt([0, -3, 0])).toBeGreaterThan(0.2)
})

test('paint changes the rock and its hardness within the brush, the last paint wins, and undo takes it off', () => {
  const shape = ground()
  shape.paint({ center: [0, -1, 0], radius: 2, rock: 'gold' })
  shape.paint({ center: [2, -1, 0], size: 2, rock: 'granite' })
  const rocks = () => [-2.1, -1.9, 0.9, 1.1].map((x) => shape.rockAt([x, -1, 0]))
  expect(rocks()).toEqual(['dirt', 'gold', 'gold', 'granite'])
  expect(shape.rockAt([0, 0.1, 0])).toBeNull()
  expect(shape.mine({ center: [-0.5, -1, 0], radius: 0.8, strength: 1 }).removed).toEqual({})
  shape.undo()
  shape.undo()
  expect(rocks()).toEqual(['dirt', 'gold', 'gold', 'gold'])
  shape.undo()
  expect(rocks()).toEqual(['dirt', 'dirt', 'dirt', 'dirt'])
})

test('a fill adds its rock, or the natural one, and leaves the rock that was there', () => {
  const shape = ground()
  shape.fill({ center: [0, 0, 0], radius: 1.6, rock: 'gold' })
  shape.fill({ center: [0, 0, 0], radius: 1.6, rock: 'granite' })
  shape.fill({ center: [0, 0, 0], radius: 2.6 })
  expect([-0.1, 0.1, 1.4, 1.8, 2.4, 2.7].map((y) => shape.rockAt([0, y, 0]))).toEqual([
    'dirt',
    'gold',
    'gold',
    'dirt',
    'dirt',
    null,
  ])
})

test('edits of rocks give the same terrain after JSON', () => {
  const [shape, copy] = [ground(), ground()]
  shape.fill({ from: [0, 0, 0], to: [3, 1, 0], radius: 1, rock: 'granite' })
  shape.paint({ center: [1, -1, 0], radius: 1.2, rock: 'gold' })
  expect(shape.mine({ center: [2, -1, 0], radius: 2.5, strength: 1 }).edit).toEqual({
    type: 'dig',
    mode: 'mine',
    center: [2, -1, 0],
    radius: 2.5,
    strength: 1,
  })
  copy.apply(JSON.parse(JSON.stringify(shape.edits)))
  const points = Array.from({ length: 500 }, (_, i) => [0.819, 0.671, 0.55].map((step) => 6 * ((i * step) % 1) - 3))
  expect(points.map(copy.rockAt)).toEqual(points.map(shape.rockAt))
  expect(points.map(copy.densityAt)).toEqual(points.map(shape.densityAt))
})

test('bad rocks get an error that names the cause, and change nothing', () => {
  const shape = ground()
  const brush = { center: [0, 0, 0], radius: 1 }
  expect(() => shape.paint({ ...brush, rock: 'tin' })).toThrow(
    `brush.rock must be one of 'dirt', 'granite', 'gold', got "tin"`,
  )
  expect(() => shape.paint(brush)).toThrow('brush.rock is missing')
  expect(() => shape.dig({ ...brush, rock: 'gold' })).toThrow('brush.rock is not a field')
  expect(() =>
    shape.apply([
      { ...brush, type: 'dig' },
      { ...brush, type: 'fill', rock: 'tin' },
    ]),
  ).toThrow('edits[1].rock')
  expect(shape.edits).toEqual([])
  expect(() => ground([{ name: 'a' }, { name: 'a' }])).toThrow("rocks[1].name is 'a', like an earlier rock's")
  expect(() => ground([{ name: 'a' }, { name: 'b', biome: 'moss' }])).toThrow('only densities.caverns has biomes')
  expect(() => ground(Array.from({ length: 17 }, (_, i) => ({ name: `${i}` })))).toThrow('a list of 1 to 16')
})
