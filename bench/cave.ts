// The cave that frame times are quoted for. It is apart from the scenes, so that they can change and the figures still compare.

import { PBRMaterial } from '@babylonjs/core/Materials/PBR/pbrMaterial.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { CreateLathe } from '@babylonjs/core/Meshes/Builders/latheBuilder.js'
import { CreateTorusKnot } from '@babylonjs/core/Meshes/Builders/torusKnotBuilder.js'
import { densities, hypertextures, materials } from 'mesoscape'
import { createBunny } from '../scenes/page/bunny.ts'
import { createWisp, wispTransfer } from '../scenes/page/wisp.ts'

const FOG_COLOR = [0.035, 0.055, 0.085]
const MIST = {
  shape: 'level',
  range: 16,
  density: 0.016,
  anisotropy: 0.2,
  noise: 0.8,
  frequency: 0.3,
  speed: 0.1,
  drift: [0.2, 0, 0.1],
}
const TORCH = {
  type: 'spot',
  direction: [-0.04, 0.03, 1],
  angle: 1.7,
  range: 30,
  color: [1, 0.84, 0.62],
  intensity: 4,
  shadows: true,
}
const PLINTH = {
  radii: [0.95, 0.95, 0.93, 0.8, 0.74, 0.72, 0.8, 0.88, 0.88, 0.86, 0],
  heights: [-0.4, 0.12, 0.16, 0.18, 0.26, 0.55, 0.62, 0.64, 0.74, 0.76, 0.76],
}

/** Builds the cave on a stage. Without `rock` its surfaces are plain PBR, and without `media` it has none. */
export function buildCave({ scene, camera, meso, spawn }, { rock = true, media = true } = {}) {
  const made = (name) => (rock ? { ProceduralMaterial: materials[name] } : {})
  const ifMedia = (components) => (media ? components : {})
  scene.clearColor.set(...FOG_COLOR, 1)
  Object.assign(camera, { minZ: 0.08, maxZ: 100, fov: 1 })
  spawn({ Fog: { mode: 'exp2', density: 0.042, color: FOG_COLOR } })
  spawn({ Light: { type: 'ambient', color: [0.45, 0.6, 0.85], intensity: 0.09 } })
  spawn(ifMedia({ FogVolume: MIST }))
  const IsoTerrain = { density: densities.caves({ seed: 7 }), voxelSize: 0.4, viewDistance: 44 }
  const terrain = meso.terrain(spawn({ IsoTerrain, ...made('limestone') }))
  const place = (x, height, z, rotation = [0, 0, 0]) => ({
    Transform: { position: [x, terrain.raycast({ x, y: 0, z }, Vector3.Down(), 10).point.y + height, z], rotation },
  })
  const model = (source, size) => ({
    Model: {
      source: Object.assign(source, { material: plainPbr(scene), receiveShadows: true }),
      ...(size && { size }),
    },
  })

  const shape = PLINTH.radii.map((radius, i) => new Vector3(radius, PLINTH.heights[i], 0))
  const knot = CreateTorusKnot('knot', { radius: 1, tube: 0.36, radialSegments: 128, tubularSegments: 24 }, scene)
  spawn({ ...place(0, 0, 3), ...model(CreateLathe('plinth', { shape, tessellation: 48 }, scene)), ...made('agate') })
  spawn({ ...place(0, 1.56, 3, [0, -0.3, 0]), ...model(createBunny(scene), 1.7), ...made('whiteMarble') })
  spawn({
    ...place(-2.7, 0.95, 2.4, [0.15, -0.5, 0.5]),
    ...model(knot, 2.3),
    ...ifMedia({ Hypertexture: hypertextures.moss }),
  })
  spawn({ ...place(-4.2, 2.2, 4.6), Light: { type: 'point', color: [1, 0.55, 0.22], intensity: 2.2, range: 10 } })
  spawn({
    ...place(2.8, 1.6, 3),
    ...ifMedia({ VolumeSplat: { volume: createWisp(), size: 3.3, transfer: wispTransfer, shading: 'none' } }),
    Light: { type: 'point', color: [0.15, 0.55, 1], intensity: 3, range: 11 },
  })
  meso.node(spawn({ Transform: { position: [0.45, -0.35, 0.1] }, Light: TORCH })).parent = camera
}

function plainPbr(scene) {
  return Object.assign(new PBRMaterial('plain', scene), { metallic: 0, roughness: 0.8 })
}
