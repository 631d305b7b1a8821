import fc from 'fast-check'
import { createTerrainShape, densities } from 'mesoscape/core'
import { describe, expect, test } from 'vitest'
import { compileDensity } from '../../src/core/terrain/density/operations.ts'
import { sampleLattice } from '../../src/core/terrain/lattice.ts'
import { firstUnreached } from '../support/walk.ts'

const open = (options) => createTerrainShape({ density: densities.caverns(options) })
const around = ([x, y, z], side, up = side) => ({
  min: [x - side, y - up, z - side],
  max: [x + side, y + up, z + side],
})
const ORIGIN = [0, 0, 0]
const above = ([x, y, z], by) => [x, y + by, z]
const SEEDED = { seed: 14, numRuns: 12 }

const anyOptions = fc.record(
  {
    seed: fc.integer({ min: -1e6, max: 1e6 }),
    spacing: fc.constantFrom(29, 36, 48, 80),
    verticality: fc.constantFrom(0.2, 0.5, 1),
    loops: fc.constantFrom(0, 0.3, 1),
    surface: fc.constantFrom({}, { storeysAbove: 1, relief: 1, mouths: 1 }),
  },
  { requiredKeys: ['seed'] },
)

/** The ids of the rooms that a breadth-first search over walkable exits gets to. */
function reachedFrom(id, rooms) {
  const byId = new Map(rooms.map((room) => [room.id, room]))
  const reached = new Set([id])
  for (const each of reached)
    for (const { to, isWalkable } of byId.get(each).exits) if (isWalkable && byId.has(to)) reached.add(to)
  return reached
}

function faultsOf(exits) {
  const apart = (a, b) => Math.hypot(a[0] - b[0], a[2] - b[2])
  const steps = ({ path }) => path.slice(1).map((to, i) => [path[i], to])
  const dense = exits.map((exit) =>
    steps(exit).flatMap(([a, b]) =>
      [0, 0.25, 0.5, 0.75].map((t) => a.map((part, axis) => part + t * (b[axis] - part))),
    ),
  )
  // A clearance is 1.2 wide to each side and 2.9 high, and a character's feet take 0.3.
  const clash = (a, b) => apart(a, b) < 1.5 && Math.abs(a[1] - b[1]) > 0.5 && Math.abs(a[1] - b[1]) < 4
  return exits.flatMap((exit, i) => [
    ...(steps(exit).some(([a, b]) => Math.abs(a[1] - b[1]) > Math.tan(0.7) * apart(a, b))
      ? [`${exit.to} is steep`]
      : []),
    ...(dense.slice(0, i).some((other) => other.some((a) => dense[i].some((b) => clash(a, b))))
      ? [`${exit.to} clashes`]
      : []),
  ])
}

function expectWalkable(shape, rooms) {
  for (const { id, exits } of rooms)
    for (const { to, path } of exits.filter((exit) => exit.isWalkable))
      expect(firstUnreached(shape, path), `from ${id} to ${to}`).toBe(-1)
}

