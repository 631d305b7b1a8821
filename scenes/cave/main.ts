import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { removeEntity } from 'bitecs'
import { densities, hypertextures, materials } from 'mesoscape'
import { onDrop } from '../page/drop.js'
import { runPage } from '../page/page.js'
import { placeExhibits } from './exhibits.js'
import { createPlayer } from './player.js'

const FOG_COLOR = [0.035, 0.055, 0.085] as const

import type { Panel } from 'mesoscape/panel'

const TORCH = 4
/** How far the player digs. */
const REACH = 12
/** Dropped models cycle through these presets. */
const DROP_PRESETS = [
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

  spawn({
    FogVolume: {
      shape: 'level',
      range: 16,
      density: 0.016,
      anisotropy: 0.2,
      noise: 0.8,
      frequency: 0.3,
      speed: 0.1,
      drift: [0.2, 0, 0.1],
    },
  })
  const cave = spawn({
    IsoTerrain: { density: densities.caves({ seed: 7 }), voxelSize: 0.4, viewDistance: 44 },
    ProceduralMaterial: materials.limestone,
  })
  const terrain = meso.terrain(cave)
  const camera = createPlayer(page, terrain, new Vector3(0, -0.6, -2))
  placeExhibits(page, terrain)

  const torch = spawn({
    Transform: { position: [0.45, -0.35, 0.1] },
    Light: {
      type: 'spot',
      direction: [-0.04, 0.03, 1],
      angle: 1.7,
      range: 30,
      color: [1, 0.84, 0.62],
      intensity: TORCH,
      shadows: true,
    },
  })
  meso.node(torch).parent = camera
  const { intensity } = meso.components.Light
  let panel: Promise<Panel> | undefined
  const actions: Record<string, () => void> = {
    KeyF: () => void meso.blend({ [torch]: { Light: { intensity: intensity[torch] > TORCH / 2 ? 0 : TORCH } } }, 0.2),
    KeyE: () => reshape('dig'),
    KeyQ: () => reshape('fill'),
    KeyZ: () => terrain.undo(),
    KeyP: () => {
      document.exitPointerLock()
      panel?.then((open) => open.dispose())
      panel = panel ? undefined : import('mesoscape/panel').then(({ mountPanel }) => mountPanel(meso))
    },
  }
  function reshape(verb: 'dig' | 'fill'): void {
    const hit = terrain.raycast(camera.position, camera.getDirection(Vector3.Forward()), REACH)
    // Rock is never filled in where the player stands.
    if (hit && (verb === 'dig' || hit.distance > 2.2)) terrain[verb]({ center: hit.point, radius: 1.3 })
  }
  window.addEventListener('keydown', ({ code, target }) => target instanceof HTMLInputElement || actions[code]?.())
  page.canvas.addEventListener(
    'pointerdown',
    ({ button }) => document.pointerLockElement && reshape(button === 0 ? 'dig' : 'fill'),
  )

  let dropped = 0
  onDrop(async (files, kind) => {
    const ahead = camera.getDirection(Vector3.Forward())
    const freeDistance = terrain.raycast(camera.position, ahead, 3.5)?.distance ?? 3.5
    const size = 0.4 * freeDistance
    const eid = spawn({
      Transform: { position: camera.position.add(ahead.scale(0.7 * freeDistance)) },
      ...(kind === 'model'
        ? { Model: { source: files, size }, ...DROP_PRESETS[dropped++ % DROP_PRESETS.length] }
        : { VolumeSplat: { volume: files, size } }),
    })
    await meso.whenReady().catch((error) => {
      removeEntity(world, eid)
      throw error
    })
  })
})
