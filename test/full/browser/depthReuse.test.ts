import { Camera } from '@babylonjs/core/Cameras/camera.js'
import { densities } from 'mesoscape'
import { expect, onTestFinished, test, vi } from 'vitest'
import { SHADOW_CELL } from '../../../src/render/lights/uniforms.ts'
import { DepthReadPass } from '../../../src/render/passes/depthWrite/depthReadPass.ts'
import { countWork } from '../../support/counters.ts'
import { CUBES, createWall, uniform, WHITE } from '../../support/media.ts'
import { onEachBackEnd } from '../../support/onEach.ts'

const BALL = { Hypertexture: { layers: [], transfer: uniform(1e5, WHITE), specular: 0, selfShadow: 0 } }
const SLATS = 5
const LIGHTS = {
  spot: { type: 'spot', direction: [0.6, 0, 0.8], angle: 1.2, range: 9, intensity: 8 },
  directional: { type: 'directional', direction: [0.6, 0, 0.8], range: 5 },
  point: { type: 'point', range: 9, intensity: 8 },
}

async function measure({ engine, render }) {
  let picture
  const { draws } = await countWork(engine, () => {
    picture = render()
  })
  return { picture, draws }
}

/** The reference, in which Babylon's own depth shader draws the meshes again. */
async function measureRedrawn(stage) {
  const spy = vi.spyOn(DepthReadPass.prototype, 'render').mockReturnValue(false)
  const result = await measure(stage)
  spy.mockRestore()
  return result
}

/** Small squares, each a little farther than the last. */
function createSlats(scene, x, z) {
  return Array.from({ length: SLATS }, (_, i) => {
    const slat = createWall(scene, z + 0.1 * i, [1, 0, 0], { size: 0.12 })
    slat.position.set(x, 0.16 * i - 0.22, slat.position.z)
    return slat
  })
}

function reverseDepth({ engine }) {
  engine.useReverseDepthBuffer = true
  onTestFinished(() => Object.assign(engine, { useReverseDepthBuffer: false }))
}

