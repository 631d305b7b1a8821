import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js'
import { Color3 } from '@babylonjs/core/Maths/math.color.js'
import { CreateBox } from '@babylonjs/core/Meshes/Builders/boxBuilder.js'
import { buildSplatModel, densities, hypertextures, materials } from 'mesoscape'
import { tetrahedronPly } from './files.ts'
import { volumeOf } from './mesh.ts'

const PIXELS = { width: 2, height: 1, data: new Uint8Array([255, 60, 0, 255, 0, 90, 255, 255]) }

/** Fills a world with every component and every kind of embedded data. */
export function buildLevel({ scene, meso, spawn }) {
  const at = (x, y) => ({ Transform: { position: [x, y, 0] } })
  const volume = volumeOf([5, 4, 3], (x, y, z) => x * y + z)
  const box = Object.assign(CreateBox('box', { size: 0.5 }, scene), { material: new StandardMaterial('green', scene) })
  Object.assign(box.material, { diffuseColor: new Color3(0.1, 0.9, 0.2), specularPower: 5, backFaceCulling: false })
  box.rotation.y = 0.6
  const lamp = spawn({ Light: { type: 'point', intensity: 1.5 }, Transform: { position: [1, 1, -3] } })
  spawn({ Fog: { density: 0.08, color: [0.1, 0.2, 0.4] }, Light: { intensity: 0.3 } })
  const ground = spawn({
    IsoTerrain: { density: densities.plane({ offset: -1.2 }), viewDistance: 6, viewers: [lamp] },
    TriplanarMaps: { wall: { albedo: PIXELS } },
  })
  meso.terrain(ground).fill({ center: { x: 0, y: -1.2, z: 1 }, radius: 0.7 })
  spawn({ ...at(-0.8, 0.7), Hypertexture: hypertextures.sponge, SamplingRate: { priority: 2 } })
  spawn({ ...at(0, 0.7), VolumeSplat: { volume, size: 0.7 } })
  spawn({ ...at(0.8, 0.7), VolumeSplat: { volume, size: 0.5 }, FogVolume: {} })
  spawn({
    ...at(0, 0),
    Model: { source: new File([tetrahedronPly], 'a "name".ply'), size: 0.6 },
    ProceduralMaterial: materials.oak,
  })
  spawn({ ...at(0.8, 0), VolumeSplat: { volume: { positions: [0, 0, 0, 1, 1, 0], radii: 0.5 }, size: 0.6 } })
  spawn({ ...at(0.8, -0.6), VolumeSplat: { volume: buildSplatModel(volume), size: 0.4 } })
  const child = meso.node(spawn({ Model: { source: box } }))
  child.parent = meso.node(lamp)
  child.position.set(-1.8, -1.2, 3)
}
