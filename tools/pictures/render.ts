// Runs in the browser, for tools/pictures/run.js.

import { Engine } from '@babylonjs/core/Engines/engine.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { Scene } from '@babylonjs/core/scene.js'
import type { Density, Vec3 } from 'mesoscape'
import { densities, hypertextures, materials } from 'mesoscape'
import type { Parts } from 'mesoscape/panel'
import { createBunny } from '../../scenes/page/bunny.js'
import { pageFor } from '../../scenes/page/page.ts'
import { BACKDROP } from '../../scenes/page/showroom.js'
import { openShowroom } from '../../scenes/page/showroom.ts'
import { createWisp, wispTransfer } from '../../scenes/page/wisp.ts'
import { createGalaxy, createGeode } from '../../scenes/volumes/samples.ts'
import { createSmoke, smokeTransfer } from '../../scenes/volumes/smoke.ts'

const { caves, hills, tower } = densities

interface Shot {
  parts(scene: Scene): Parts[]
  from?: Vec3
  at?: Vec3
  sky?: Vec3
}

const onBunny = (parts: Parts): Shot => ({
  parts: (scene) => [{ Model: { source: createBunny(scene), size: 1 }, ...parts }],
})
const ofVolume = (VolumeSplat: object): Shot => ({ parts: () => [{ VolumeSplat }] })
const SKY: Vec3 = [0.55, 0.68, 0.85]
const rock = (density: Density, viewDistance: number): Parts => ({
  IsoTerrain: { density, viewDistance },
  ProceduralMaterial: materials.limestone,
})
const daylight: Parts[] = [
  { Fog: { density: 0.0007, color: SKY } },
  {
    Light: {
      type: 'directional',
      direction: [0.6, -0.6, 0.4],
      intensity: 2.5,
      shadows: true,
      range: 90,
      shadowMapSize: 2048,
    },
  },
]
const sorted = <T>(presets: Record<string, T>): T[] =>
  Object.keys(presets)
    .sort()
    .map((name) => presets[name])

export const SHEETS: Record<string, { columns: number; shots(): Shot[] }> = {
  materials: {
    columns: 5,
    shots: () => sorted(materials).map((ProceduralMaterial) => onBunny({ ProceduralMaterial })),
  },
  hypertextures: { columns: 4, shots: () => sorted(hypertextures).map((Hypertexture) => onBunny({ Hypertexture })) },
  volumes: {
    columns: 4,
    shots: () => [
      ofVolume({ volume: createGeode(), size: 1.25, clipPlanes: [{ normal: [0, 0.3, -1], offset: 0.1 }] }),
      ofVolume({ volume: createWisp(), transfer: wispTransfer, shading: 'none', size: 1.3 }),
      ofVolume({ volume: createSmoke().volume, transfer: smokeTransfer, size: 1.1 }),
      ofVolume({ volume: createGalaxy(), size: 1.4 }),
    ],
  },
  terrains: {
    columns: 3,
    shots: () => [
      {
        parts: () => [
          rock(caves({ seed: 7 }), 60),
          {
            Light: { type: 'point', range: 40, intensity: 2.5, color: [1, 0.8, 0.55] },
            Transform: { position: [3, 1, 0] },
          },
        ],
        from: [0, 0, -2],
        at: [-3, 1, 9],
      },
      {
        parts: () => [
          { ...rock(hills({ seed: 7 }), 400), TriplanarMaps: { floor: { color: [0.7, 1, 0.5] } } },
          ...daylight,
        ],
        from: [0, 26, 0],
        at: [30, 2, 60],
        sky: SKY,
      },
      { parts: () => [rock(tower({ seed: 7 }), 300), ...daylight], from: [25, 24, -64], at: [0, 23, 0], sky: SKY },
    ],
  },
}

/** A sheet as a JPEG in a data URL. Each picture is drawn at twice its size, to smooth its edges. */
export async function renderSheet(name: string): Promise<string> {
  const [{ columns }, shots] = [SHEETS[name], SHEETS[name].shots()]
  const side = Math.floor(1120 / columns)
  const sheet = Object.assign(document.createElement('canvas'), {
    width: columns * side,
    height: Math.ceil(shots.length / columns) * side,
  })
  const canvas = document.createElement('canvas')
  const engine = new Engine(canvas)
  engine.setSize(2 * side, 2 * side)
  for (const [i, { parts, from = [0.2, 0.4, -1.65], at = [0, 0, 0], sky = BACKDROP }] of shots.entries()) {
    const scene = new Scene(engine)
    const page = pageFor(canvas, scene)
    const camera = openShowroom(page)
    camera.target = Vector3.FromArray(at)
    camera.position = Vector3.FromArray(from)
    scene.clearColor.set(sky[0], sky[1], sky[2], 1)
    page.meso.budget.samplesPerFrame = Number.POSITIVE_INFINITY
    for (const each of parts(scene)) page.spawn(each)
    for (let round = 0; round < 2; round++) {
      await page.meso.whenReady()
      engine.beginFrame()
      scene.render()
      engine.endFrame()
    }
    sheet.getContext('2d')?.drawImage(canvas, (i % columns) * side, Math.floor(i / columns) * side, side, side)
    scene.dispose()
  }
  engine.dispose()
  return sheet.toDataURL('image/jpeg', 0.86)
}
