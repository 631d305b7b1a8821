import { ShaderStore } from '@babylonjs/core/Engines/shaderStore.js'
import '@babylonjs/core/Meshes/instancedMesh.js'
import { CreateBox } from '@babylonjs/core/Meshes/Builders/boxBuilder.js'
import { removeComponent } from 'bitecs'
import { expect, onTestFinished, test, vi } from 'vitest'
import { BLACK, uniform } from '../../support/media.ts'
import { expectColor, onEachBackEnd } from '../../support/onEach.ts'
import { openSquare, SOFT } from '../../support/square.ts'

onEachBackEnd("what is done to the game's own things", (open) => {
  test("a patch whose anchor is gone from Babylon's shader fails, and names it", async () => {
    const { spawn, square, shoot, meso } = await openSquare(open)
    await shoot()
    const store = ShaderStore.GetShadersStore(square.material.shaderLanguage)
    const { defaultPixelShader } = store
    onTestFinished(() => Object.assign(store, { defaultPixelShader }))
    store.defaultPixelShader = defaultPixelShader.replace('#define CUSTOM_FRAGMENT_BEFORE_LIGHTS', '')
    const logged = vi.spyOn(console, 'error').mockImplementation(() => {})
    // No other test has these defines, so the shader is not in the engine's cache, and spoils no other's.
    square.material.useSpecularOverAlpha = true
    spawn({ Model: { source: square }, ProceduralMaterial: SOFT })
    await expect(meso.whenReady()).rejects.toThrow(/on entity.*"own \(procedural\)".*CUSTOM_FRAGMENT_BEFORE_LIGHTS/)
    expect(logged).toHaveBeenCalledOnce()
    logged.mockClear()
  })

  test.each([
    ['ProceduralMaterial', 'Hypertexture'],
    ['Hypertexture', 'ProceduralMaterial'],
  ])('an instance that %s and %s both hide stays hidden until both have gone', async (first, second) => {
    const stage = await open({ size: 9 })
    const box = Object.assign(CreateBox('box', {}, stage.scene), {
      isVisible: false,
      material: stage.scene.defaultMaterial,
    })
    const source = Object.assign(box.createInstance('instance'), { isVisible: true, layerMask: 5 })
    const colors = { ProceduralMaterial: [1, 0, 0], Hypertexture: [0, 0, 1] }
    const eid = stage.spawn({
      Light: {},
      Model: { source },
      ProceduralMaterial: { colormap: [{ position: 0, color: colors.ProceduralMaterial }] },
      Hypertexture: { layers: [], transfer: uniform(20, colors.Hypertexture), shading: 'none' },
    })
    expectColor((await stage.shoot()).center, colors.Hypertexture)
    removeComponent(stage.world, eid, stage[first])
    expectColor((await stage.shoot()).center, colors[second])
    expect(source.layerMask).toBe(0)
    removeComponent(stage.world, eid, stage[second])
    expect((await stage.shoot()).center).not.toEqual(BLACK)
    expect(source.layerMask).toBe(5)
  })
})
