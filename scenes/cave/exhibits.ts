import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { CreateLathe } from '@babylonjs/core/Meshes/Builders/latheBuilder.js'
import { CreateTorusKnot } from '@babylonjs/core/Meshes/Builders/torusKnotBuilder.js'
import { hypertextures, materials, type Terrain, type Vec3 } from 'mesoscape'
import { createBunny } from '../page/bunny.js'
import type { Page } from '../page/page.js'
import { createWisp, wispTransfer } from '../page/wisp.js'

/** The plinth's lathe profile: radius and height, from the foot up. */
const PLINTH = [
  [0.95, -0.4],
  [0.95, 0.12],
  [0.93, 0.16],
  [0.8, 0.18],
  [0.74, 0.26],
  [0.72, 0.55],
  [0.8, 0.62],
  [0.88, 0.64],
  [0.88, 0.74],
  [0.86, 0.76],
  [0, 0.76],
]

/** Furnishes the first chamber. */
export function placeExhibits({ scene, meso, spawn }: Page, terrain: Terrain): void {
  const overFloor = (x: number, height: number, z: number): Vec3 => {
    const floor = terrain.raycast({ x, y: 0, z }, Vector3.Down(), 10)
    return [x, (floor?.point.y ?? -2) + height, z]
  }

  const plinth = CreateLathe('plinth', { shape: PLINTH.map(([x, y]) => new Vector3(x, y, 0)), tessellation: 48 }, scene)
  spawn({ Transform: { position: overFloor(0, 0, 3) }, Model: { source: plinth }, ProceduralMaterial: materials.agate })
  spawn({
    Transform: { position: overFloor(0, 1.56, 3), rotation: [0, -0.3, 0] },
    Model: { source: createBunny(scene), size: 1.7 },
    ProceduralMaterial: materials.whiteMarble,
  })

  const knot = CreateTorusKnot('knot', { radius: 1, tube: 0.36, radialSegments: 128, tubularSegments: 24 }, scene)
  spawn({
    Transform: { position: overFloor(-2.7, 0.95, 2.4), rotation: [0.15, -0.5, 0.5] },
    Model: { source: knot, size: 2.3 },
    Hypertexture: hypertextures.moss,
  })
  spawn({
    Transform: { position: overFloor(-4.2, 2.2, 4.6) },
    Light: { type: 'point', color: [1, 0.55, 0.22], intensity: 2.2, range: 10 },
  })

  const wisp = spawn({
    Transform: { position: overFloor(2.8, 1.6, 3) },
    VolumeSplat: { volume: createWisp(), size: 3.3, transfer: wispTransfer, shading: 'none' },
    Light: { type: 'point', color: [0.15, 0.55, 1], intensity: 3, range: 11 },
  })
  scene.onBeforeAnimationsObservable.add(() => {
    meso.components.Transform.rotation[wisp] = [0, performance.now() / 2500, 0]
  })
}
