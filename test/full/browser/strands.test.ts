import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { hypertextures } from 'mesoscape'
import { describe, expect, test } from 'vitest'
import { createSkinnedBall, uniform, WHITE } from '../../support/media.ts'
import { expectColor, grey, onEachBackEnd } from '../../support/onEach.ts'
import { Picture } from '../../support/picture.ts'

const [SIZE, TALL] = [48, 0.2]
const STRANDS = { transfer: uniform(40_000, WHITE), softness: 0.001, hollowTint: WHITE, antialias: false }
/** Strands with flat tops, whose roots are on a ball of radius 0.3. */
const PEGS = {
  amplitude: TALL,
  frequency: 5,
  r: 1,
  shape: [
    [0.3, 0],
    [0.31, 1],
  ],
}
/** Strands so dense that they are one coat, yet of the same height. */
const COAT = {
  ...PEGS,
  shape: [
    [0.99, 0],
    [1, 1],
  ],
}

/** An orthographic view of a ball, 1.2 units wide. */
async function openBall(open, Hypertexture) {
  const stage = await open({ size: SIZE, autoUpdate: false })
  Object.assign(stage.camera, { mode: 1, orthoLeft: -0.6, orthoRight: 0.6, orthoBottom: -0.6, orthoTop: 0.6 })
  const eid = stage.spawn({
    Transform: {},
    Hypertexture: { ...STRANDS, shading: 'none', body: 'sphere', ...Hypertexture },
  })
  return { ...stage, eid }
}

const pointOf = (x, y) => [((x + 0.5) / SIZE - 0.5) * 1.2, (0.5 - (y + 0.5) / SIZE) * 1.2]

/** How far the matter reaches from the centre, upwards or to the right. */
function reachOf(picture, axis) {
  const line = Array.from({ length: SIZE / 2 }, (_, i) =>
    axis === 'up' ? picture.at(SIZE / 2, i) : picture.at(SIZE / 2 + i, SIZE / 2),
  )
  return (line.filter(([red]) => red > 0.5).length * 1.2) / SIZE
}

/** The mean place of what shows of the tips above the ball. */
function tipsOf(picture) {
  const places = picture.pixels.flatMap(([red], i) => (red > 0.5 ? [pointOf(i % SIZE, Math.floor(i / SIZE))] : []))
  const tips = places.filter(([x, y]) => Math.hypot(x, y) > 0.38)
  return tips.reduce((sum, [x]) => sum + x, 0) / tips.length
}

