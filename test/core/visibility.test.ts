import { densities } from 'mesoscape/core'
import { BufferAttribute, BufferGeometry, FrontSide, PerspectiveCamera, Ray, Vector3 } from 'three'
import { MeshBVH } from 'three-mesh-bvh'
import { describe, expect, test } from 'vitest'
import { meshChunk } from '../../src/core/terrain/chunk.ts'
import { compileDensity } from '../../src/core/terrain/density/operations.ts'
import { chunkBox, layOutChunks } from '../../src/core/terrain/layout.ts'
import { rectInSight } from '../../src/core/terrain/sight.ts'
import { PortalGraph } from '../../src/core/terrain/visibility.ts'

const VOXEL = 0.25

/** Three levels of detail round the origin, each chunk with its triangles in the world. */
function meshAll(density) {
  const viewers = [{ point: [0, 0, 0], reach: 44 }]
  return layOutChunks({ density, voxelSize: VOXEL, viewers, detailDistance: 0 }).map((place) => {
    if (place.filling) return { place, interior: place.filling }
    const { positions, indices, interior } = meshChunk({ ...place, density, voxelSize: VOXEL })
    if (indices.length === 0) return { place, interior }
    const geometry = new BufferGeometry().setAttribute('position', new BufferAttribute(positions, 3))
    geometry.setIndex(new BufferAttribute(indices, 1)).translate(...chunkBox(place, VOXEL).map(([min]) => min))
    return { place, interior, triangles: new MeshBVH(geometry) }
  })
}

/** Where three.js finds the first front face along each of a grid of the camera's rays. */
function firstHits(camera, chunks) {
  const hits = []
  for (let i = 0; i < 24 * 24; i++) {
    const place = [(i % 24) / 11.5 - 1, Math.floor(i / 24) / 11.5 - 1]
    const target = new Vector3(...place, 0.5).unproject(camera)
    const ray = new Ray(camera.position, target.sub(camera.position).normalize())
    const distances = chunks.map(({ triangles }) => triangles.raycastFirst(ray, FrontSide)?.distance ?? 1e9)
    const distance = Math.min(...distances)
    if (distance < 1e9) hits.push({ place, ray, distance, chunk: chunks[distances.indexOf(distance)] })
  }
  return hits
}

describe('the portal graph', () => {
  const density = densities.caves({ seed: 7 })
  const all = meshAll(density)
  let state = 1
  const random = () => {
    state = (state * 48271) % 2147483647
    return (2 * state) / 2147483647 - 1
  }

  test.each([
    ['a whole layout', () => true],
    ['a layout that is streaming in', () => random() < 0.7],
  ])('keeps every chunk that a ray hits first, and the air on its way, in %s', (_, isShown) => {
    let [kept, total, coarseHits] = [0, 0, 0]
    for (let views = 0; views < 30; ) {
      const chunks = all.filter(isShown)
      const graph = new PortalGraph(chunks, VOXEL)
      // Every third eye lies on the faces of blocks.
      const eye = [12 * random(), 3 * random(), 12 * random()].map((part) => (views % 3 ? part : Math.round(part)))
      const nearBox = eye.map((part) => [part - 0.05, part + 0.05])
      if (!graph.isAir(nearBox)) continue
      const camera = new PerspectiveCamera(45 + 20 * random(), 1.5)
      camera.position.set(...eye)
      camera.lookAt(40 * random(), 6 * random(), 40 * random())
      camera.updateMatrixWorld()
      const { elements: m } = camera.projectionMatrix.clone().multiply(camera.matrixWorldInverse)
      const clipFromOffset = [0, 4, 8].map((at) => [m[at], m[at + 1], m[at + 3]])
      const sight = graph.sightIn({ eye, nearBox, clipFromOffset })
      if (!sight) continue
      const visible = sight.chunks
      views++
      const surfaces = chunks.filter(({ triangles }) => triangles)
      const rays = firstHits(camera, surfaces)
      const hits = [...new Set(rays.map(({ chunk }) => chunk))]
      // A point in the air before a hit shows at that ray's place on the screen.
      const misplaced = rays.filter(({ place: [x, y], ray, distance }) => {
        const point = ray.at(distance * Math.abs(random()), new Vector3()).toArray()
        const [left, bottom, right, top] = rectInSight(sight, [point.map((part) => [part, part])]) ?? []
        return !(left <= x && x <= right && bottom <= y && y <= top)
      })
      expect(misplaced).toEqual([])
      expect(hits.filter((chunk) => !visible.has(chunk)).map(({ place }) => place)).toEqual([])
      kept += visible.size
      total += surfaces.length
      coarseHits += hits.filter(({ place }) => place.level > 0).length
    }
    expect(coarseHits).toBeGreaterThan(10)
    expect(kept / total).toBeLessThan(1 / 3)
  })

  test('takes a box for air only if the density is negative at every sample round it', () => {
    const [graph, field] = [new PortalGraph(all, VOXEL), compileDensity(density)]
    for (let i = 0; i < 400; i++) {
      const first = [40, 12, 40].map((reach) => Math.round(reach * random()))
      const samples = Array.from({ length: 64 }, (_, at) =>
        field.at(...first.map((cell, axis) => (cell + ((at >> (2 * axis)) & 3)) * VOXEL)),
      )
      const box = first.map((cell) => [(cell + 0.5) * VOXEL, (cell + 2.5) * VOXEL])
      expect(graph.isAir(box)).toBe(Math.max(...samples) <= 0)
    }
  })
})
