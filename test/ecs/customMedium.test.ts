import { addComponent, addEntity, getComponent, removeEntity, set } from 'bitecs'
import { createSoADeserializer, createSoASerializer } from 'bitecs/serialization'
import { defineMedium } from 'mesoscape'
import { expect, test } from 'vitest'
import { levelToTypeScript } from '../../src/panel/code.ts'
import { openHeadless } from '../support/headless.ts'

const AURORA = {
  name: 'Aurora',
  shader: 'Matter matterAt(vec3 point) { return Matter(medium.height, medium.tint, medium.wind); }',
  fields: {
    height: { type: 'float', default: 2, min: 0 },
    folds: { type: 'int', default: 3 },
    tint: { type: 'color', default: [0, 1, 0] },
    wind: { type: 'vec3', default: [1, 0, 0] },
    isOn: { type: 'bool', default: true },
  },
}
const VALUES = { height: 5, folds: -2, tint: [1, 0, 0.5], wind: [0, -3, 0], isOn: false, size: [4, 2, 1] }

function gameWith(values) {
  const game = openHeadless()
  const Aurora = defineMedium(game.meso, AURORA)
  const eid = addEntity(game.world)
  addComponent(game.world, eid, set(Aurora, values))
  return { ...game, Aurora, eid }
}

test("a game's medium has its defaults, checks its writes, and leaves with its entity", async () => {
  const { world, meso, errors, Aurora, eid } = gameWith({})
  await meso.whenReady()
  expect(getComponent(world, eid, Aurora)).toMatchObject({ height: 2, tint: [0, 1, 0], isOn: true, size: [1, 1, 1] })
  expect(() => addComponent(world, eid, set(Aurora, { folds: 1.5 }))).toThrow(
    `Aurora on entity ${eid}: folds must be a whole number`,
  )
  Aurora.height[eid] = -1
  expect([errors, Aurora.height[eid]]).toMatchObject([[{ component: 'Aurora', field: 'height' }], 2])
  removeEntity(world, eid)
  expect(Aurora.height[eid]).toBeUndefined()
})

test('its fields blend', () => {
  const { meso, Aurora, eid } = gameWith({})
  meso.blend({ [eid]: { Aurora: { height: 4 } } }, 2)
  meso.update(1)
  expect(Aurora.height[eid]).toBe(3)
})

test("bitECS's serializers carry its fields", () => {
  const [from, to] = [gameWith(VALUES), gameWith({})]
  createSoADeserializer([to.Aurora])(createSoASerializer([from.Aurora])([from.eid]))
  expect([getComponent(to.world, to.eid, to.Aurora), to.errors]).toMatchObject([VALUES, []])
})

test('a level has its fields and not its code, and loads only where it is defined', async () => {
  const { meso, add, eid } = gameWith(VALUES)
  add(eid, { Transform: { position: [1, 2, 3] } })
  const level = await meso.save()
  expect(level).not.toContain('matterAt')
  const other = openHeadless()
  await expect(other.meso.load(level)).rejects.toThrow(/components\.Aurora is not a component.*defineMedium/)
  expect(JSON.parse(await other.meso.save()).entities).toEqual([])
  const Aurora = defineMedium(other.meso, AURORA)
  const [loaded] = await other.meso.load(level)
  expect(getComponent(other.world, loaded, Aurora)).toMatchObject(VALUES)
})

test('exported code does not look for it among the built-in components', () => {
  const code = levelToTypeScript(gameWith({ height: 7 }).meso)
  expect(code).toMatch(/set\(Aurora, \{\s+height: 7,/)
  expect(code).not.toMatch(/Aurora.*meso\.components/)
})

test.each([
  [{ name: 'Fog' }, 'definition.name is "Fog", which this world has already'],
  [{ name: 'my fog' }, 'definition.name must be letters and digits'],
  [{ shader: undefined }, 'definition.shader is missing'],
  [{ fields: { size: { type: 'float', default: 1 } } }, 'Aurora.fields.size is a name that every medium has'],
  [{ fields: { a: { type: 'vec4', default: 1 } } }, "Aurora.fields.a.type must be one of 'float'"],
  [{ fields: { a: { type: 'float' } } }, 'Aurora.fields.a.default is missing'],
  [{ fields: { a: { type: 'float', default: 1, min: 2 } } }, 'Aurora.fields.a.default must be at least 2'],
  [{ fields: { a: { type: 'bool', default: true, max: 1 } } }, 'is a bool, which takes no min or max'],
])('a definition with %o is refused', (change, message) => {
  expect(() => defineMedium(openHeadless().meso, { ...AURORA, ...change })).toThrow(message)
})