describe('the graph', () => {
  test('every room can be reached from the origin by walkable exits', () => {
    fc.assert(
      fc.property(anyOptions, (options) => {
        const spacing = options.spacing ?? 48
        const rooms = open(options).rooms(around(ORIGIN, 3.5 * spacing, 1.8 * spacing))
        const reached = reachedFrom('0,0,0', rooms)
        const inner = rooms.filter(({ floor }) => Math.abs(floor[1]) < 1.2 * spacing)
        expect(inner.length).toBeGreaterThan(100)
        expect(inner.filter(({ id }) => !reached.has(id))).toEqual([])
      }),
      SEEDED,
    )
  })

  test('no passage is too steep, and none cuts the floor from under another', () => {
    fc.assert(
      fc.property(anyOptions, (options) => {
        const spacing = options.spacing ?? 48
        const faults = open(options)
          .rooms(around(ORIGIN, 3 * spacing, spacing))
          .flatMap(({ id, exits }) =>
            faultsOf(exits.filter(({ kind }) => kind !== 'shaft')).map((fault) => `${id}: ${fault}`),
          )
        expect(faults).toEqual([])
      }),
      SEEDED,
    )
  })

  test('a capsule walks the walkable exits, near the origin and 10 km out', () => {
    fc.assert(
      fc.property(anyOptions, fc.constantFrom(ORIGIN, [9000, -700, -4400]), (options, center) => {
        const [shape, spacing] = [open(options), options.spacing ?? 48]
        const rooms = shape.rooms(around(center, 1.3 * spacing, 0.6 * spacing))
        expect(rooms.length).toBeGreaterThan(3)
        expectWalkable(shape, [rooms[rooms.length >> 1]])
      }),
      { ...SEEDED, numRuns: 8 },
    )
  })

  test('an exit is listed from both ends, and its path lies on the floor under the promised headroom', () => {
    const shape = open({ seed: 5, minPassage: 3, loops: 0.8, verticality: 0.8 })
    const rooms = shape.rooms(around(ORIGIN, 120, 30))
    const byId = new Map(rooms.map((room) => [room.id, room]))
    for (const room of rooms) {
      for (const { to, path, isWalkable } of room.exits.filter((exit) => byId.has(exit.to))) {
        expect([path[0], path.at(-1)]).toEqual([room.floor, byId.get(to).floor])
        expect(byId.get(to).exits.find((exit) => exit.to === room.id).path).toEqual(path.toReversed())
        for (const point of isWalkable ? path : []) {
          expect(shape.raycast(above(point, 1), [0, -1, 0], 5).distance).toBeCloseTo(1.05, 0)
          expect(shape.raycast(above(point, 0.3), [0, 1, 0], 3.1)).toBeNull()
        }
      }
    }
  })

  test('it has every shape of room, every kind of exit, dead ends and all four biomes', () => {
    const shape = open({ seed: 2 })
    const rooms = shape.rooms(around(ORIGIN, 240, 60))
    const kindsOf = (values) => [...new Set(values)].sort()
    expect(kindsOf(rooms.map((room) => room.shape))).toEqual(['chasm', 'dome', 'gallery', 'hall', 'junction'])
    expect(kindsOf(rooms.flatMap(({ exits }) => exits.map(({ kind }) => kind)))).toEqual([
      'crawlway',
      'passage',
      'shaft',
    ])
    expect(kindsOf(rooms.map(({ biome }) => biome))).toEqual(['crystal', 'lavaTube', 'limestone', 'mossyGrotto'])
    expect(rooms.some(({ exits }) => exits.length === 1)).toBe(true)
    for (const { floor, biome } of rooms) expect(shape.biomeAt(floor)).toBe(biome)
  })

  test('with no loops the rooms form a tree, which has one passage fewer than rooms', () => {
    const rooms = open({ seed: 3, loops: 0, bounds: around(ORIGIN, 130, 50) }).rooms(around(ORIGIN, 1e9))
    expect(rooms.flatMap(({ exits }) => exits).length / 2).toBe(rooms.length - 1)
    expect(reachedFrom('0,0,0', rooms).size).toBe(rooms.length)
  })

  test('the rooms and the rock are the same whatever was asked before', () => {
    const [near, far] = [around(ORIGIN, 60, 25), around([70, 0, 0], 60, 25)]
    const probe = (shape, region) =>
      shape
        .rooms(region)
        .map((room) => [room, [1, 3, 5].map((by) => shape.densityAt(room.floor.map((part) => part + by)))])
    const first = open({ seed: 9 })
    const answers = [probe(first, near), probe(first, far)]
    // Other seeds push this one out of the cache.
    for (let seed = 10; seed < 16; seed++) open({ seed })
    const second = createTerrainShape({ density: JSON.parse(JSON.stringify(densities.caverns({ seed: 9 }))) })
    expect([probe(second, far), probe(second, near)].reverse()).toEqual(answers)
    expect(probe(open({ seed: 10 }), near)).not.toEqual(answers[0])
  })

  test('rooms follow a transform, and are found inside other densities', () => {
    const density = densities.caverns({ seed: 4 })
    const moved = densities.transform(density, { position: [100, 0, 0], rotation: [0, Math.PI / 2, 0], scale: 2 })
    const shape = createTerrainShape({ density: densities.room(moved, { center: [0, 900, 0], size: 4 }) })
    const rooms = new Map(shape.rooms(around([100, 0, 0], 200, 40)).map((room) => [room.id, room]))
    for (const { id, floor, radius } of createTerrainShape({ density }).rooms(around(ORIGIN, 80, 15))) {
      const [x, y, z] = floor
      for (const [axis, part] of [100 + 2 * z, 2 * y, -2 * x].entries())
        expect(rooms.get(id).floor[axis]).toBeCloseTo(part)
      expect(rooms.get(id).radius).toBeCloseTo(2 * radius)
    }
    expect(createTerrainShape({ density: densities.caves() }).rooms(around(ORIGIN, 50))).toEqual([])
  })
})

