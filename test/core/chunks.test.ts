import fc from 'fast-check'
import { expect, test } from 'vitest'
import { densities } from '../../src/core/index.ts'
import { meshChunk } from '../../src/core/terrain/chunk.ts'
import { chunkBox, layOutChunks } from '../../src/core/terrain/layout.ts'
import { enclosedVolume, openEdges, unmatched, verticesOf } from '../support/mesh.ts'

/** The meshes of a layout, in the terrain's space. */
function meshAll(density, voxelSize, viewers, half) {
  const region = [0, 1, 2].map(() => [-half, half])
  const leaves = layOutChunks({
    density,
    voxelSize,
    viewers: viewers.map((point) => ({ point, reach: 0 })),
    region,
    detailDistance: 0,
  })
  return leaves
    .filter(({ filling }) => !filling)
    .map((leaf) => {
      const { positions, indices } = meshChunk({ ...leaf, density, voxelSize })
      const corner = chunkBox(leaf, voxelSize)
      return { ...leaf, indices, positions: Array.from(positions, (part, i) => part + corner[i % 3][0]) }
    })
}

test('any mix of detail levels has no open edge, and encloses the right volume', { timeout: 60_000 }, () => {
  const place = fc.integer({ min: -150, max: 150 })
  const levels = new Set()
  fc.assert(
    fc.property(
      fc.array(fc.tuple(place, place, place), { minLength: 1, maxLength: 2 }),
      fc.nat(99),
      (viewers, seed) => {
        const density = densities.sum([
          densities.sphere({ radius: 85 }),
          densities.noise({ frequency: 0.11, amplitude: 7, seed }),
        ])
        const meshes = meshAll(density, 1, viewers, 100)
        for (const { level } of meshes) levels.add(level)
        expect(unmatched(openEdges(meshes))).toEqual([])
        expect(meshes.reduce((sum, mesh) => sum + enclosedVolume(mesh), 0) / ((4 / 3) * Math.PI * 85 ** 3)).toBeCloseTo(
          1,
          1,
        )
      },
    ),
    { seed: 5, numRuns: 4, endOnFailure: true },
  )
  expect(levels.size).toBeGreaterThanOrEqual(3)
})

test('samples of exactly zero make no hole, across levels too', () => {
  const meshes = meshAll(densities.box({ size: [192, 64, 32] }), 1, [[100, 0, 0]], 100)
  expect(new Set(meshes.map(({ level }) => level)).size).toBeGreaterThan(1)
  expect(unmatched(openEdges(meshes))).toEqual([])
})

test('range analysis skips the chunks that are all rock or all air', () => {
  const leaves = layOutChunks({
    density: densities.plane({ offset: 3 }),
    voxelSize: 1,
    viewers: [{ point: [0, 0, 0], reach: 60 }],
    detailDistance: 0,
  })
  for (const { index, filling } of leaves) expect(filling).toBe({ [-1]: 'rock', 1: 'air' }[Math.sign(index[1])])
})

test('100 km from the origin neighbours have the very same rim', () => {
  const [near, far] = [6250, 6251].map((x) =>
    verticesOf(
      meshChunk({ density: densities.hills({ seed: 2 }), voxelSize: 0.5, level: 0, index: [x, -1, 0], finer: 0 }),
    ),
  )
  const rim = (vertices, x) => vertices.filter((vertex) => vertex[0] === x).map((vertex) => vertex.slice(1).join())
  expect(rim(near, 16).length).toBeGreaterThan(10)
  expect(new Set(rim(near, 16))).toEqual(new Set(rim(far, 0)))
})

test('occlusion leaves open ground bright and darkens a shaft', () => {
  const density = densities.subtraction([
    densities.plane({ offset: 24.5 }),
    densities.capsule({ from: [8, 8, 8], to: [8, 40, 8], radius: 3 }),
  ])
  const mesh = meshChunk({ density, voxelSize: 1, level: 0, index: [0, 0, 0], finer: 0 })
  const shades = (isWanted) => verticesOf(mesh).flatMap((vertex, i) => (isWanted(vertex) ? [mesh.colors[4 * i]] : []))
  expect(Math.min(...shades(([x]) => x > 24))).toBeGreaterThan(0.9)
  expect(Math.max(...shades(([, y]) => y < 14))).toBeLessThan(0.5)
})
