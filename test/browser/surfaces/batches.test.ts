import { FreeCamera } from '@babylonjs/core/Cameras/freeCamera.js'
import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { Viewport } from '@babylonjs/core/Maths/math.viewport.js'
import { removeEntity } from 'bitecs'
import { materials } from 'mesoscape'
import { expect, onTestFinished, test, vi } from 'vitest'
import { renderCounting } from '../../support/draws.ts'
import { twoSquaresGlb } from '../../support/files.ts'
import { onEachBackEnd } from '../../support/onEach.ts'
import { createEngine, loseContext } from '../../support/stage.ts'

const COUNT = 16

/** A grid of entities of one material, each with its own seed. */
async function openCrowd(open, components = {}, options = {}) {
  const stage = await open({ size: 64, ...options })
  stage.spawn({ Light: { type: 'directional', direction: [0.5, -0.5, 1], intensity: 2 } })
  stage.spawn({ Light: { type: 'ambient', intensity: 0.5 } })
  const eids = Array.from({ length: COUNT }, (_, seed) =>
    stage.spawn({
      ProceduralMaterial: { ...materials.pinkMarble, seed },
      Transform: { position: [0.6 * (seed % 4) - 0.9, 0.6 * (seed >> 2) - 0.9, 0], scale: 0.5 },
      ...components,
    }),
  )
  await stage.meso.whenReady()
  const meshesOf = (eid) => stage.meso.node(eid).getChildMeshes()
  /** The number of draws, after checking the picture against Babylon's own drawing of each mesh. */
  async function drawsOfSamePicture() {
    await stage.shoot()
    const batched = renderCounting(stage)
    const meshes = eids.flatMap(meshesOf)
    const own = meshes.map(({ render }) => render)
    for (const mesh of meshes) mesh.render = Object.getPrototypeOf(mesh).render
    await stage.shoot()
    const apart = renderCounting(stage)
    for (const [i, mesh] of meshes.entries()) mesh.render = own[i]
    expect(apart.picture.coverage()).toBeGreaterThan(0.05)
    expect(batched.picture.difference(apart.picture).psnr).toBeGreaterThan(50)
    return [batched.draws, apart.draws]
  }
  return { ...stage, eids, meshesOf, drawsOfSamePicture }
}

onEachBackEnd('entities that share a geometry and a material', (open, backEnd) => {
  test('are one draw, ready with the rest, while each mesh stays its own', async () => {
    const stage = await openCrowd(open)
    const { scene, engine, world, meso, eids, meshesOf, drawsOfSamePicture, ProceduralMaterial, Transform } = stage
    const compiled = vi.fn()
    const observer = engine.onBeforeShaderCompilationObservable.add(compiled)
    expect(renderCounting(stage).draws).toBe(1)
    observer.remove()
    expect(compiled).not.toHaveBeenCalled()
    expect(await drawsOfSamePicture()).toEqual([1, COUNT])

    const balls = eids.flatMap(meshesOf)
    balls[0].isVisible = false
    balls[1].layerMask = 0
    balls[2].visibility = 0.5
    balls[3].material = new StandardMaterial('own', scene)
    balls[4].receiveShadows = false
    ProceduralMaterial.seed[eids[5]] = 99
    Transform.scale[eids[6]] = [0.2, 0.5, 0.5]
    scene.lights[0].excludedMeshes.push(balls[7])
    expect(await drawsOfSamePicture()).toEqual([1 + 5, COUNT - 2])
    expect(scene.pick(32 + 7, 32 - 7).pickedMesh).toBe(balls[10])

    for (const eid of eids) removeEntity(world, eid)
    meso.update(0)
    expect([scene.meshes, scene.geometries]).toEqual([[], []])
  })

  test.each([false, true])('are one draw for each part of a model file (right-handed: %s)', async (rightHanded) => {
    const Model = { source: URL.createObjectURL(new Blob([twoSquaresGlb()])), size: 1 }
    const { eids, meshesOf, drawsOfSamePicture } = await openCrowd(open, { Model }, { rightHanded })
    const parts = meshesOf(eids[0]).filter((mesh) => mesh.geometry).length
    expect(await drawsOfSamePicture()).toEqual([parts, parts * COUNT])
  })

  test('are one draw for each camera, and outlive a lost context', async () => {
    const engine = await createEngine(backEnd)
    onTestFinished(() => engine.dispose())
    const { scene, camera, shoot, drawsOfSamePicture } = await openCrowd(open, {}, { engine })
    const other = Object.assign(new FreeCamera('other', new Vector3(0.6, 0.6, -2), scene), {
      viewport: new Viewport(0.5, 0, 0.5, 1),
    })
    camera.viewport = new Viewport(0, 0, 0.5, 1)
    scene.activeCameras = [camera, other]
    expect((await drawsOfSamePicture())[0]).toBe(2)
    await loseContext(engine)
    await expect.poll(async () => (await shoot()).coverage(), { timeout: 20_000 }).toBeGreaterThan(0)
    expect((await drawsOfSamePicture())[0]).toBe(2)
  })
})
