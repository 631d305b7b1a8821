import { addComponent, addEntity, removeEntity, set } from 'bitecs'
import { defineMedium, noise } from 'mesoscape'
import { mountPanel } from 'mesoscape/panel'
import { expect, onTestFinished, test } from 'vitest'
import { normalized, scaled } from '../../../src/core/vector.ts'
import { census } from '../../support/game.ts'
import { CUBES, chordThroughBox, createWall } from '../../support/media.ts'
import { expectColor, grey, onEachBackEnd } from '../../support/onEach.ts'
import { tracePaths } from '../../support/pathTracer.ts'
import { Picture } from '../../support/picture.ts'

const EVEN = {
  name: 'Even',
  fields: {
    density: { type: 'float', default: 2, min: 0 },
    color: { type: 'color', default: [0, 0, 0] },
    emission: { type: 'color', default: [0, 0, 0] },
  },
  shader: 'Matter matterAt(vec3 point) { return Matter(medium.density, medium.color, medium.emission); }',
}

function spawn(stage, component, values = {}, others = {}) {
  const eid = stage.add(addEntity(stage.world), others)
  addComponent(stage.world, eid, set(component, values))
  return eid
}

/** The integral of `valueAt` along the part of a ray that is in the cube of side 1, by the midpoint rule. */
function integrate({ origin, direction }, valueAt) {
  let sum = 0
  for (let distance = 2.0005; distance < 4; distance += 0.001) {
    const point = origin.add(direction.scale(distance)).asArray()
    if (point.every((part) => Math.abs(part) < 0.5)) sum += 0.001 * valueAt(point)
  }
  return sum
}

