import { Bone } from '@babylonjs/core/Bones/bone.js'
import { Skeleton } from '@babylonjs/core/Bones/skeleton.js'
import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js'
import { CreateBox } from '@babylonjs/core/Meshes/Builders/boxBuilder.js'
import { CreatePlane } from '@babylonjs/core/Meshes/Builders/planeBuilder.js'
import { CreateSphere } from '@babylonjs/core/Meshes/Builders/sphereBuilder.js'

export const WHITE = [1, 1, 1]
export const BLACK = [0, 0, 0]

/** The same colour and extinction at every value. */
export const uniform = (extinction, color = BLACK) => [{ value: 0, color, extinction }]

/** The components of a cube of side 1 that is filled evenly, for each kind of medium. */
export const CUBES = {
  VolumeSplat: (_scene, extinction, color) => ({
    VolumeSplat: {
      volume: { dims: [16, 16, 16], spacing: [1, 1, 1], data: new Uint8Array(4096).fill(200) },
      transfer: uniform(extinction, color),
      shading: 'none',
    },
  }),
  Hypertexture: (scene, extinction, color) => ({
    Model: { source: CreateBox('cube', { size: 1 }, scene) },
    Hypertexture: { layers: [], transfer: uniform(extinction, color), shading: 'none' },
  }),
}

/** An unlit square that faces along z. */
export function createWall(scene, z, color = WHITE, { alpha = 1, size = 40 } = {}) {
  const wall = CreatePlane('wall', { size }, scene)
  wall.position.z = z
  wall.material = new StandardMaterial('wall', scene)
  Object.assign(wall.material, { disableLighting: true, backFaceCulling: false, alpha })
  wall.material.emissiveColor.set(...color)
  return wall
}

/** The length of a ray within a box about the origin, by the slab method. */
export function chordThroughBox({ origin, direction }, sides = [1, 1, 1]) {
  const [from, heading] = [origin.asArray(), direction.asArray()]
  const ends = sides.map((side, i) => [-side / 2, side / 2].map((wall) => (wall - from[i]) / heading[i]))
  return Math.max(
    Math.min(...ends.map((pair) => Math.max(...pair))) - Math.max(...ends.map((pair) => Math.min(...pair)), 0),
    0,
  )
}

/** A ball of diameter 1 that hangs wholly on one bone. */
export function createSkinnedBall(scene) {
  const mesh = CreateSphere('ball', { segments: 12 }, scene)
  const count = 4 * mesh.getTotalVertices()
  mesh.setVerticesData('matricesIndices', new Float32Array(count))
  mesh.setVerticesData(
    'matricesWeights',
    new Float32Array(count).map((_, i) => Number(i % 4 === 0)),
  )
  mesh.skeleton = new Skeleton('skeleton', 'skeleton', scene)
  return { mesh, bone: new Bone('bone', mesh.skeleton) }
}
