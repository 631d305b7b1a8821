import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { densities, materials } from 'mesoscape'
import { expect, test } from 'vitest'
import { openHeadless } from '../support/headless.ts'

const ROCKS = [
  { name: 'dirt' },
  { name: 'granite', where: densities.plane({ offset: -2 }), hardness: 5 },
  { name: 'gold', where: densities.constant(-1) },
]
const at = (x, y, z) => new Vector3(x, y, z)

async function openGround(values = {}, others = {}) {
  const game = openHeadless()
  const eid = game.spawn({
    IsoTerrain: { density: densities.plane({ offset: -0.2 }), rocks: ROCKS, viewDistance: 8, ...values },
    ...others,
  })
  await game.meso.whenReady()
  return { ...game, eid, terrain: game.meso.terrain(eid), columns: game.meso.components.IsoTerrain }
}

test('on a scaled and turned terrain, volumes and stamps are in the world', async () => {
  const { terrain } = await openGround(
    {},
    { Transform: { position: [5, 0, 0], rotation: [0, 1, 0], scale: [2, 2, 2] } },
  )
  expect(terrain.mine({ center: at(0, -9, 0), radius: 2 }).removed.granite / ((4 / 3) * Math.PI * 8)).toBeCloseTo(1, 1)
  terrain.fill({ density: densities.box({ center: [0, 0, 9], size: [12, 3, 3] }), center: at(0, 6, 0), rock: 'gold' })
  expect([-6.5, -5.5, 5.5, 6.5].map((x) => terrain.rockAt(at(x, 6, 9)))).toEqual([null, 'gold', 'gold', null])
})

test('a level keeps rocks, their images and their edits', async () => {
  const albedo = { width: 1, height: 1, data: Uint8ClampedArray.of(1, 2, 3, 255) }
  const { meso, terrain } = await openGround({ rocks: ROCKS.with(2, { ...ROCKS[2], maps: { albedo } }) })
  terrain.paint({ center: at(0, -1, 0), radius: 2, rock: 'gold', player: 'ann' })
  terrain.mine({ center: at(3, -2, 0), radius: 1, strength: 1 })
  const level = await meso.save()
  const other = openHeadless().meso
  const [eid] = await other.load(level)
  expect([at(0, -1, 0), at(3, -1.5, 0), at(3, -2.5, 0)].map(other.terrain(eid).rockAt)).toEqual([
    'gold',
    null,
    'granite',
  ])
  expect([...other.components.IsoTerrain.rocks[eid][2].maps.wall.albedo.data]).toEqual([1, 2, 3, 255])
  await expect(other.load(level.replace(/"rock": ?"gold"/, '"rock":"tin"'))).rejects.toThrow(
    'edits[0].rock must be one of',
  )
})

test('only the fields that shape a terrain lay it out or mesh it again', async () => {
  const { meso, terrain, columns, eid } = await openGround()
  const before = terrain.meshes
  columns.rocks[eid][1].material = materials.granite
  columns.rocks[eid][1].hardness = 7
  columns.edgeFade[eid] = 0.1
  columns.viewDistance[eid] = 8
  columns.density[eid] = densities.plane({ offset: -0.2 })
  meso.update(0)
  expect(meso.stats.jobs).toBe(0)
  await meso.whenReady()
  expect(before.some((mesh) => mesh.isDisposed())).toBe(false)
  columns.rocks[eid][1].where = densities.plane({ offset: -1 })
  await meso.whenReady()
  expect(before.every((mesh) => mesh.isDisposed())).toBe(true)
})

test('mining follows a change of the rocks that it met', async () => {
  const { terrain, columns, eid } = await openGround()
  terrain.dig({ center: at(9, -2, 0), radius: 1 })
  terrain.mine({ center: at(0, -2, 0), radius: 2, strength: 2 })
  terrain.fill({ center: at(0, -1, 0), radius: 0.6, rock: 'gold' })
  const rocks = () => [-1, -2.5, -3.5].map((y) => terrain.rockAt(at(0, y, 0)))
  expect(rocks()).toEqual(['gold', 'granite', 'granite'])
  columns.rocks[eid][1].where = densities.plane({ offset: -3 })
  expect(rocks()).toEqual(['gold', null, 'granite'])
  columns.rocks[eid][1].hardness = 2
  expect(rocks()).toEqual(['gold', null, null])
})

test('rocks that would orphan an edit are refused, and the terrain stays as it was', async () => {
  const { meso, terrain, columns, eid } = await openGround()
  terrain.paint({ center: at(0, -1, 0), radius: 2, rock: 'gold' })
  meso.onError.add(() => {})
  columns.rocks[eid] = ROCKS.slice(0, 2)
  await expect(meso.whenReady()).rejects.toThrow("rocks must still have 'gold', which edits[0] uses")
  expect(terrain.rockAt(at(0, -1, 0))).toBe('gold')
})

test('a late edit is announced with the smoothing that it has changed, and a repeated one not at all', async () => {
  const { terrain } = await openGround()
  terrain.smooth({ center: at(1, 0, 0), radius: 2, player: 'bob' })
  terrain.smooth({ center: at(30, 0, 0), radius: 2, player: 'bob' })
  const heard = []
  terrain.onChange.add(({ edit }) => heard.push(`${edit.player} ${edit.clock}`))
  const late = { type: 'dig', center: [0, 0, 0], radius: 1, player: 'ann', clock: 1 }
  terrain.apply([late, late])
  expect(heard).toEqual(['ann 1', 'bob 1'])
})
