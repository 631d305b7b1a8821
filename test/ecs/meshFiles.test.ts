import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import fc from 'fast-check'
import { expect, onTestFinished, test, vi } from 'vitest'
import { parseMtl } from '../../src/core/mesh/mtl.ts'
import { isClockwise } from '../../src/systems/model/triangles.ts'
import { bytesOf, tetrahedronObj, tetrahedronPly, tetrahedronStl } from '../support/files.ts'
import { openHeadless } from '../support/headless.ts'

/** Loads files, and measures them in the world. The volume is positive if the faces that Babylon draws face out. */
async function load(contents, { size = null, ...options } = {}) {
  const game = openHeadless(options)
  const named = typeof contents === 'string' || contents instanceof Uint8Array ? { model: contents } : contents
  game.spawn({ Model: { source: Object.entries(named).map(([name, data]) => new File([data], name)), size } })
  await game.meso.whenReady()
  const meshes = game.scene.meshes.filter((mesh) => mesh.getTotalIndices() > 0)
  const sums = { area: 0, volume: 0, points: [] }
  for (const mesh of meshes) {
    const [positions, indices, world] = [
      mesh.getVerticesData('position'),
      mesh.getIndices(),
      mesh.computeWorldMatrix(true),
    ]
    const sign = isClockwise(mesh) === game.scene.useRightHandedSystem ? -1 : 1
    for (let at = 0; at < indices.length; at += 3) {
      const [a, b, c] = [0, 1, 2].map((i) =>
        Vector3.TransformCoordinates(Vector3.FromArray(positions, 3 * indices[at + i]), world),
      )
      sums.area += b.subtract(a).cross(c.subtract(a)).length() / 2
      sums.volume += (sign * a.dot(b.cross(c))) / 6
      sums.points.push(...[a, b, c].map((point) => point.asArray().map((part) => part + 0)))
    }
  }
  return { ...sums, meshes }
}

const SOLID = { area: expect.closeTo(1.5 + Math.sqrt(3) / 2, 5), volume: expect.closeTo(1 / 6, 5) }
const utf16 = (text) => new Uint8Array(Buffer.from(`\ufeff${text}`, 'utf16le'))
const facets = tetrahedronStl
  .split('endfacet')
  .slice(0, 4)
  .map((facet) => facet.match(/\d/g).map(Number))
const binaryStl = (head, count, ...spare) =>
  bytesOf(
    head.padEnd(80),
    Uint32Array.of(count),
    ...facets.flatMap((facet) => [Float32Array.from(facet), '\0\0']),
    ...spare,
  )
const plyOf = (head, ...rows) =>
  `ply\nformat ascii 1.0\n${head.replaceAll(';', '\n')}\nend_header\n${rows.join('\n')}\n`
const XYZ = 'property float x;property float y;property float z'
const FACE = 'property list uchar int vertex_indices'

