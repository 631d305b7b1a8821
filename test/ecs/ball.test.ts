import { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import { removeEntity } from 'bitecs'
import { expect, test } from 'vitest'
import { census } from '../support/game.ts'
import { openHeadless } from '../support/headless.ts'

const radiusOf = (mesh) => Math.max(...mesh.getVerticesData('position'))

test('default balls share one geometry, which goes with the last of them', async () => {
  const { meso, world, scene, spawn } = openHeadless()
  const before = census(scene)
  for (let round = 0; round < 2; round++) {
    const eids = Array.from({ length: 50 }, (_, seed) =>
      spawn(seed % 2 ? { Model: {} } : { ProceduralMaterial: { seed } }),
    )
    await meso.whenReady()
    expect(new Set(eids.map((eid) => meso.node(eid).getChildMeshes()[0].geometry)).size).toBe(1)
    for (const eid of eids) removeEntity(world, eid)
    meso.update(0)
    expect(census(scene)).toMatchObject({ meshes: before.meshes, geometries: before.geometries })
  }
})

test.each([
  ['baking a transform', (mesh) => mesh.bakeTransformIntoVertices(Matrix.Scaling(2, 2, 2))],
  [
    'new positions',
    (mesh) =>
      mesh.setVerticesData(
        'position',
        mesh.getVerticesData('position').map((part) => 2 * part),
      ),
  ],
])('reshaping a ball by %s leaves earlier and later balls as they were', (_, double) => {
  const { meso, spawn } = openHeadless()
  const nextBall = () => {
    const eid = spawn({ Model: {} })
    meso.update(0)
    return meso.node(eid).getChildMeshes()[0]
  }
  const alone = nextBall()
  double(alone)
  const [earlier, reshaped] = [nextBall(), nextBall()]
  double(reshaped)
  expect([alone, earlier, reshaped, nextBall()].map(radiusOf)).toEqual(
    [1, 0.5, 1, 0.5].map((radius) => expect.closeTo(radius, 2)),
  )
})
