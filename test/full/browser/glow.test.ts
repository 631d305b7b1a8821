import { GlowLayer } from '@babylonjs/core/Layers/glowLayer.js'
import { MultiMaterial } from '@babylonjs/core/Materials/multiMaterial.js'
import { PBRMaterial } from '@babylonjs/core/Materials/PBR/pbrMaterial.js'
import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js'
import { Color3 } from '@babylonjs/core/Maths/math.color.js'
import { CreateBox } from '@babylonjs/core/Meshes/Builders/boxBuilder.js'
import { addComponent, addEntity, set } from 'bitecs'
import { defineMedium, densities } from 'mesoscape'
import { expect, test } from 'vitest'
import { scaled } from '../../../src/core/vector.ts'
import { glowOf } from '../../support/glow.ts'
import { BLACK, CUBES, createWall } from '../../support/media.ts'
import { expectColor, onEachBackEnd } from '../../support/onEach.ts'

const EMBER = [1, 0.6, 0.2]
const linear = (color) => Color3.FromArray(color).toLinearSpace().asArray()
const plain = (color, emission) => ({ colormap: [{ position: 0, color }], emission })

function addLayer(stage) {
  stage.spawn({ Light: { intensity: 2 } })
  return new GlowLayer('glow', stage.scene, { mainTextureFixedSize: 32, blurKernelSize: 16 })
}

function emissiveCube(stage, kind, extinction, emission, shading = 'phong') {
  const components = CUBES[kind](stage.scene, extinction, EMBER)
  Object.assign(components[kind], { shading, transfer: [{ value: 0, color: EMBER, extinction, emission }] })
  return stage.spawn(components)
}

onEachBackEnd('a GlowLayer', (open) => {
  test.each([
    ['PBR', PBRMaterial, linear(EMBER)],
    ['Standard', StandardMaterial, EMBER],
  ])('gets from a procedural material on %s what it gets from that emissive colour', async (_, Kind, color) => {
    const stage = await open({ size: 32 })
    const layer = addLayer(stage)
    const box = Object.assign(CreateBox('box', {}, stage.scene), { material: new Kind('own', stage.scene) })
    box.position.y = 0.3
    box.material.emissiveColor.set(...scaled(color, 0.8))
    layer.setEffectIntensity(box, 0.5)
    const expected = await glowOf(stage, layer)
    expectColor(expected.center, scaled(color, 0.4))
    box.material.emissiveColor.set(0, 0, 0)
    const eid = stage.spawn({ Model: { source: box }, ProceduralMaterial: plain(EMBER, 0) })
    expect((await glowOf(stage, layer)).coverage()).toBe(0)
    stage.ProceduralMaterial.emission[eid] = 0.8
    expect((await glowOf(stage, layer)).difference(expected).max).toBeLessThanOrEqual(2)
  })

  test('sees a mesh with several materials, and leaves it as it was when the layer goes', async () => {
    const stage = await open({ size: 32 })
    const box = CreateBox('box', {}, stage.scene)
    box.material = new MultiMaterial('parts', stage.scene)
    box.material.subMaterials = [new StandardMaterial('part', stage.scene)]
    stage.spawn({ Model: { source: box }, ProceduralMaterial: plain(EMBER, 0.5) })
    const layer = new GlowLayer('glow', stage.scene, { mainTextureFixedSize: 32 })
    expectColor((await glowOf(stage, layer)).center, scaled(EMBER, 0.5))
    layer.dispose()
    const picture = await stage.shoot()
    expectColor(picture.center, scaled(EMBER, 0.5))
    expectColor(picture.at(5, 16), BLACK)
  })

  test("sees a terrain's emissive rock, and no other", async () => {
    const stage = await open({ size: 32 })
    const layer = addLayer(stage)
    const rocks = [
      { name: 'stone', material: plain([1, 1, 1], 0) },
      { name: 'ember', where: densities.sphere({ center: [0, 0, 4], radius: 1.5 }), material: plain(EMBER, 0.7) },
    ]
    const density = densities.subtraction([densities.plane({ offset: 6 }), densities.box({ size: [8, 8, 8] })])
    stage.spawn({ IsoTerrain: { density, rocks, viewDistance: 12 } })
    const glow = await glowOf(stage, layer)
    expectColor(glow.center, scaled(linear(EMBER), 0.7))
    expectColor(glow.at(1, 16), BLACK)
  })

  test.each(Object.keys(CUBES))('gets the emission of a %s and not its lit colour, up to a wall', async (kind) => {
    const stage = await open({ size: 32 })
    const layer = addLayer(stage)
    emissiveCube(stage, kind, 2, 0.8)
    expectColor((await glowOf(stage, layer)).center, scaled(EMBER, 0.8 * (1 - Math.exp(-2))))
    const wall = createWall(stage.scene, 0, BLACK)
    expectColor((await glowOf(stage, layer)).center, scaled(EMBER, 0.8 * (1 - Math.exp(-1))))
    wall.position.z = -1
    expect((await glowOf(stage, layer)).coverage()).toBe(0)
  })

  test("puts a game's medium where a mesh would be, dimmed by fog, unless it is excluded", async () => {
    const stage = await open({ width: 48, height: 32 })
    const layer = addLayer(stage)
    const box = CreateBox('box', {}, stage.scene)
    box.position.set(0.4, 0.4, 0)
    box.material = Object.assign(new StandardMaterial('box', stage.scene), { emissiveColor: Color3.FromArray(EMBER) })
    const expected = await glowOf(stage, layer)
    box.dispose()
    const shader = 'Matter matterAt(vec3 point) { return Matter(900.0, vec3(0.0, 0.0, 1.0), vec3(1.0, 0.6, 0.2)); }'
    const eid = stage.add(addEntity(stage.world), { Transform: { position: [0.4, 0.4, 0] } })
    addComponent(stage.world, eid, set(defineMedium(stage.meso, { name: 'Ember', shader }), { shading: 'none' }))
    expect((await glowOf(stage, layer)).difference(expected).mean).toBeLessThan(0.5)
    stage.spawn({ Fog: { mode: 'exp', density: 0.3, color: [0, 1, 1] } })
    expectColor((await glowOf(stage, layer)).center, scaled(EMBER, Math.exp(-0.3 * 2.5)))
    for (const mesh of stage.meso.node(eid).getChildMeshes()) layer.addExcludedMesh(mesh)
    expect((await glowOf(stage, layer)).coverage()).toBe(0)
  })

  test('is hidden by an opaque medium, and not by smoke, which does not glow though it is unshaded', async () => {
    const stage = await open({ size: 32 })
    const layer = addLayer(stage)
    createWall(stage.scene, 2, [0, 0, 0.5])
    const eid = emissiveCube(stage, 'Hypertexture', 2, 0, 'none')
    expectColor((await glowOf(stage, layer)).center, [0, 0, 0.5])
    stage.Hypertexture.transfer[eid][0].extinction = 4000
    const glow = await glowOf(stage, layer)
    expectColor(glow.center, BLACK)
    expectColor(glow.at(1, 16), [0, 0, 0.5])
  })
})