onEachBackEnd('depth that Babylon has drawn', (open) => {
  // Three times the cell's side has a texel on each of the cell's, so both maps sample the same rays as the reference.
  test.each([
    ['spot', 3 * SHADOW_CELL, 'as it is', () => {}],
    ['directional', SHADOW_CELL, 'as it is', () => {}],
    ['point', SHADOW_CELL, 'as it is', () => {}],
    ['spot', SHADOW_CELL, 'with reversed depth', reverseDepth],
    [
      'directional',
      SHADOW_CELL,
      'with an exponential filter',
      (_, generator) => generator && Object.assign(generator, { useExponentialShadowMap: true }),
    ],
  ])("shadows a medium from a %s light's map of %d, %s, with no caster drawn twice", async (type, size, _, change) => {
    const stage = await open({ size: 96 })
    const { scene, spawn, look, shoot } = stage
    change(stage)
    spawn(BALL)
    const wall = Object.assign(createWall(scene, 1, [0, 0, 0], { size: 4 }), { receiveShadows: true })
    wall.material.disableLighting = false
    const slats = createSlats(scene, -0.9, -1.4)
    spawn({ Transform: { position: [-1.8, 0, -2.4] }, Light: { ...LIGHTS[type], shadows: true, shadowMapSize: size } })
    look([0, 0, -1.6])
    await shoot()
    const generator = scene.lights[0].getShadowGenerator()
    // Or the map would be drawn only once.
    scene.onBeforeRenderObservable.add(() => generator.getShadowMap().resetRefreshCounter())
    // It moves the casters in Babylon's map, and not in the reference.
    vi.spyOn(generator, 'normalBias', 'get').mockReturnValue(0)
    change(stage, generator)
    await scene.whenReadyAsync()
    await shoot()
    const [read, redrawn] = [await measure(stage), await measureRedrawn(stage)]
    for (const slat of slats) slat.setEnabled(false)
    const unshadowed = stage.render()

    // One draw that reads the map stands for the slats' and the wall's.
    expect(redrawn.draws - read.draws).toBeGreaterThanOrEqual(SLATS)
    expect(unshadowed.difference(redrawn.picture).psnr).toBeLessThan(20)
    expect(read.picture.difference(redrawn.picture).psnr).toBeGreaterThan(36)
  })

  test.each([
    ['half floats', [false, false, 1, false], Camera.PERSPECTIVE_CAMERA],
    ["the depth buffer's values", [true, true, 1, false], Camera.PERSPECTIVE_CAMERA],
    ['view-space z', [false, true, 1, true], Camera.PERSPECTIVE_CAMERA],
    ['an orthographic view', [false, true, 1, false], Camera.ORTHOGRAPHIC_CAMERA],
  ])("cuts a medium by the camera's depth map of %s, with no occluder drawn twice", async (_, options, mode) => {
    const stage = await open()
    const { scene, camera, spawn, look, shoot } = stage
    Object.assign(camera, { mode, orthoLeft: -1, orthoRight: 1, orthoBottom: -1, orthoTop: 1 })
    spawn(CUBES.VolumeSplat(scene, 2, WHITE))
    createSlats(scene, 0.1, -0.3)
    look([0, 0, -2])
    scene.enableDepthRenderer(camera, ...options)
    await scene.whenReadyAsync()
    await shoot()
    const [read, redrawn] = [await measure(stage), await measureRedrawn(stage)]
    expect(redrawn.draws - read.draws).toBe(SLATS - 1)
    expect(read.picture.difference(redrawn.picture).psnr).toBeGreaterThan(50)
  })

  test('is not taken from a depth map that leaves meshes out', async () => {
    const stage = await open()
    stage.spawn(CUBES.VolumeSplat(stage.scene, 2, WHITE))
    const slats = createSlats(stage.scene, 0.1, -0.3)
    stage.look([0, 0, -2])
    const without = await stage.shoot()
    stage.scene.enableDepthRenderer().getDepthMap().renderList = slats.slice(0, 1)
    await stage.scene.whenReadyAsync()
    expect((await stage.shoot()).difference(without).max).toBe(0)
  })

  test('is drawn again only for the chunks that the camera draws', async () => {
    const stage = await open({ width: 64, height: 36 })
    stage.spawn({ Light: { type: 'ambient' } })
    const cave = stage.spawn({
      IsoTerrain: { density: densities.caves({ seed: 7 }), voxelSize: 0.4, viewDistance: 44 },
    })
    stage.spawn({ ...CUBES.VolumeSplat(stage.scene, 2, WHITE), Transform: { scale: [90, 90, 90] } })
    stage.meso.budget.samplesPerFrame = Number.POSITIVE_INFINITY
    stage.look([0, 0.1, -2], [0, 0.1, 9])
    await stage.shoot()
    const { meshes } = stage.meso.terrain(cave)
    /** A chunk's draws are told apart by the pass that they are in. */
    function chunkDraws() {
      const byPass = new Map()
      const spies = meshes.map((mesh) => {
        const draw = mesh._draw
        return vi.spyOn(mesh, '_draw').mockImplementation((...given) => {
          const pass = stage.engine.currentRenderPassId
          byPass.set(pass, (byPass.get(pass) ?? 0) + 1)
          return draw.apply(mesh, given)
        })
      })
      const picture = stage.render()
      for (const spy of spies) spy.mockRestore()
      return { picture, counts: [...byPass.values()] }
    }
    const culled = chunkDraws()
    for (const mesh of meshes) mesh.alwaysSelectAsActiveMesh = true
    const [depth, color] = culled.counts
    expect(depth).toBe(color)
    expect(depth).toBeLessThan(meshes.filter((mesh) => mesh.isInFrustum(stage.scene.frustumPlanes)).length)
    expect(culled.picture.difference(chunkDraws().picture).max).toBe(0)
  })
})