onEachBackEnd("a game's medium", (open) => {
  test('dims what is behind it by the law of Beer and Lambert, in the units of its entity', async () => {
    const stage = await open({ size: 32 })
    createWall(stage.scene, 3)
    stage.look([1.5, 1, -4])
    const Even = defineMedium(stage.meso, EVEN)
    const eid = spawn(stage, Even, { size: [2, 1, 0.5], density: 1.5 }, { Transform: {} })
    const expected = (scale) =>
      Picture.from({ width: 32, height: 32 }, (x, y) =>
        grey(Math.exp((-1.5 / scale) * chordThroughBox(stage.rayAt(x, y), scaled([2, 1, 0.5], scale)))),
      )
    expect(expected(1).center[0]).toBeLessThan(0.5)
    expect((await stage.shoot()).difference(expected(1)).rms).toBeLessThan(1)
    stage.Transform.scale[eid] = [1.5, 1.5, 1.5]
    expect((await stage.shoot()).difference(expected(1.5)).rms).toBeLessThan(1)
  })

  test('computes as GLSL does, with every type of field, with time, and with names that Mesoscape also uses', async () => {
    const stage = await open({ size: 12, autoUpdate: false })
    stage.camera.fov = 0.25
    const Waves = defineMedium(stage.meso, {
      name: 'Waves',
      fields: {
        octaves: { type: 'int', default: 2 },
        wind: { type: 'vec3', default: [0.3, 0, 0.1] },
        isOn: { type: 'bool', default: true },
      },
      shader: `
        const float PI = 3.14159, LIT = 2.0;
        struct Ray { float target; vec2 ray; };
        Ray shade(in vec3 main) { return Ray(smoothstep(1.0, -1.0, main.y), mat2(0.0, 1.0, -1.0, 0.0) * main.xy); }
        Matter matterAt(vec3 point) {
          float sampleCount = 1.0, _gain = 1.0;
          for (int i = 0; i < medium.octaves; ++i) sampleCount += 0.4 * noise(float(i + 1) * point - medium.wind * medium.time);
          Ray ray = shade(point / medium.size);
          float density = sampleCount * ray.target * (LIT + sin(PI * ray.ray.x)) * mod(point.x - 0.6, 2.0) * 0.5;
          return Matter(medium.isOn ? _gain * density : 0.0, vec3(0.0), vec3(1.0, 0.5, 0.0));
        }`,
    })
    const eid = spawn(stage, Waves, { featureSize: 0.03 })
    const densityAt = (time) => (point) => {
      const [x, y, z] = point
      const octaves = [1, 2].map((scale) => 0.4 * noise(scale * x - 0.3 * time, scale * y, scale * z - 0.1 * time))
      const share = (1 - y) / 2
      return (
        (1 + octaves[0] + octaves[1]) * share ** 2 * (3 - 2 * share) * (2 - Math.sin(Math.PI * y)) * (x + 1.4) * 0.5
      )
    }
    const expected = (time) =>
      Picture.from({ width: 12, height: 12 }, (x, y) =>
        scaled([1, 0.5, 0], 1 - Math.exp(-integrate(stage.rayAt(x, y), densityAt(time)))),
      )
    expect((await stage.shoot()).difference(expected(0)).max).toBeLessThanOrEqual(2)
    stage.meso.update(2)
    expect(expected(2).difference(expected(0)).max).toBeGreaterThan(10)
    expect(stage.render().difference(expected(2)).max).toBeLessThanOrEqual(2)
    Waves.isOn[eid] = false
    expect((await stage.shoot()).coverage()).toBe(0)
  })

  test('mixes with a medium that it overlaps', async () => {
    const stage = await open({ size: 16 })
    spawn(stage, defineMedium(stage.meso, EVEN), { density: 1, color: [1, 0, 0], shading: 'none' })
    stage.spawn(CUBES.VolumeSplat(stage.scene, 2, [0, 0, 1]))
    expectColor((await stage.shoot()).center, scaled([1 / 3, 0, 2 / 3], 1 - Math.exp(-3)), 0.03)
  })

  test('fades in fog, and ends on a mesh', async () => {
    const stage = await open({ size: 16 })
    stage.camera.fov = 0.1
    stage.spawn({ Fog: { mode: 'exp', density: 0.2, color: [0, 0, 1] } })
    createWall(stage.scene, 0, [0, 0, 0]).applyFog = false
    spawn(stage, defineMedium(stage.meso, EVEN), { emission: [1, 0, 0] })
    // The integral of 2 exp(-2 s) exp(-0.2 (2.5 + s)), over half a unit.
    const clear = (2 / 2.2) * Math.exp(-0.5) * (1 - Math.exp(-1.1))
    expectColor((await stage.shoot()).center, [clear, 0, 1 - Math.exp(-1) - clear])
  })

  test.each([false, true])('takes half of the light that reaches it (as a lamp: %s)', async (manyLights) => {
    const stage = await open({ size: 16, manyLights })
    stage.camera.fov = 0.1
    stage.spawn({ Transform: { position: [0, 2, 0] }, Light: { type: 'point', color: [1, 0.5, 0.2], range: 8 } })
    spawn(stage, defineMedium(stage.meso, EVEN), { size: [1, 1, 0.1], density: 100, color: grey(0.8) })
    expectColor((await stage.shoot()).center, scaled([1, 0.5, 0.2], 0.8 * 0.5 * (1 - 2 / 8)))
  })

  test('scatters once as a path tracer does', async () => {
    const stage = await open({ size: 10 })
    stage.camera.fov = 0.3
    const toSun = normalized([1, 0.2, 0.1])
    stage.spawn({ Light: { type: 'directional', direction: scaled(toSun, -1) } })
    const scattering = { anisotropy: 0.3, multiple: 0 }
    spawn(stage, defineMedium(stage.meso, EVEN), { density: 3, color: grey(0.9), scattering })
    const picture = await stage.shoot()
    const scene = { body: 'box', extinction: 3, albedo: 0.9, anisotropy: 0.3, toSun, sun: 1, orders: 1 }
    const traced = Picture.from(picture, (x, y) => {
      const { origin, direction } = stage.rayAt(x, y)
      return grey(tracePaths(origin.asArray(), direction.asArray(), scene, 300))
    })
    expect(Math.abs(picture.mean[0] / traced.mean[0] - 1)).toBeLessThan(0.07)
  })

  test('keeps to the budget, can be picked, and leaves nothing behind', async () => {
    const stage = await open({ size: 64 })
    const Even = defineMedium(stage.meso, EVEN)
    const eid = spawn(stage, Even, { size: 2, emission: [1, 1, 1] })
    await stage.shoot()
    const free = await stage.meso.countSamples()
    stage.meso.budget.samplesPerFrame = free / 8
    await stage.shoot()
    expect(await stage.meso.countSamples()).toBeLessThanOrEqual(free / 8)
    expectColor(stage.render().center, grey(1 - Math.exp(-4)))
    const hit = await stage.meso.pick(32, 32)
    expect([hit.entity, hit.point.z]).toEqual([eid, expect.closeTo(-1, 0)])
    removeEntity(stage.world, eid)
    await stage.shoot()
    const before = census(stage.scene)
    const other = spawn(stage, Even)
    await stage.shoot()
    removeEntity(stage.world, other)
    await stage.shoot()
    expect([census(stage.scene), before.meshes]).toEqual([before, 0])
  })

  test.each([
    ['a syntax error', 'float a = ;', /line 4: syntax error/],
    ['a misspelt field', 'float a = medium.dnesity;', /line 4: "medium" has no "dnesity"/],
    ['a derivative', 'float a = dFdx(point.x);', /line 4: "dFdx" is not available/],
    ['what only the driver finds', 'break;', /line 4: .*break/],
  ])("reports the game's own line for %s, once, and other media still show", async (_, line, message) => {
    const stage = await open({ size: 16 })
    const shader = `/* One,\n two. */ Matter matterAt(vec3 point) {\n  float b = 1.0;\n  ${line}\n  return Matter(b, point, point);\n}`
    const Broken = defineMedium(stage.meso, { name: 'Broken', shader })
    const eid = spawn(stage, Broken)
    spawn(stage, defineMedium(stage.meso, EVEN), { emission: [0, 1, 0] })
    await expect(stage.meso.whenReady()).rejects.toThrow(message)
    Broken.size[eid] = [2, 2, 2]
    expectColor(stage.render().center, [0, 1 - Math.exp(-2), 0])
    expect(stage.errors).toMatchObject([{ entity: eid, component: 'Broken', message: expect.stringContaining(line) }])
  })
})

onEachBackEnd('the panel', (open, backEnd) => {
  test.runIf(backEnd === 'webgl2')("has controls for a game's medium", async () => {
    const stage = await open({ size: 8 })
    const Even = defineMedium(stage.meso, EVEN)
    const eid = spawn(stage, Even)
    const panel = mountPanel(stage.meso)
    onTestFinished(panel.dispose)
    const label = [...panel.element.querySelectorAll('.tp-lblv_l')].find((each) => each.textContent === 'density')
    const input = label.parentElement.querySelector('input')
    input.value = '7'
    input.dispatchEvent(new Event('change'))
    expect(Even.density[eid]).toBe(7)
    panel.undo()
    expect(Even.density[eid]).toBe(2)
  })
})
