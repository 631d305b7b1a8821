import { CreateTorus } from '@babylonjs/core/Meshes/Builders/torusBuilder.js'
import { hypertextures } from 'mesoscape'
import { expect, onTestFinished, test, vi } from 'vitest'
import { createSkinnedBall } from '../../support/media.ts'
import { SPECTRUM } from '../../support/square.ts'
import { createEngine, createStage } from '../../support/stage.ts'

/** What OpenGL ES 3.0 guarantees a fragment shader. WebGPU's tests run on a device that has only the default limits. */
const LIMITS = { uniformVectors: 224, samplers: 16, varyings: 15 }

/** What a program uses, counting both of its stages against the fragment shader's limits. */
function usageOf(gl, program, fragmentSource) {
  const indices = [...Array(gl.getProgramParameter(program, gl.ACTIVE_UNIFORMS)).keys()]
  const blocks = gl.getActiveUniforms(program, indices, gl.UNIFORM_BLOCK_INDEX)
  const loose = indices.filter((i) => blocks[i] < 0).map((i) => gl.getActiveUniform(program, i))
  const isSampler = ({ type }) => [gl.SAMPLER_2D, gl.SAMPLER_3D, gl.SAMPLER_2D_ARRAY].includes(type)
  const vectorsOf = ({ type, size }) => size * ({ [gl.FLOAT_MAT4]: 4, [gl.FLOAT_MAT3]: 3 }[type] ?? 1)
  return {
    uniformVectors: loose.reduce((sum, each) => sum + (isSampler(each) ? 0 : vectorsOf(each)), 0),
    samplers: loose.filter(isSampler).length,
    varyings: fragmentSource.match(/^\s*(flat\s+)?in\s/gm)?.length ?? 0,
  }
}

test("the largest variant of each marching program fits WebGL2's guaranteed limits", async () => {
  const engine = await createEngine('webgl2')
  onTestFinished(() => engine.dispose())
  const { _gl: gl } = engine
  const [sources, attached] = [vi.spyOn(gl, 'shaderSource'), vi.spyOn(gl, 'attachShader')]
  const { scene, spawn, meso } = await createStage('webgl2', { size: 8, engine })
  // Drawing with them would add nothing but the driver's time to compile.
  vi.spyOn(engine, 'drawElementsType').mockImplementation(() => {})
  const sprite = { width: 1, height: 1, data: new Uint8Array(4).fill(255) }
  const ProceduralMaterial = { pattern: 'fitted', spectrum: SPECTRUM, particles: [{ sprites: [sprite] }] }
  spawn({ Light: { type: 'point', shadows: true } })
  for (const source of [createSkinnedBall(scene).mesh, CreateTorus('torus', {}, scene)])
    for (const look of [hypertextures.cloud, hypertextures.sponge])
      spawn({ Model: { source }, Hypertexture: { ...look, colorFrom: 'material' }, ProceduralMaterial })
  for (const mode of ['blend', 'isosurface', 'maximum', 'splats']) spawn({ VolumeSplat: { mode } })
  spawn({ FogVolume: {} })
  await meso.whenReady()

  const texts = new Map(sources.mock.calls)
  const ours = attached.mock.calls.filter(([, shader]) => /u_camera|u_composite/.test(texts.get(shader)))
  const usages = ours
    .filter(([, shader]) => !texts.get(shader).includes('gl_Position'))
    .map(([program, shader]) => usageOf(gl, program, texts.get(shader)))
  expect(usages.length).toBeGreaterThan(12)
  for (const [name, limit] of Object.entries(LIMITS))
    expect(Math.max(...usages.map((usage) => usage[name])), name).toSatisfy((most) => most > limit / 2 && most <= limit)
})
