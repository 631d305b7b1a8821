import { bakeTexture, densities, noise } from 'mesoscape'
import { expect, onTestFinished, test } from 'vitest'
import { encodePng } from '../../../src/core/export/png.ts'
import { tetrahedronObj, twoSquaresGltf } from '../../support/files.ts'
import { expectColor, onEachBackEnd } from '../../support/onEach.ts'
import { Picture } from '../../support/picture.ts'
import { openSquare } from '../../support/square.ts'
import { createStage } from '../../support/stage.ts'

const size = { width: 48, height: 48 }
const photo = Picture.from(size, (x, y) => [0, 1, 2].map((k) => 0.5 + 0.4 * noise(x / 24, y / 24, k)))
const ORANGE = { width: 1, height: 1, data: Uint8Array.of(200, 120, 40, 0) }

onEachBackEnd('a photo', (open) => {
  test.each([0, 3])('that is tiled matches its bake on the CPU, at a rotation of %d', async (patchRotation) => {
    const { spawn, square, shoot } = await openSquare(open)
    const look = { pattern: 'tiled', image: photo, patchRotation, seed: 4 }
    spawn({ Model: { source: square }, ProceduralMaterial: { ...look, mapping: 'uv' } })
    expect((await shoot()).difference(bakeTexture(look, size)).psnr).toBeGreaterThan(42)
  })

  test('is tiled the same by the pattern, by triplanar maps and by a rock, and can go back to repeating', async () => {
    const stage = await open(size)
    stage.spawn({ Light: {} })
    const terrain = { density: densities.plane({ normal: [0, 0, -1], offset: 0.1 }), viewDistance: 8, edgeFade: 0 }
    const [image, patchSize] = [
      Picture.from({ width: 64, height: 64 }, (x, y) => photo.at((x * 3) >> 2, (y * 3) >> 2)),
      0.5,
    ]
    const material = { pattern: 'tiled', image, patchSize, scale: 0.4 }
    const eid = stage.spawn({ IsoTerrain: terrain, ProceduralMaterial: material })
    const expected = await stage.shoot()
    const wall = { albedo: image, pattern: 'tiled', patchSize, size: 2.5 }
    stage.add(eid, { ProceduralMaterial: { pattern: 'noise' }, TriplanarMaps: { wall } })
    expect((await stage.shoot()).difference(expected).mean).toBeLessThan(2)
    stage.TriplanarMaps.wall[eid] = { ...wall, pattern: 'image' }
    expect((await stage.shoot()).difference(expected).mean).toBeGreaterThan(10)
    stage.add(eid, { IsoTerrain: { rocks: [{ name: 'photo', material }] }, TriplanarMaps: { wall: {} } })
    expect((await stage.shoot()).difference(expected).mean).toBeLessThan(2)
  })

  test('of normals is turned with its patches', async () => {
    const { spawn, square, shoot, add } = await openSquare(open, { type: 'directional', direction: [1, 0, 1] })
    const normal = { width: 1, height: 1, data: Uint8Array.of(218, 128, 218, 255) }
    const spreadOf = ({ pixels }) => Math.max(...pixels.map(([red]) => red)) - Math.min(...pixels.map(([red]) => red))
    const eid = spawn({ Model: { source: square }, TriplanarMaps: { wall: { normal, pattern: 'tiled', size: 0.5 } } })
    const straight = spreadOf(await shoot())
    add(eid, { TriplanarMaps: { wall: { normal, pattern: 'tiled', size: 0.5, patchRotation: 3 } } })
    expect(spreadOf(await shoot())).toBeGreaterThan(straight + 0.4)
  })

  test('in a PNG keeps its colour where it is clear', async () => {
    const { spawn, square, shoot } = await openSquare(open)
    const albedo = URL.createObjectURL(new Blob([await encodePng(ORANGE)]))
    spawn({ Model: { source: square }, TriplanarMaps: { wall: { albedo } } })
    expectColor((await shoot()).center, [200 / 255, 120 / 255, 40 / 255])
  })

  test('that is dropped with an OBJ and its MTL is its texture', async () => {
    const stage = await open({ size: 16 })
    const source = Object.entries({
      'a.obj': `mtllib a.mtl\nusemtl paint\nvt 0 0\n${tetrahedronObj.replace(/(?<=f .*)\d/g, '$&/1')}`,
      'a.mtl': 'newmtl paint\nKs 0 0 0\nmap_Kd -s 2 2 1 maps\\Paint.png',
      'paint.png': await encodePng({ ...ORANGE, data: ORANGE.data.with(3, 255) }),
    }).map(([name, data]) => new File([data], name))
    stage.spawn({ Light: {}, Model: { source, size: 2 } })
    expectColor((await stage.shoot()).at(10, 10), [200 / 255, 120 / 255, 40 / 255])
  })
})

test('a model whose decoder cannot be fetched names the decoder', async () => {
  const { MeshoptCompression } = await import('@babylonjs/core/Meshes/Compression/meshoptCompression.js')
  MeshoptCompression.Configuration = { decoder: { url: new URL('/data/no-decoder.js', location.href).href } }
  const { json, bin } = twoSquaresGltf()
  json.extensionsUsed = ['EXT_meshopt_compression']
  json.bufferViews[0].extensions = {
    EXT_meshopt_compression: { buffer: 0, byteLength: 72, byteStride: 12, count: 6, mode: 'ATTRIBUTES' },
  }
  const stage = await createStage('webgl2')
  onTestFinished(stage.dispose)
  stage.spawn({ Model: { source: [new File([JSON.stringify(json)], 'a.gltf'), new File([bin], 'squares.bin')] } })
  await expect(stage.meso.whenReady()).rejects.toThrow('EXT_meshopt_compression, whose decoder cannot be fetched')
})