describe('the rock', () => {
  test.each([{ seed: 1 }, { seed: 2, surface: {} }, { seed: 3, bounds: around(ORIGIN, 80, 12) }])(
    'its SIMD form and its ranges agree with its value at a point: %j',
    (options) => {
      const field = compileDensity(densities.caverns(options))
      for (const stride of [1, 5, 23]) {
        const [side, first] = [15, [-9, -7, 14]]
        const samples = sampleLattice(field, { first, dims: [side, side, side], stride, voxelSize: 0.5 })
        for (const [i, sample] of samples.entries()) {
          const point = [i, i / side, i / side ** 2].map(
            (n, axis) => (first[axis] + (Math.floor(n) % side) * stride) / 2,
          )
          const [value, [low, high]] = [
            field.at(...point),
            field.range(point.map((part) => [part - (i % 3), part + 0.5])),
          ]
          if (Math.abs(sample - value) > 2e-3 || value < low - 1e-9 || value > high + 1e-9)
            expect.unreachable(`at ${point}: ${value}, against ${sample} and ${low} to ${high}`)
        }
      }
    },
  )

  test('the origin is in the air, 1.7 over the floor', () => {
    for (let seed = 0; seed < 6; seed++) expect(open({ seed }).raycast(ORIGIN, [0, -1, 0]).distance).toBeCloseTo(1.7, 0)
  })

  test('a pool is closed: below its level every ray meets rock within its radius, and above it is air', () => {
    const shape = open({ seed: 6, verticality: 1, loops: 0.6 })
    const pools = shape.rooms(around(ORIGIN, 130, 40)).flatMap(({ pool }) => pool ?? [])
    expect(pools.length).toBeGreaterThan(10)
    for (const { center, radius } of pools) {
      expect(shape.raycast(center, [0, -1, 0], 3.5).distance).toBeGreaterThan(0.4)
      expect(shape.densityAt(above(center, 1))).toBeLessThan(0)
      for (let turn = 0; turn < 6.3; turn += 0.2)
        expect(shape.raycast(center, [Math.cos(turn), 0, Math.sin(turn)], radius + 1)).not.toBeNull()
    }
  })
})

