import { ShaderStore } from '@babylonjs/core/Engines/shaderStore.js'
import { PBRMaterial } from '@babylonjs/core/Materials/PBR/pbrMaterial.js'
import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js'
import '@babylonjs/core/Shaders/ShadersInclude/helperFunctions.js'
import { materials } from 'mesoscape'
import { expect, onTestFinished, test, vi } from 'vitest'
import { HASH_MULTIPLIER } from '../../../src/core/noise.ts'
import { openSquare, SPECTRUM } from '../../support/square.ts'
import { createEngine, createStage } from '../../support/stage.ts'

/** The fragment shaders with noise in them that reach WebGL for one entity. A new engine has none in its cache. */
async function noiseShadersOf(componentsOf) {
  const engine = await createEngine('webgl2')
  onTestFinished(() => engine.dispose())
  const sources = vi.spyOn(engine._gl, 'shaderSource')
  const stage = await openSquare((options) => createStage('webgl2', { ...options, engine }))
  stage.spawn(componentsOf(stage))
  await stage.meso.whenReady()
  const shaders = sources.mock.calls
    .map(([, text]) => text)
    .filter((text) => text.includes(HASH_MULTIPLIER) && !text.includes('gl_Position'))
  expect(shaders).not.toEqual([])
  return shaders
}

test.each([StandardMaterial, PBRMaterial].map((Kind) => [Kind.name, Kind]))(
  'the hashes of a %s have 32 bits where mediump has 16',
  async (_, Kind) => {
    // Later versions of Babylon declare the precision themselves, which 9.23 does not.
    const includes = ShaderStore.IncludesShadersStore
    const { helperFunctions } = includes
    onTestFinished(() => Object.assign(includes, { helperFunctions }))
    includes.helperFunctions = helperFunctions.replace(/precision highp int;/g, '')
    const shaders = await noiseShadersOf(({ square, scene }) => ({
      Model: { source: Object.assign(square, { material: new Kind('own', scene) }) },
      ProceduralMaterial: materials.leopard,
    }))
    for (const text of shaders) {
      const unsigned = [...text.matchAll(/\b(uint|uvec[234])\b/g)].map(({ index }) => index)
      const statements = [...text.matchAll(/precision\s+(\w+)\s+int\s*;/g)]
      const inForceAt = (place) => statements.findLast(({ index }) => index < place)?.[1]
      const hashes = text.indexOf('NOISE_PRIMES')
      expect(new Set([hashes, ...unsigned.filter((place) => place > hashes)].map(inForceAt))).toEqual(
        new Set(['highp']),
      )
    }
  },
)

test('a fit with particles adds under 40 uniform vectors to a hypertexture', async () => {
  const sprite = { width: 1, height: 1, data: new Uint8Array(4).fill(255) }
  const shaders = await noiseShadersOf(() => ({
    Hypertexture: { colorFrom: 'material' },
    ProceduralMaterial: { pattern: 'fitted', spectrum: SPECTRUM, particles: [{ sprites: [sprite] }] },
  }))
  const blocks = /uniform vec4 u_(?:procedural|placement|spectrum|particles|noiseCache)\[(\d+)\]/g
  const counts = shaders.map((text) => [...text.matchAll(blocks)].reduce((sum, [, count]) => sum + Number(count), 0))
  expect(Math.max(...counts)).toBeGreaterThan(0)
  expect(Math.max(...counts)).toBeLessThan(40)
})
