import { densities, materials } from 'mesoscape'
import { expect, test } from 'vitest'
import { countWork } from '../../support/counters.ts'
import { census } from '../../support/game.ts'
import { expectColor, onEachBackEnd } from '../../support/onEach.ts'

const WALL = { density: densities.plane({ normal: [0, 0, -1], offset: 0.1 }), viewDistance: 12, edgeFade: 0 }
const glowing = (color) => ({ colormap: [{ position: 0, color }], emission: 1 })
/** Rock beyond x. */
const from = (x) => densities.plane({ normal: [-1, 0, 0], offset: -x })
const grey = (level) => ({ width: 1, height: 1, data: Uint8ClampedArray.of(level, level, level, 255) })

onEachBackEnd('rocks', (open) => {
  async function openWall(values, others = {}, distance = 4) {
    const stage = await open({ size: 96 })
    stage.look([0, 0, -distance])
    const eid = stage.spawn({ IsoTerrain: { ...WALL, ...values }, ...others })
    const pointAt = (x, y) => {
      const { origin, direction } = stage.rayAt(x, y)
      return origin.add(direction.scale((-0.09 - origin.z) / direction.z))
    }
    return { ...stage, eid, pointAt, terrain: stage.meso.terrain(eid) }
  }

  test("look as the same values do in the entity's own components, which a rock with no look shows", async () => {
    const stage = await openWall({}, { ProceduralMaterial: {} }, 1.5)
    stage.spawn({ Light: { type: 'point', intensity: 4 }, Transform: { position: [1, 1, -2] } })
    const others = [materials.leopard, { ...materials.oak, components: 3, profile: 'sine' }].map((material, i) => ({
      name: `${i}`,
      material,
      where: from(9),
    }))
    const lava = { ...materials.lava, speed: 0, drift: [0, 0, 0] }
    for (const material of [materials.limestone, lava, materials.granite, materials.walnut]) {
      stage.add(stage.eid, { IsoTerrain: { rocks: null }, ProceduralMaterial: { ...material, seed: 3 } })
      const expected = await stage.shoot()
      expect(expected.coverage()).toBeGreaterThan(0.9)
      stage.IsoTerrain.rocks[stage.eid] = [{ name: 'bare' }, ...others]
      expect((await stage.shoot()).difference(expected).mean).toBeLessThan(1)
      stage.add(stage.eid, {
        IsoTerrain: { rocks: [{ name: 'own', material: { ...material, seed: 3 } }] },
        ProceduralMaterial: materials.agate,
      })
      expect((await stage.shoot()).difference(expected).mean).toBeLessThan(1)
    }
  })

  test('show where they lie, eight in a chunk with one painted, in one draw a chunk and with no compiling for a change', async () => {
    const colors = Array.from({ length: 8 }, (_, i) => [i & 1, (i >> 1) & 1, i >> 2])
    const rocks = colors.map((color, i) => ({
      name: `${i}`,
      where: from(i < 7 ? 1.4 * i - 0.3 : 99),
      material: glowing(color),
    }))
    const stage = await openWall({ rocks }, { Transform: { position: [-4.5, -8, 0] } }, 11)
    stage.terrain.paint({ center: { x: 0, y: 0, z: 0 }, radius: 1.2, rock: '7' })
    const picture = await stage.shoot()
    const seen = new Set()
    for (let i = 0; i < 96 * 48; i += 5) {
      const [x, y] = [i % 96, 24 + Math.floor(i / 96)]
      const point = stage.pointAt(x, y)
      const near = [-0.35, 0.35].flatMap((dx) =>
        [-0.35, 0.35].map((dy) => stage.terrain.rockAt({ x: point.x + dx, y: point.y + dy, z: point.z })),
      )
      if (new Set(near).size > 1) continue
      expectColor(picture.at(x, y), colors[near[0]])
      seen.add(near[0])
    }
    expect(seen.size).toBe(8)
    const work = await countWork(stage.engine, async () => {
      stage.IsoTerrain.rocks[stage.eid][7].material = { ...glowing([0.5, 0.2, 0.1]), octaves: 7, bump: 1 }
      expectColor(stage.render().center, [0.5, 0.2, 0.1])
    })
    expect(work.compiles).toBe(0)
    expect(work.draws).toBeLessThanOrEqual(stage.scene.getActiveMeshes().length)
  })

  test('give a border to the one that is higher there', async () => {
    const rockOf = (name, color, height) => ({
      name,
      where: from(0),
      material: glowing(color),
      maps: { height: grey(height), depth: 0 },
    })
    const stage = await openWall({}, {}, 2)
    const widths = []
    for (const height of [0, 255]) {
      stage.IsoTerrain.rocks[stage.eid] = [rockOf('red', [1, 0, 0], height), rockOf('blue', [0, 0, 1], 255 - height)]
      const share = (await stage.shoot()).coverage(([red, , blue]) => red > blue)
      widths.push(share * (stage.pointAt(96, 0).x - stage.pointAt(0, 0).x))
    }
    // A quarter of a voxel each way.
    expect(widths[1] - widths[0]).toBeCloseTo(0.25, 1)
  })

  test('show an image as a material, and leave nothing behind', async () => {
    const stage = await openWall({})
    await stage.shoot()
    const before = census(stage.scene)
    stage.IsoTerrain.rocks[stage.eid] = [
      { name: 'a' },
      { name: 'b', material: { pattern: 'image', image: grey(128), emission: 1 } },
    ]
    expectColor((await stage.shoot()).center, [0.5, 0.5, 0.5])
    stage.IsoTerrain.rocks[stage.eid] = null
    await stage.shoot()
    expect(census(stage.scene)).toEqual(before)
  })
})
