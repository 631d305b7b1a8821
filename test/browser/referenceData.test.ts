import { bakeTexture, fitTexture, hypertextures } from 'mesoscape'
import { describe, expect, onTestFinished, test } from 'vitest'
import { loadImage } from '../../src/systems/material/images.ts'
import { expectAlike } from '../support/likeness.ts'
import { uniform } from '../support/media.ts'
import { grey } from '../support/onEach.ts'
import { Picture } from '../support/picture.ts'
import { createStage } from '../support/stage.ts'

const photo = (name) => loadImage(`/data/textures/${name}`, 'photo', new AbortController().signal)

describe.skipIf(!import.meta.env.HAS_DATA)('public files', () => {
  test.each(['rust.jpg', 'sand.jpg', 'concrete.png', 'moss.png', 'leather.png', 'wood.png', 'fabric.png', 'grass.jpg'])(
    'a fit of %s is like it, in under 4 KB',
    async (name) => {
      const example = await photo(name)
      const fit = await fitTexture(example)
      expect(JSON.stringify(fit).length).toBeLessThanOrEqual(4096)
      expectAlike(bakeTexture(fit, { width: 3 * example.width, height: example.height }), example)
      expect(fit.spectrum.warnings.length > 0).toBe(/rust|concrete|moss|wood/.test(name))
    },
  )

  test.each(['bricks_albedo.jpg', 'particles_gravel.png'])('a fit of %s warns of its shapes', async (name) => {
    expect((await fitTexture(await photo(name))).spectrum.warnings[0]).toContain('edges, joints or veins')
  })

  test.each([
    'CesiumMilkTruck/CesiumMilkTruck.gltf',
    'Duck.glb',
    'Fox.glb',
    'Node_NegativeScale/Node_NegativeScale_01.gltf',
    'spot.obj',
    'stanford_bunny.ply',
    'suzanne_draco.gltf',
    'teapot.stl',
  ])('a hypertexture with no layers has the outline of %s', async (name) => {
    await import('../../scenes/page/decoders.ts')
    const stage = await createStage('webgl2', { size: 64 })
    onTestFinished(stage.dispose)
    stage.scene.clearColor.set(1, 1, 1, 1)
    stage.look([1.5, 1, -2])
    const eid = stage.spawn({ Model: { source: `/data/meshes/${name}`, size: 2 } })
    const own = await stage.shoot()
    stage.add(eid, { Hypertexture: { layers: [], transfer: uniform(1e5), shading: 'none' } })
    const carved = await stage.shoot()
    const lost = Picture.from(own, (x, y) => grey(Number(own.at(x, y)[0] < 0.5 && carved.at(x, y)[0] > 0.5)))
    const [before, after] = [own, carved].map((picture) => picture.coverage(([red]) => red < 0.5))
    expect(lost.coverage()).toBeLessThan(0.03 * before)
    expect(after / before).toSatisfy((ratio) => ratio > 0.97 && ratio < 1.3)
  })

  test('fur covers the running Fox in each pose', async () => {
    const stage = await createStage('webgl2', { size: 64 })
    onTestFinished(stage.dispose)
    stage.scene.clearColor.set(1, 1, 1, 1)
    stage.look([2.6, 0, 0])
    const eid = stage.spawn({ Model: { source: '/data/meshes/Fox.glb', size: 2, animation: 'Run' } })
    await stage.shoot()
    const run = stage.scene.animationGroups.find(({ name }) => name === 'Run').pause()
    const shootAt = async (share) => run.goToFrame(share * run.to) && (await stage.shoot()) && stage.shoot()
    const bare = [await shootAt(0.1), await shootAt(0.6)]
    stage.add(eid, { Hypertexture: { ...hypertextures.fur, transfer: uniform(1e5), shading: 'none' } })
    const furred = [await shootAt(0.1), await shootAt(0.6)]
    const uncovered = (own, fur) =>
      Picture.from(own, (x, y) => grey(Number(own.at(x, y)[0] < 0.5 && fur.at(x, y)[0] > 0.5))).coverage() /
      own.coverage(([red]) => red < 0.5)
    expect(Math.max(uncovered(bare[0], furred[0]), uncovered(bare[1], furred[1]))).toBeLessThan(0.04)
    expect(uncovered(bare[0], furred[1])).toBeGreaterThan(0.1)
  })
})
