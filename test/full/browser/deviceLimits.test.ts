import { PBRMaterial } from '@babylonjs/core/Materials/PBR/pbrMaterial.js'
import { CreateBox } from '@babylonjs/core/Meshes/Builders/boxBuilder.js'
import { CreateTorus } from '@babylonjs/core/Meshes/Builders/torusBuilder.js'
import { hypertextures, materials } from 'mesoscape'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { needsOf } from '../../../src/gpu/limits.ts'
import { createSkinnedBall, createWall } from '../../support/media.ts'
import { expectColor } from '../../support/onEach.ts'
import { SPECTRUM } from '../../support/square.ts'
import { BACK_ENDS, createEngine, createStage } from '../../support/stage.ts'

const GREEN = [0, 1, 0]
const image = (side) => ({ width: side, height: side, data: new Uint8Array(4 * side ** 2).fill(255) })

/** A green wall, on an engine of its own whose caps are lowered. */
async function openDevice(backEnd, caps = {}) {
  const engine = await createEngine(backEnd)
  const logged = vi.spyOn(console, 'error').mockImplementation(() => {})
  const stage = await createStage(backEnd, { size: 9, engine })
  onTestFinished(async () => {
    await stage.dispose()
    engine.dispose()
    logged.mockRestore()
  })
  createWall(stage.scene, 2, GREEN)
  await stage.shoot()
  Object.assign(engine.getCaps(), caps)
  return { ...stage, logged }
}

describe.each(BACK_ENDS)('a device with low limits on %s', (backEnd) => {
  const nameOf = (inWebGL, inWebGPU) => (backEnd === 'webgl2' ? inWebGL : inWebGPU)

  test.each([
    ['maxTexturesImageUnits', 3, 'texture units', 'MAX_TEXTURE_IMAGE_UNITS', 'maxSampledTexturesPerShaderStage'],
    ['maxFragmentUniformVectors', 20, 'uniform vectors', 'MAX_FRAGMENT_UNIFORM_VECTORS', 'maxUniformBufferBindingSize'],
    ['maxVaryingVectors', 4, 'inter-stage variables', 'MAX_VARYING_VECTORS', 'maxInterStageShaderVariables'],
    ['maxDrawBuffers', 1, 'draw buffers', 'MAX_DRAW_BUFFERS', 'maxColorAttachments'],
  ])('is told that a medium is over its %s, and draws the rest', async (cap, limit, unit, ...names) => {
    const { spawn, meso, render } = await openDevice(backEnd, { [cap]: limit })
    const eid = spawn({ Hypertexture: hypertextures.cloud })
    await expect(meso.whenReady()).rejects.toThrow(
      new RegExp(`^Hypertexture on entity ${eid}: .* ${unit}, and this device has ${limit} \\(${nameOf(...names)}\\)`),
    )
    expectColor(render().center, GREEN)
  })

  test('is told once, though the game never waits for readiness', async () => {
    const { spawn, render, logged } = await openDevice(backEnd, { maxDrawBuffers: 1 })
    spawn({ VolumeSplat: {} })
    const complaints = () => logged.mock.calls.map(String).filter((text) => text.includes('needs 2 draw buffers'))
    await vi.waitUntil(() => render() && complaints().length > 0, { timeout: 30_000 })
    const before = complaints().length
    for (let frame = 0; frame < 3; frame++) expectColor(render().center, GREEN)
    expect(complaints().length).toBe(before)
  })

  test('is told that a material is over its texture units, and draws the rest', async () => {
    const { engine, scene, spawn, meso, render } = await openDevice(backEnd, { maxTexturesImageUnits: 1 })
    if (backEnd === 'webgl2') {
      // A WebGL driver counts only what a shader uses, so the last word is its own.
      const { _gl: gl } = engine
      const setSource = gl.shaderSource.bind(gl)
      gl.shaderSource = (shader, text) =>
        setSource(shader, text.includes('u_triplanar') && !text.includes('gl_Position') ? `${text}\n#error` : text)
    }
    const source = Object.assign(CreateBox('box', {}, scene), { material: new PBRMaterial('own', scene) })
    spawn({ Model: { source }, ProceduralMaterial: materials.marble, TriplanarMaps: { wall: { albedo: image(4) } } })
    await expect(meso.whenReady()).rejects.toThrow(/needs \d+ texture units, and this device has 1 /)
    expectColor(render().at(0, 0), GREEN)
  })

  test('is told that maps are over its texture size', async () => {
    const { spawn, meso } = await openDevice(backEnd, { maxTextureSize: 128 })
    spawn({ Model: {}, TriplanarMaps: { wall: { albedo: image(256) } } })
    await expect(meso.whenReady()).rejects.toThrow(
      `256 × 256, and this device's 2D texture size is at most 128 (${nameOf('MAX_TEXTURE_SIZE', 'maxTextureDimension2D')})`,
    )
  })

  test("is told that a model's distance field is over its 3D texture size, and draws the rest", async () => {
    const { engine, scene, spawn, meso, render } = await openDevice(backEnd)
    const { _gl: gl, _device: device } = engine
    if (device) vi.spyOn(device, 'limits', 'get').mockReturnValue({ maxTextureDimension3D: 20 })
    else {
      const parameterOf = gl.getParameter.bind(gl)
      gl.getParameter = (name) => (name === gl.MAX_3D_TEXTURE_SIZE ? 20 : parameterOf(name))
    }
    spawn({ Model: { source: CreateTorus('torus', {}, scene) }, Hypertexture: hypertextures.moss })
    await expect(meso.whenReady()).rejects.toThrow(
      `3D texture size is at most 20 (${nameOf('MAX_3D_TEXTURE_SIZE', 'maxTextureDimension3D')})`,
    )
    expectColor(render().at(0, 0), GREEN)
  })
})

test("the largest marching programs are not refused at WebGL2's guaranteed limits", async () => {
  const { engine, scene, spawn, meso, logged } = await openDevice('webgl2', {
    ...{ maxTexturesImageUnits: 16, maxFragmentUniformVectors: 224, maxVaryingVectors: 15 },
    ...{ maxDrawBuffers: 4, maxTextureSize: 2048 },
  })
  const sources = vi.spyOn(engine._gl, 'shaderSource')
  vi.spyOn(engine, 'drawElementsType').mockImplementation(() => {})
  const ProceduralMaterial = { pattern: 'fitted', spectrum: SPECTRUM, particles: [{ sprites: [image(1)] }] }
  spawn({ Light: { type: 'point', shadows: true } })
  for (const source of [createSkinnedBall(scene).mesh, CreateTorus('torus', {}, scene)])
    for (const look of [hypertextures.cloud, hypertextures.sponge])
      spawn({ Model: { source }, Hypertexture: { ...look, colorFrom: 'material' }, ProceduralMaterial })
  for (const Component of ['VolumeSplat', 'FogVolume']) spawn({ [Component]: {} })
  await meso.whenReady()
  const marches = sources.mock.calls.filter(([, text]) => text.includes('u_march')).map(([, text]) => needsOf(text))
  expect(new Set(marches.map(({ outputs }) => outputs))).toEqual(new Set([2]))
  expect(logged).not.toHaveBeenCalled()
})
