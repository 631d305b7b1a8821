import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { removeEntity } from 'bitecs'
import { densities, hypertextures, materials, readVolume } from 'mesoscape'
import { onDrop } from '../page/drop.js'
import { runPage } from '../page/page.js'
import { placeExhibits } from './exhibits.js'
import { createPlayer } from './player.js'

const FOG_COLOR = [0.035, 0.055, 0.085] as const
const TORCH = 2.6
/** Dropped models take these in turn. */
const FINISHES = [
  { ProceduralMaterial: materials.pinkMarble },
  { Hypertexture: hypertextures.sponge },
  { ProceduralMaterial: materials.oak },
  { Hypertexture: hypertextures.moss },
]

runPage((page) => {
  const { scene, world, meso, spawn } = page
  scene.clearColor.set(...FOG_COLOR, 1)
  spawn({ Fog: { mode: 'exp2', density: 0.042, color: FOG_COLOR } })
  spawn({ Light: { type: 'ambient', color: [0.45, 0.6, 0.85], intensity: 0.09 } })

  const cave = spawn({
    IsoTerrain: { density: densities.caves({ seed: 7 }), voxelSize: 0.4, viewDistance: 44 },
    ProceduralMaterial: materials.limestone,
  })
  const terrain = meso.terrain(cave)
  const camera = createPlayer(page, terrain, new Vector3(0, -0.6, -2))
  placeExhibits(page, terrain)

  const torch = spawn({
    Transform: { position: [0.3, -0.2, 0] },
    Light: { type: 'spot', direction: [0, 0, 1], angle: 2.3, range: 30, color: [1, 0.84, 0.62], intensity: TORCH },
  })
  meso.node(torch).parent = camera
  const { intensity } = meso.components.Light
  window.addEventListener('keydown', ({ code }) => {
    if (code === 'KeyF') intensity[torch] = TORCH - intensity[torch]
  })

  let dropped = 0
  onDrop(async (files, isModel) => {
    const ahead = camera.getDirection(Vector3.Forward())
    const room = terrain.raycast(camera.position, ahead, 3.5)?.distance ?? 3.5
    const size = 0.4 * room
    const eid = spawn({
      Transform: { position: camera.position.add(ahead.scale(0.7 * room)) },
      ...(isModel
        ? { Model: { source: files, size }, ...FINISHES[dropped++ % FINISHES.length] }
        : { VolumeSplat: { volume: await readVolume(files), size } }),
    })
    await meso.whenReady().catch((error) => {
      removeEntity(world, eid)
      throw error
    })
  })
})
