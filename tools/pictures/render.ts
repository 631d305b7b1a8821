// Runs in the browser, for tools/pictures/run.js.

import { Engine } from '@babylonjs/core/Engines/engine.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { CreateGround } from '@babylonjs/core/Meshes/Builders/groundBuilder.js'
import { Scene } from '@babylonjs/core/scene.js'
import { query } from 'bitecs'
import type { Density, Vec3 } from 'mesoscape'
import { createTerrainShape, densities, hypertextures, materials } from 'mesoscape'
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
  /** Whether it goes without the showroom's lights. */
  isDark?: boolean
}

const onBunny = (parts: Parts): Shot => ({
  parts: (scene) => [{ Model: { source: createBunny(scene), size: 1 }, ...parts }],
})
const plume = (Hypertexture: object, height: number): Shot => ({
  parts: () => [{ Hypertexture }],
  from: [0, height, -2.6],
  at: [0, height, 0],
})
/** These rise out of a body of their own. */
const PLUMES = new Map([
  [hypertextures.campfire, plume(hypertextures.campfire, 0.5)],
  [hypertextures.torchFlame, plume(hypertextures.torchFlame, 0.4)],
  [hypertextures.smoke, plume({ ...hypertextures.smoke, body: { type: 'ellipsoid', radii: [0.4, 1, 0.4] } }, -0.1)],
])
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
const CAVES = caves({ seed: 7 })
const GROTTO = densities.warp(
  densities.subtraction(
    [
      densities.plane({ offset: 9 }),
      densities.sphere({ center: [0, 0, 4], radius: 5.5 }),
      densities.capsule({ from: [0, -2, 4], to: [0, -2, -14], radius: 2.5 }),
      densities.capsule({ from: [1, 0, 5], to: [3, 12, 6], radius: 1.9 }),
    ],
    { smoothness: 1 },
  ),
  { frequency: 0.25, amplitude: 0.6 },
)
const torches = (): Parts[] =>
  createTerrainShape({ density: CAVES })
    .scatter({ min: [-40, -3, -40], max: [40, 2, 40], spacing: 4, on: 'wall' })
    .map(({ point, normal }, i) => ({
      Transform: { position: point.map((part, axis) => part + 0.7 * normal[axis]) },
      Light: {
        type: 'point',
        range: 8,
        intensity: 7,
        falloff: 'inverseSquare',
        color: i % 3 ? [1, 0.55, 0.2] : [0.2, 0.5, 1],
      },
    }))
const sorted = <T>(presets: Record<string, T>): T[] =>
  Object.keys(presets)
    .sort()
    .map((name) => presets[name])

export const SHEETS: Record<string, { columns: number; shots(): Shot[] }> = {
  materials: {
    columns: 5,
    shots: () => sorted(materials).map((ProceduralMaterial) => onBunny({ ProceduralMaterial })),
  },
  hypertextures: {
    columns: 4,
    shots: () => sorted(hypertextures).map((Hypertexture) => PLUMES.get(Hypertexture) ?? onBunny({ Hypertexture })),
  },
  volumes: {
    columns: 4,
    shots: () => [
      ofVolume({ volume: createGeode(), size: 1.25, clipPlanes: [{ normal: [0, 0.3, -1], offset: 0.1 }] }),
      ofVolume({ volume: createWisp(), transfer: wispTransfer, shading: 'none', size: 1.3 }),
      ofVolume({ volume: createSmoke().volume, transfer: smokeTransfer, size: 1.1 }),
      ofVolume({ volume: createGalaxy(), size: 1.4 }),
    ],
  },
  lights: {
    columns: 3,
    shots: () => [
      {
        parts: () => [{ ...rock(CAVES, 50), CaveLight: {} }, ...torches()],
        from: [0, 0, -2],
        at: [-5, 0, 9],
        isDark: true,
      },
      {
        parts: () => [
          { ...rock(GROTTO, 30), CaveLight: { indirect: 3 }, FogVolume: { shape: 'level', density: 0.03 } },
          { Light: { color: [0.5, 0.65, 1] } },
          { Light: { type: 'directional', direction: [-2, -12, -1], intensity: 9, color: [1, 0.95, 0.85] } },
          { Hypertexture: hypertextures.moss, Transform: { position: [-1.6, -4, 4], scale: 2 } },
        ],
        from: [0, -2, -7],
        at: [0, -1, 4],
        isDark: true,
      },
      {
        parts: (scene) => [
          { ...rock(GROTTO, 30), CaveLight: { glow: 3 } },
          {
            Model: { source: CreateGround('pool', { width: 12, height: 12 }, scene) },
            ProceduralMaterial: { ...materials.lava, scale: 0.25 },
            Transform: { position: [0, -3.9, 6] },
          },
        ],
        from: [0, -0.5, -2.5],
        at: [0, -2.2, 5],
        isDark: true,
      },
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
  for (const [i, { parts, from = [0.2, 0.4, -1.65], at = [0, 0, 0], sky = BACKDROP, isDark }] of shots.entries()) {
    const scene = new Scene(engine)
    const page = pageFor(canvas, scene)
    const camera = openShowroom(page)
    for (const light of isDark ? query(page.world, [page.meso.components.Light]) : [])
      page.meso.components.Light.intensity[light] = 0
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