describe('options', () => {
  test('roomRadius, depth and verticality limit the rooms', () => {
    const rooms = open({ seed: 1, roomRadius: [5, 8], depth: 50 }).rooms(around(ORIGIN, 120, 100))
    expect(rooms.filter(({ radius, floor }) => radius < 5 || radius > 8 || floor[1] < -50)).toEqual([])
    expect(rooms.some(({ floor }) => floor[1] < -30)).toBe(true)
    const flat = open({ seed: 1, verticality: 0 }).rooms(around(ORIGIN, 120, 100))
    expect(new Set(flat.map(({ floor }) => floor[1])).size).toBe(1)
  })

  test('within bounds all is joined, and their walls are solid', () => {
    const bounds = { min: [-35, -40, -135], max: [135, 20, 35] }
    const shape = open({ seed: 8, bounds })
    const rooms = shape.rooms(around(ORIGIN, 1000))
    expect(reachedFrom('0,0,0', rooms).size).toBe(rooms.length)
    expectWalkable(shape, rooms.slice(0, 2))
    for (const { floor } of rooms)
      for (const axis of [0, 1, 2])
        for (const end of [bounds.min, bounds.max])
          expect(shape.densityAt(floor.with(axis, end[axis]))).toBeGreaterThan(0)
  })

  test('a surface has open sky, and mouths that lead down to the origin', () => {
    const shape = open({ seed: 4, surface: { storeysAbove: 1, mouths: 0.6 } })
    const rooms = shape.rooms(around(ORIGIN, 120, 70))
    const mouths = rooms.filter((room) => room.shape === 'mouth')
    expect(mouths.length).toBeGreaterThan(2)
    for (const { id, floor } of mouths) {
      expect(shape.raycast(above(floor, 1), [0, 1, 0])).toBeNull()
      expect(reachedFrom(id, rooms)).toContain('0,0,0')
    }
    expectWalkable(shape, mouths.slice(0, 4))
    expect(shape.raycast(ORIGIN, [0, 1, 0])).not.toBeNull()
  })

  test("the game's own rooms stand where they are put, and are joined in", () => {
    const place = (side, up) => fc.tuple(...[side, up, side].map(([min, max]) => fc.integer({ min, max })))
    fc.assert(
      fc.property(fc.nat(), place([-200, -100], [-60, 60]), place([-30, 30], [-120, -60]), (seed, vault, lair) => {
        const own = [
          { id: 'vault', floor: vault, radius: 6, shape: 'dome' },
          { id: 'lair', floor: lair, radius: 24, biome: 'lavaTube' },
        ]
        const shape = open({ seed, rooms: own })
        const rooms = shape.rooms({ min: [-260, -150, -260], max: [100, 90, 100] })
        const reached = reachedFrom('0,0,0', rooms)
        for (const { floor, ...given } of own) {
          const room = rooms.find(({ id }) => id === given.id)
          expect(room).toMatchObject(given)
          expect(Math.hypot(...floor.map((part, axis) => part - room.floor[axis]))).toBeLessThan(0.1)
          expect(reached).toContain(given.id)
          expectWalkable(shape, [room])
        }
      }),
      { ...SEEDED, numRuns: 3 },
    )
  })

  test("a biome of the game's own occurs at its depths alone", () => {
    const shape = open({ seed: 1, biomes: [{ name: 'top' }, { name: 'deep', weight: 50, depth: [40, 1000] }] })
    const rooms = shape.rooms(around([0, -50, 0], 120, 70))
    expect(rooms.filter(({ biome, floor }) => biome === 'deep' && floor[1] > -40)).toEqual([])
    expect(rooms.some(({ biome }) => biome === 'deep')).toBe(true)
  })

  test.each([
    [{ roomRadius: [9, 4] }, /roomRadius must be \[least, most\]/],
    [{ spacing: 40, roomRadius: [5, 30] }, /roomRadius\[1\] must be at most 16.8, which is 0.42 of spacing/],
    [{ spacing: 40, minPassage: 6 }, /spacing must be at least 72/],
    [{ spacing: 40, storeyHeight: 30 }, /storeyHeight must be at most 18/],
    [{ bounds: { min: [10, -50, -99], max: [200, 50, 99] } }, /bounds must hold the spawn room.* along x/],
    [{ bounds: around(ORIGIN, 40) }, /bounds holds only the spawn room/],
    [{ depth: 30, rooms: [{ id: 'lair', floor: [0, -90, 0] }] }, /rooms\[0\].floor is beyond/],
    [{ rooms: [{ id: 'lair', floor: [5, 0, 5] }] }, /rooms\[0\].floor is too near the spawn room/],
    [{ rooms: [{ id: 'lair', floor: [99, 0, 0], biome: 'ice' }] }, /rooms\[0\].biome must be one of 'limestone'/],
    [{ biomes: [{ name: 'a' }, { name: 'a' }] }, /biomes\[1\].name repeats "a"/],
    [
      { biomes: [{ name: 'a', props: [{ model: new Blob() }] }] },
      /props\[0\] must be plain JSON, and its model is not/,
    ],
    [{ roomSize: 3 }, /roomSize is not a field/],
  ])('%j is refused', (options, message) => expect(() => densities.caverns(options)).toThrow(message))

  test('a box that is too large or inside out is refused', () => {
    expect(() => open().rooms(around(ORIGIN, 1e5))).toThrow(/region is too large to list/)
    expect(() => open().rooms(around(ORIGIN, -1))).toThrow(/region.max must not be below min/)
  })
})