test.each([
  ['OBJ that counts back', tetrahedronObj.replace(/(?<=f .*)\d/g, (index) => index - 5)],
  ['OBJ with tabs', tetrahedronObj.replaceAll(' ', '\t')],
  ['OBJ with CR, indents and comments', tetrahedronObj.replaceAll('\n', ' # note\r  ')],
  ['OBJ with continued lines', tetrahedronObj.replaceAll('f 1 ', 'f 1 \\\r\n')],
  ['OBJ in UTF-16', utf16(tetrahedronObj)],
  [
    'OBJ with weights and odd numbers',
    tetrahedronObj.replace('v 1 0 0', 'v +1. .0 0e0 1').replace('v 0 1 0', 'v 0,0 1,0 0,0'),
  ],
  ['OBJ with mixed corners', `vt 0 0\nvn 0 0 0\n${tetrahedronObj.replace('f 1 3 2', 'f 1/1 3//1 2/1/1')}`],
  ['OBJ that names normals it lacks', tetrahedronObj.replace(/(?<=f .*)\d/g, '$&//$&')],
  [
    'OBJ with its faces first',
    tetrahedronObj
      .split('\n')
      .toSorted((a, b) => a[0].localeCompare(b[0]))
      .join('\n'),
  ],
  ['STL with no name', tetrahedronStl.replaceAll(' tetrahedron', '')],
  ['STL with two names', tetrahedronStl.replace('solid tetrahedron', 'solid my vertex 1 2 3')],
  ['STL with bare fractions', tetrahedronStl.replaceAll(' 1', ' .1e1')],
  ['STL in capitals on one line', tetrahedronStl.toUpperCase().replaceAll('\n', ' ')],
  ['STL of two solids', tetrahedronStl.replace('endfacet', 'endfacet\nendsolid\nsolid b')],
  ['binary STL with spare bytes', binaryStl('', 4, '\r\n')],
  ['binary STL that starts as text does', binaryStl('solid facet', 4)],
  ['binary STL with no count', binaryStl('', 0)],
  ['PLY with a comment that names its end', tetrahedronPly.replace('element', 'comment no end_header\nelement')],
  ['PLY of strips', tetrahedronPly.replace('face 4', 'tristrips 1').replace(/3 0 2 1[\s\S]*/, '9 2 1 0 3 -1 0 3 2 1')],
  [
    'PLY with a row of nan',
    `${tetrahedronPly.replace('vertex 4', 'vertex 5').replace('face 4', 'face 5').replace('3 0 2 1', 'nan nan nan\n3 0 2 1')}\n3 0 1 4`,
  ],
])('%s is a whole tetrahedron', async (_, file) => {
  expect(await load(file)).toMatchObject(SOLID)
})

test.each([
  [
    'OBJ',
    tetrahedronObj.replace('v 1 0 0', 'v 2 0 0').replace('v 0 1 0', 'v 0 3 0'),
    [
      [-2, 0, 0],
      [0, 3, 0],
    ],
    [
      [2, 0, 0],
      [0, 3, 0],
    ],
  ],
  [
    'STL',
    tetrahedronStl.replaceAll('x 1 0', 'x 2 0').replaceAll('x 0 1', 'x 0 3'),
    [
      [2, 0, 0],
      [0, 0, 3],
    ],
    [
      [2, 0, 0],
      [0, 0, -3],
    ],
  ],
  [
    'PLY',
    tetrahedronPly.replace('\n1 0 0', '\n2 0 0').replace('\n0 0 1', '\n0 0 3'),
    [
      [2, 0, 0],
      [0, 0, -3],
    ],
    [
      [2, 0, 0],
      [0, 0, 3],
    ],
  ],
])('%s faces out and is not mirrored, in either handedness', async (_, file, left, right) => {
  for (const [rightHanded, corners] of [
    [false, left],
    [true, right],
  ])
    expect(await load(file, { rightHanded })).toMatchObject({
      volume: expect.closeTo(1, 5),
      points: expect.arrayContaining(corners),
    })
})

test.each([0, 1, 2, 3, 4, 5])('an L-shaped face has its area, from corner %d', async (start) => {
  const corners = ['0 0 1', '2 0 1', '2 1 1', '1 1 1', '1 2 1', '0 2 1']
  const order = corners.map((_, i) => (start + i) % 6)
  const obj = `${corners.map((corner) => `v ${corner}\n`).join('')}f ${order.map((i) => i + 1).join(' ')}`
  const ply = plyOf(`element vertex 6;${XYZ};element face 1;${FACE}`, ...corners, `6 ${order.join(' ')}`)
  for (const file of [obj, ply]) expect(await load(file)).toMatchObject({ area: 3, volume: expect.closeTo(1, 5) })
})

test("an OBJ's smoothing groups part its normals", async () => {
  const counts = []
  for (const group of ['', 's off\n']) counts.push((await load(group + tetrahedronObj)).meshes[0].getTotalVertices())
  expect(counts).toEqual([4, 12])
})

