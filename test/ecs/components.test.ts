import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { addComponent, addEntity, getComponent, removeComponent, set } from 'bitecs'
import { hypertextures, MesoscapeError } from 'mesoscape'
import { expect, test, vi } from 'vitest'
import { openHeadless } from '../support/headless.ts'

test('set takes any subset of the fields, and leaves the rest', () => {
  const { world, Fog, spawn, add } = openHeadless()
  const eid = spawn({ Fog: { density: 0.5 } })
  add(eid, { Fog: { mode: 'linear' } })
  expect(getComponent(world, eid, Fog)).toMatchObject({ density: 0.5, mode: 'linear' })
})

test.each([
  ['Fog', { density: Number.NaN }, 'density must be a finite number, got NaN'],
  ['Fog', { density: '0.1' }, 'density must be a finite number, got "0.1"'],
  ['Fog', { mode: 'thick' }, `mode must be one of 'linear', 'exp', 'exp2', got "thick"`],
  ['Fog', { colour: [0, 0, 0] }, 'colour is not a field; the fields are mode, color'],
  ['Light', { color: [1, 1] }, 'color must be [r, g, b], got a list of 2'],
  ['Transform', { position: [0, Number.POSITIVE_INFINITY, 0] }, 'position[1] must be a finite number, got Infinity'],
  ['Hypertexture', { layers: [{ frequency: -3 }] }, 'layers[0].frequency must be above 0, got -3'],
  ['Model', { source: 7 }, 'source must be a URL, a File, or a Babylon mesh or node, got 7'],
  ['VolumeSplat', { volume: Promise.resolve() }, 'got a Promise (await it first)'],
  [
    'VolumeSplat',
    { volume: { dims: [2, 2, 2], data: new Uint8Array(7) } },
    'volume.data must hold 2 × 2 × 2 = 8 values, got 7',
  ],
  ['IsoTerrain', { density: { type: 'sphere' } }, 'density.radius is missing'],
])('set refuses a bad %s: %j', (name, values, problem) => {
  const { world, meso } = openHeadless()
  const eid = addEntity(world)
  const attempt = () => addComponent(world, eid, set(meso.components[name], values))
  expect(attempt).toThrow(MesoscapeError)
  expect(attempt).toThrow(`${name} on entity ${eid}: `)
  expect(attempt).toThrow(problem)
})

test('a refused set changes none of the fields', () => {
  const { Fog, spawn, add } = openHeadless()
  const eid = spawn({ Fog: { density: 0.5 } })
  expect(() => add(eid, { Fog: { density: 0.1, end: null } })).toThrow()
  expect(Fog.density[eid]).toBe(0.5)
})

test('a bad plain write is reported, keeps the old value and stops nothing', () => {
  const { scene, errors, Fog, spawn } = openHeadless()
  const eid = spawn({ Fog: { density: 0.5, color: [0.1, 0.2, 0.3] } })
  Fog.density[eid] = Number.NaN
  Fog.color[eid][1] = 'green'
  Fog.end[eid] = 12
  scene.render()
  expect(errors).toMatchObject([
    { entity: eid, component: 'Fog', field: 'density' },
    { entity: eid, component: 'Fog', field: 'color[1]' },
  ])
  expect([scene.fogDensity, scene.fogColor.g, scene.fogEnd, Fog.color[eid][1]]).toEqual([0.5, 0.2, 12, 0.2])
})

test('a write to an entity that lacks the component is reported', () => {
  const { world, errors, Fog } = openHeadless()
  Fog.density[addEntity(world)] = 1
  expect(errors[0].message).toContain('has no Fog')
})

test('errors go to the console while nobody observes them', () => {
  const { meso, Fog, spawn } = openHeadless()
  const logged = vi.spyOn(console, 'error').mockImplementation(() => {})
  meso.onError.clear()
  Fog.density[spawn({ Fog: {} })] = -1
  expect(logged.mock.calls[0][0].message).toContain('density must be at least 0')
  logged.mockRestore()
})

test('editing a nested value changes neither the preset nor another entity', () => {
  const { scene, Hypertexture, spawn } = openHeadless()
  const before = structuredClone(hypertextures.sponge)
  const [edited, other] = [0, 1].map(() => spawn({ Hypertexture: hypertextures.sponge }))
  Hypertexture.layers[edited][0].frequency = 99
  scene.render()
  expect(Hypertexture.layers[edited][0].frequency).toBe(99)
  expect(Hypertexture.layers[other][0].frequency).toBe(before.layers[0].frequency)
  expect(hypertextures.sponge).toEqual(before)
})

test('Transform drives the node, and without it the game does', () => {
  const { world, scene, meso, Transform, spawn } = openHeadless()
  const eid = spawn({ Transform: { position: new Vector3(1, 2, 3), rotation: [0, Math.PI / 2, 0], scale: 2 } })
  const place = () => Vector3.TransformCoordinates(new Vector3(0, 0, 1), meso.node(eid).computeWorldMatrix(true))
  expect(place().equalsWithEpsilon(new Vector3(3, 2, 3))).toBe(true)
  Transform.rotation[eid] = [0, 0, 0, 1]
  Transform.position[eid][1] = 5
  scene.render()
  expect(place().asArray()).toEqual([1, 5, 5])
  removeComponent(world, eid, Transform)
  meso.node(eid).position.x = 9
  scene.render()
  expect(place().x).toBe(9)
})

test('with autoUpdate off, only update runs the systems', () => {
  const { scene, meso, spawn } = openHeadless({ autoUpdate: false })
  spawn({ Light: {} })
  scene.render()
  expect(scene.lights).toHaveLength(0)
  meso.update(0.016)
  expect(scene.lights).toHaveLength(1)
})
