import { Camera } from '@babylonjs/core/Cameras/camera.js'
import { RenderTargetTexture } from '@babylonjs/core/Materials/Textures/renderTargetTexture.js'
import { Plane } from '@babylonjs/core/Maths/math.plane.js'
import { densities, materials } from 'mesoscape'
import { expect, test } from 'vitest'
import { renderCounting } from '../../support/draws.ts'
import { onEachBackEnd } from '../../support/onEach.ts'

const CAVE = { density: densities.caves({ seed: 7 }), voxelSize: 0.4, viewDistance: 44 }
/** With no backdrop, each draw is a chunk. */
const CHUNKS_ONLY = { ...CAVE, viewDistance: 30, edgeFade: 0 }

async function openCave(open, components = {}, options = {}) {
  const stage = await open({ width: 64, height: 36, autoUpdate: false, ...options })
  stage.scene.clearColor.set(1, 0, 1, 1)
  stage.camera.fov = 1
  stage.spawn({ Light: { type: 'ambient' } })
  const terrain = stage.meso.terrain(stage.spawn({ IsoTerrain: CAVE, ...components }))
  stage.look([0, 0.1, -2], [0, 0.1, 9])
  await stage.shoot()
  /** Draws one state with and without culling, expects one picture, and gives the two numbers of draws. */
  function compare() {
    const culled = renderCounting(stage)
    for (const mesh of terrain.meshes) mesh.alwaysSelectAsActiveMesh = true
    const { picture } = renderCounting(stage)
    for (const mesh of terrain.meshes) mesh.alwaysSelectAsActiveMesh = false
    expect(culled.picture.difference(picture).max).toBe(0)
    const isInView = (mesh) => mesh.isEnabled() && mesh.isInFrustum(stage.scene.frustumPlanes)
    return { drawn: culled.draws, inView: terrain.meshes.filter(isInView).length }
  }
  return { ...stage, terrain, compare }
}

onEachBackEnd('chunks that rock hides', (open, backEnd) => {
  test('are skipped in the cave, and no pixel changes as the camera turns, digs and flies through rock', async () => {
    const { look, compare, terrain, camera, meso } = await openCave(open, {
      ProceduralMaterial: materials.limestone,
      Fog: { density: 0.01 },
    })
    const counts = [0, 1, 2, 3, 4, 5].map((turn) => {
      look([0, 0.1, -2], [9 * Math.sin(turn), 0.1, 9 * Math.cos(turn) - 2])
      return compare()
    })
    const total = (key) => counts.reduce((sum, each) => sum + each[key], 0)
    expect(total('drawn')).toBeLessThan(0.6 * total('inView'))
    terrain.dig({
      from: camera.position,
      to: camera.position.add(camera.getForwardRay().direction.scale(30)),
      radius: 1,
    })
    for (let step = 0; step < (backEnd === 'webgl2' ? 30 : 5); step++) {
      look([-0.6 * step, 0.1, -2 + 0.3 * step], [-40, 0, step])
      if (step % 8 === 0) terrain.dig({ center: camera.position, radius: 2 })
      await new Promise((resolve) => setTimeout(resolve))
      meso.update(0)
      compare()
    }
  })

  test.runIf(backEnd === 'webgl2')('are all drawn whenever the rock may be seen through', async () => {
    const stage = await openCave(open, { IsoTerrain: CHUNKS_ONLY })
    const { scene, camera, terrain, compare, shoot } = stage
    const [{ material }] = terrain.meshes
    const floor = terrain.meshes.find(
      ({ position }) => position.x === 0 && position.y < 0 && position.y > -13 && position.z === 0,
    )
    for (const [target, change] of [
      [material, { alpha: 0.5 }],
      [material, { wireframe: true }],
      [scene, { clipPlane: new Plane(0, 0, -1, 12) }],
      [camera, { minZ: 9 }],
      [camera, { mode: Camera.ORTHOGRAPHIC_CAMERA }],
      [floor, { visibility: 0.5 }],
      [floor, { layerMask: 0 }],
    ]) {
      const before = Object.fromEntries(Object.keys(change).map((key) => [key, target[key]]))
      Object.assign(target, change)
      await shoot()
      const { drawn, inView } = compare()
      expect(drawn, JSON.stringify(change)).toBe(inView - Number('layerMask' in change))
      Object.assign(target, before)
    }
  })

  test.runIf(backEnd === 'webgl2')('still show in other targets, and can be picked', async () => {
    const { scene, compare, terrain, shoot } = await openCave(open, { IsoTerrain: CHUNKS_ONLY })
    const alone = compare()
    expect(alone.drawn).toBeLessThan(alone.inView)
    scene.customRenderTargets.push(Object.assign(new RenderTargetTexture('mirror', 8, scene), { renderList: null }))
    await shoot()
    await expect
      .poll(() => renderCounting({ scene, render: () => scene.render() }).draws)
      .toBe(alone.drawn + alone.inView)
    expect(terrain.meshes.every((mesh) => mesh.isPickable && mesh.isVisible && mesh.isEnabled())).toBe(true)
  })

  test.runIf(backEnd === 'webgl2')(
    'change no pixel of a turned and mirrored terrain in a right-handed scene',
    async () => {
      const Transform = { rotation: [0.1, 0.7, 0.1, 0.7], scale: [-1.5, 1, 2] }
      const { look, compare } = await openCave(
        open,
        { IsoTerrain: { ...CAVE, viewDistance: 30 }, Transform },
        { rightHanded: true },
      )
      for (let turn = 0; turn < 6; turn++) {
        look([0, 0, 0], [Math.sin(turn), 0.2 * (turn - 3), Math.cos(turn)])
        const { drawn, inView } = compare()
        expect(drawn).toBeLessThan(inView)
      }
    },
  )
})