test.each([
  [
    'ushort PLY',
    plyOf(
      `element vertex 3;${XYZ};property ushort red;property ushort green;property ushort blue;element face 1;${FACE}`,
      ...['0 0 0', '1 0 0', '0 1 0'].map((place) => `${place} 51400 25700 2570`),
      '3 0 1 2',
    ),
  ],
  [
    'PLY by face',
    plyOf(
      `element vertex 3;${XYZ};element face 1;${FACE};property uchar red;property uchar green;property uchar blue`,
      '0 0 0',
      '1 0 0',
      '0 1 0',
      '3 0 1 2 200 100 10',
    ),
  ],
  ['OBJ', tetrahedronObj.replace(/^v .*/gm, '$& 200 100 10')],
])('colours are read: %s', async (_, file) => {
  const [mesh] = (await load(file)).meshes
  expect(Array.from(mesh.getVerticesData('color').slice(0, 3), (part) => Math.round(255 * part))).toEqual([
    200, 100, 10,
  ])
})

test('a model at survey coordinates keeps its shape, and is centred by its size', async () => {
  const far = tetrahedronObj.replace(/^v (.*)/gm, (_, xyz) => `v ${xyz.replace(/\d/g, (part) => 5403000 + 0.4 * part)}`)
  expect(await load(far, { size: 1 })).toMatchObject({
    ...SOLID,
    points: expect.arrayContaining([[0.5, -0.5, -0.5].map((part) => expect.closeTo(part, 5))]),
  })
})

test('an OBJ takes its materials from the files beside it, and warns of one that is missing', async () => {
  const obj = `mtllib C:\\art\\My Rock.mtl\nusemtl grün stone\n${tetrahedronObj.replace('f 2 3 4', 'usemtl glass\nf 2 3 4')}`
  const mtl = 'newmtl grün stone\n\tKd\t0 .5 0\nnewmtl glass\nKd 0.25\nTr 0.75'
  const { meshes } = await load({ 'my rock.mtl': Buffer.from(mtl, 'latin1'), 'rock.obj': obj })
  expect(meshes.map(({ material }) => [...material.diffuseColor.asArray(), material.alpha])).toEqual([
    [0, 0.5, 0, 1],
    [0.25, 0.25, 0.25, 0.25],
  ])
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  onTestFinished(() => warn.mockRestore())
  expect(await load({ 'rock.obj': obj })).toMatchObject(SOLID)
  expect(warn).toHaveBeenCalledWith(expect.stringMatching(/without .*My Rock.mtl.*not among the files/))
})

test("a texture's options are told from its name", () => {
  const { maps } = parseMtl('newmtl a\nmap_Kd -s 2 3 1 -clamp on -o 0.5 1 wall 2.png\nmap_Bump n.png -bm 0.3').get('a')
  expect(maps.diffuse).toEqual({ file: 'wall 2.png', scale: [2, 3], offset: [0.5, 1], strength: 1, isClamped: true })
  expect(maps.bump).toMatchObject({ file: 'n.png', strength: 0.3 })
})

test.each([
  [`${tetrahedronObj}\nf 1 2 9`, 'line 9 names vertex 9, and it has 4'],
  [`${tetrahedronObj}\nf 0 1 2`, 'line 9 has the corner "0"'],
  [`${tetrahedronObj}\nv 1 two 3`, 'line 9 has "1 two 3", which is not a vertex'],
  ['v 0 0 0\nsurf 0 1 0 1 1', 'free-form surface'],
  [tetrahedronStl.slice(0, 200), 'cut short'],
  [{ 'a.stl': binaryStl('', 4).slice(0, 200) }, 'cut short'],
  [`${tetrahedronPly} 7`, 'more values than its header'],
])('a bad file is refused with its cause: %#', (file, cause) => expect(load(file)).rejects.toThrow(cause))

test.each([tetrahedronObj, tetrahedronStl, tetrahedronPly, binaryStl('', 4)])(
  'an altered file gives finite triangles, or is refused in words: %#',
  (text) => {
    const file = bytesOf(text)
    return fc.assert(
      fc.asyncProperty(fc.nat(file.length - 1), fc.constantFrom(...bytesOf('\n -9.e/#\0')), async (at, byte) => {
        const result = await load(file.with(at, byte)).catch((error) => error)
        if (result instanceof Error) expect(result.message).not.toMatch(/undefined|is not a function|invalid/i)
        else expect(result.points.flat().every(Number.isFinite)).toBe(true)
      }),
      { seed: 3, numRuns: 25 },
    )
  },
)