onEachBackEnd('strands', (open) => {
  describe('with bending', () => {
    const PIXEL = 1.2 / SIZE
    const leaning = (lean) => 0.3 + TALL / Math.hypot(1, lean)
    const expectReach = (picture, axis, reach) => expect(Math.abs(reachOf(picture, axis) - reach)).toBeLessThan(PIXEL)

    test('keep their length, so they stand lower where the wind or gravity crosses them', async () => {
      const stage = await openBall(open, { layers: [COAT], bending: { wind: [1.5, 0, 0], gusts: 0 } })
      const blown = await stage.shoot()
      expectReach(blown, 'up', leaning(1.5))
      expectReach(blown, 'right', 0.5)
      stage.Hypertexture.bending[stage.eid] = { gravity: 1.5 }
      const hanging = await stage.shoot()
      expectReach(hanging, 'up', 0.5)
      expectReach(hanging, 'right', leaning(1.5))
      stage.Hypertexture.bending[stage.eid] = null
      expectReach(await stage.shoot(), 'right', 0.5)
    })

    test('go the way of the wind, and sway only with gusts', async () => {
      const stage = await openBall(open, { layers: [PEGS], bending: { wind: [0.6, 0, 0], gusts: 0 } })
      const east = await stage.shoot()
      stage.meso.update(0.4)
      expect(stage.render().difference(east).max).toBe(0)
      stage.Hypertexture.bending[stage.eid].wind = [-0.6, 0, 0]
      const west = await stage.shoot()
      expect(tipsOf(east) - tipsOf(west)).toBeGreaterThan(0.05)
      stage.Hypertexture.bending[stage.eid].gusts = 1
      const gusting = await stage.shoot()
      stage.meso.update(0.4)
      expect(stage.render().difference(gusting).mean).toBeGreaterThan(1)
    })

    test('trail an entity that moves as they would in a wind of its speed, and come to rest', async () => {
      const stage = await openBall(open, { layers: [PEGS], bending: { inertia: 0.3 } })
      const resting = await stage.shoot()
      for (let frame = 1; frame <= 120; frame++) {
        stage.Transform.position[stage.eid] = [frame / 30, 0, 0]
        stage.meso.update(1 / 60)
      }
      stage.look([4, 0, -3], [4, 0, 0])
      const moving = stage.render()
      for (let frame = 0; frame < 40; frame++) stage.meso.update(0.1)
      expect(stage.render().difference(resting).mean).toBeLessThan(0.2)
      stage.Hypertexture.bending[stage.eid] = { wind: [-0.6, 0, 0], gusts: 0 }
      expect(moving.difference(resting).mean).toBeGreaterThan(5)
      expect(moving.difference(await stage.shoot()).mean).toBeLessThan(0.5)
    })

    test('hang down from a skin, however its joints are turned', async () => {
      const stage = await openBall(open, { layers: [COAT], body: 'model', bending: { gravity: 1.5 } })
      const { mesh, bone } = createSkinnedBall(stage.scene)
      stage.add(stage.eid, { Model: { source: mesh } })
      await stage.shoot()
      bone.setAxisAngle(Vector3.Forward(), Math.PI / 2)
      const picture = await stage.shoot()
      expect(reachOf(picture, 'up') - reachOf(picture, 'right')).toBeGreaterThan(0.5 - leaning(1.5) - 1.5 * PIXEL)
    })

    test('leave the room that a sphere takes', async () => {
      const sphere = { center: [0, 0.56, 0], radius: 0.2 }
      const stage = await openBall(open, { layers: [COAT], bending: { spheres: [sphere] } })
      const pressed = await stage.shoot()
      expect(reachOf(pressed, 'up')).toBeLessThan(0.36 + 1.5 * PIXEL)
      expectReach(pressed, 'right', 0.5)
    })
  })

  describe('with fibres', () => {
    const LIT = { shading: 'phong', specular: 0 }

    test('fade out evenly over their soft tips', async () => {
      const stage = await openBall(open, { ...LIT, layers: [COAT], fibers: { softTips: 0.5 } })
      stage.spawn({ Light: {} })
      const picture = await stage.shoot()
      // A ray that comes within this radius has passed all the coats that are taller.
      const opacityAt = (radius) => Math.min(Math.max((0.5 - radius) / (0.5 * TALL), 0), 1)
      const expected = Picture.from(picture, (x, y) => grey(opacityAt(Math.hypot(...pointOf(x, y)))))
      expectColor(picture.center, WHITE)
      expect(picture.coverage(([red]) => red > 0.1 && red < 0.9)).toBeGreaterThan(0.08)
      // It is known only at the three heights where it is looked for.
      expect(picture.difference(expected).mean).toBeLessThan(12)
    })

    test('let a light from behind shine through their outline', async () => {
      const stage = await openBall(open, { ...hypertextures.fur, ...LIT, fibers: { translucency: 0 } })
      stage.spawn({ Light: { type: 'directional', direction: [0, 0, -1], intensity: 0.5 } })
      const dull = await stage.shoot()
      stage.Hypertexture.fibers[stage.eid] = { translucency: 1 }
      const bright = await stage.shoot()
      expect(bright.mean[0]).toBeGreaterThan(2 * dull.mean[0])
      expectColor(bright.center, [0, 0, 0])
    })

    test('have their highlight where they lie across the halfway vector, and not where a surface has it', async () => {
      const black = { layers: [COAT], transfer: uniform(40_000), specular: 1, specularPower: 40 }
      const stage = await openBall(open, { ...LIT, ...black, fibers: { softTips: 0 } })
      stage.spawn({ Light: { type: 'directional', direction: [0, 0, 1] } })
      const picture = await stage.shoot()
      expect(picture.center[0]).toBeLessThan(0.02)
      expect(picture.at(SIZE / 2 + 19, SIZE / 2)[0]).toBeGreaterThan(0.3)
    })
  })
})
