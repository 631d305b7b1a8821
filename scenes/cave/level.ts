import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { CreatePolyhedron } from '@babylonjs/core/Meshes/Builders/polyhedronBuilder.js'
import { biomes, densities, hypertextures, materials, type Terrain } from 'mesoscape'
import type { Page } from '../page/page.js'
import type { Route } from './route.js'

const SKY = [0.62, 0.76, 0.92] as const

/** The terrain's entity. It is all data, so a saved game holds it with its edits. */
export function spawnCave({ spawn }: Page, seed: number): number {
  const { limestone, mossyGrotto, crystal, lavaTube } = biomes
  const meadow = { preset: 'grass', unit: 3, body: { daylight: [0.35, 1], slope: [0, 0.8], castsShadows: false } }
  // Each storey has a biome of its own, and every pool is full.
  const storeys = [
    { ...limestone, depth: [-100, -4], growth: [meadow], props: limestone.props?.slice(0, 2) },
    { ...mossyGrotto, depth: [-4, 8] },
    { ...crystal, depth: [8, 32] },
    { ...lavaTube, depth: [32, 1000] },
  ].map((biome) => ({ ...biome, water: { ...biome.water, share: 1 } }))
  const options = { seed, spacing: 32, verticality: 0.8, biomeSize: 1, surface: { storeysAbove: 1 }, biomes: storeys }
  return spawn({
    IsoTerrain: { density: densities.caverns(options), viewDistance: 44 },
    Biomes: {},
    CaveLight: { minAmbient: 0.05 },
  })
}

/** Adds what follows from the seed, and so is not saved. Returns the goal's entity. */
export function furnish(page: Page, terrain: Terrain, route: Route): number {
  const { scene, spawn } = page
  const [mouth, camp, end] = [0, 1, -1].map((i) => route.rooms.at(i)?.floor as Vector3)
  scene.clearColor.set(...SKY, 1)
  spawn({ Light: { type: 'ambient', color: SKY, intensity: 0.7 } })
  spawn({ Light: { type: 'directional', direction: [0.4, -0.75, 0.5], color: [1, 0.94, 0.8], intensity: 2 } })
  // Each biome lays its own fog over this one, and the open air lies over the biome's.
  const air = spawn({ Fog: {} })
  spawn({
    Transform: { position: [0, mouth.y + 98, 0] },
    MoodZone: { size: [1e5, 200, 1e5], mood: { [air]: { Fog: { color: SKY, density: 0.012 } } } },
  })

  spawnCampfire(page, besidePath(terrain, route, camp))
  return spawn({
    Transform: { position: end.add(new Vector3(0, 1.5, 0)), scale: [1, 1.7, 1] },
    Model: { source: CreatePolyhedron('heart', { type: 1, size: 0.3 }, scene) },
    ProceduralMaterial: {
      ...materials.agate,
      colormap: [
        { position: 0, color: [1, 0.2, 0.08], emission: 1.5 },
        { position: 1, color: [1, 0.75, 0.3], emission: 2.5 },
      ],
    },
    Light: { type: 'point', color: [1, 0.45, 0.2], intensity: 4, range: 12 },
  })
}

/** The most level and dry floor near the middle of a room that is out of the way. */
function besidePath(terrain: Terrain, { path }: Route, floor: Vector3): Vector3 {
  const reach = new Vector3(4, 0.6, 4)
  const spots = terrain.scatter({ min: floor.subtract(reach), max: floor.add(reach), spacing: 0.8, on: 'floor' })
  const free = spots.filter(({ point }) => path.every((step) => Vector3.Distance(step, point) > 2))
  return free.sort((a, b) => b.normal.y - a.normal.y)[0]?.point ?? floor
}

function spawnCampfire({ spawn }: Page, place: Vector3): void {
  const above = (height: number): Vector3 => place.add(new Vector3(0, height, 0))
  for (let i = 0; i < 9; i++) {
    const position = above(0.05).add(new Vector3(Math.cos(0.7 * i), 0, Math.sin(0.7 * i)).scale(0.62))
    spawn({
      Transform: { position, rotation: [0, -0.7 * i, 0], scale: [0.28, 0.24, 0.4] },
      ProceduralMaterial: materials.granite,
    })
  }
  spawn({ Transform: { position: above(0.3) }, Hypertexture: hypertextures.campfire })
  spawn({
    Transform: { position: above(2.7) },
    Hypertexture: { ...hypertextures.smoke, body: { type: 'ellipsoid', radii: [0.5, 1.5, 0.5] } },
  })
  spawn({
    Transform: { position: above(0.9) },
    Light: { type: 'point', color: [1, 0.55, 0.22], intensity: 3, range: 14, flicker: 0.25 },
  })
}
