import type { Camera } from '@babylonjs/core/Cameras/camera.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { removeEntity } from 'bitecs'
import { hypertextures, materials, type Terrain } from 'mesoscape'
import type { Panel } from 'mesoscape/panel'
import { onDrop } from '../page/drop.js'
import type { Page } from '../page/page.js'

/** Dropped models cycle through these. */
const LOOKS = [
  { ProceduralMaterial: materials.pinkMarble },
  { Hypertexture: hypertextures.sponge },
  { ProceduralMaterial: materials.oak },
  { Hypertexture: hypertextures.moss },
]

/** P opens and closes the tuning panel. */
export function offerPanel({ meso }: Page): void {
  let panel: Promise<Panel> | undefined
  window.addEventListener('keydown', ({ code, target }) => {
    if (code !== 'KeyP' || target instanceof HTMLInputElement || target instanceof HTMLTextAreaElement) return
    document.exitPointerLock?.()
    panel?.then((open) => open.dispose())
    panel = panel ? undefined : import('mesoscape/panel').then(({ mountPanel }) => mountPanel(meso))
  })
}

/** A model or a volume that is dropped on the page appears in front of the camera. */
export function takeDrops({ world, meso, spawn }: Page, terrain: Terrain, camera: Camera): void {
  let dropped = 0
  onDrop(async (files, kind) => {
    const ahead = camera.getDirection(Vector3.Forward())
    const free = terrain.raycast(camera.position, ahead, 3.5)?.distance ?? 3.5
    const size = 0.4 * free
    const eid = spawn({
      Transform: { position: camera.position.add(ahead.scale(0.7 * free)) },
      ...(kind === 'model'
        ? { Model: { source: files, size }, ...LOOKS[dropped++ % LOOKS.length] }
        : { VolumeSplat: { volume: files, size } }),
    })
    await meso.whenReady().catch((error) => {
      removeEntity(world, eid)
      throw error
    })
  })
}
