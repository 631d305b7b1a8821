import { PBRMaterial } from '@babylonjs/core/Materials/PBR/pbrMaterial.js'
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import { camerasOf } from '../../babylon/cameras.js'
import { type ProceduralMaterialValues, showsImage } from '../../core/material/fields.js'
import { type MapLayer, triplanarFields } from '../../core/material/mapLayer.js'
import { PHOTO_RELIEF } from '../../core/material/tiling.js'
import type { RockValues } from '../../core/terrain/rocks/rocks.js'
import type { Jobs } from '../../ecs/jobs.js'
import { onAbort, until } from '../../ecs/lifetime.js'
import { RockLooks } from '../../materials/rocks/rockLooks.js'
import { RockPlugin } from '../../materials/rocks/rockPlugin.js'
import { TriplanarMaps } from '../../materials/triplanar/triplanarMaps.js'
import { SIDES } from '../../materials/triplanar/uniforms.js'
import type { Context } from '../context.js'
import { keyOfLayers, type NamedLayer, packLayers } from '../material/mapPacking.js'
import { type NoiseCaches, noiseCachesOf } from '../material/noiseCaches.js'
import { type RockSurface, surfacesOf } from './rockSurfaces.js'

/** The updates from one choice of the rock whose noise is cached to the next. */
const CHOICE_INTERVAL = 30

/** What the drawing needs of its terrain. */
export interface DrawnTerrain {
  readonly node: TransformNode
  readonly jobs: Jobs
  meshes(): Mesh[]
  /** How many of a chunk's vertices lie in each rock. */
  readonly rockCounts: WeakMap<Mesh, readonly number[]>
}

/** Draws each of a terrain's rocks with its own look, in the place of the entity's material layers. */
export class RockDrawing {
  readonly looks: RockLooks
  private readonly context: Context
  private readonly terrain: DrawnTerrain
  private readonly noises: NoiseCaches
  private readonly life: AbortSignal
  private kinds: readonly RockValues[] = []
  private inputs: unknown[] = []
  private surfaces: RockSurface[] = []
  private mapsKey = ''
  /** Set once the maps of `mapsKey` are on the GPU. */
  private maps?: TriplanarMaps
  private isShown = false
  private updatesToChoice = 0

  constructor(context: Context, terrain: DrawnTerrain, life: AbortSignal) {
    this.context = context
    this.terrain = terrain
    this.life = life
    this.noises = noiseCachesOf(context)
    this.looks = until(life, new RockLooks(context.scene, context.clock, context.materialBudget))
    onAbort(life, () => {
      terrain.jobs.clear('rockMaps')
      this.noises.remove(terrain.jobs.entity, 'rocks')
    })
  }

  update(kinds: readonly RockValues[], voxelSize: number): void {
    const { looks, terrain } = this
    const { stores } = this.context
    const { entity } = terrain.jobs
    // A store's values are changed in place, a field at a time.
    const own = [stores.ProceduralMaterial, stores.TriplanarMaps].flatMap((store) =>
      Object.values(store.get(entity) ?? {}),
    )
    const inputs = [kinds, ...own]
    this.kinds = kinds
    looks.voxelSize = voxelSize
    if (inputs.length !== this.inputs.length || inputs.some((input, i) => input !== this.inputs[i])) {
      this.inputs = inputs
      this.follow(surfacesOf(kinds, stores, entity))
    }
    if (!this.isShown) return
    if (this.updatesToChoice-- <= 0) this.chooseCachedRock()
    this.noises.set(entity, looks.cached, looks.cachedSeed, 'rocks')
    looks.update(terrain.node.computeWorldMatrix())
  }

  isReady(): boolean {
    this.updatesToChoice = 0
    this.update(this.kinds, this.looks.voxelSize)
    return this.noises.isReady()
  }

  /** The old looks stay until the new ones' maps have arrived. */
  private follow(surfaces: readonly RockSurface[]): void {
    const { scene, materialBudget } = this.context
    const { jobs } = this.terrain
    this.surfaces = surfaces.map(withSolidMaterial)
    const layers = this.layers()
    const key = keyOfLayers(layers)
    if (key !== this.mapsKey) this.maps = undefined
    if (layers.length === 0) jobs.clear('rockMaps')
    if (layers.length === 0 || this.maps) this.show()
    else if (key !== this.mapsKey || !jobs.isRunning('rockMaps')) {
      jobs.start(
        'rockMaps',
        (signal) => packLayers(layers, scene.getEngine(), signal),
        (packed, life) => {
          this.maps = until(life, new TriplanarMaps(scene, packed, materialBudget))
          this.show()
        },
      )
    }
    this.mapsKey = key
  }

  /** Rocks that show the entity's maps share its layers. */
  private layers(): NamedLayer[] {
    const all = this.surfaces.flatMap(({ maps }, rock) =>
      SIDES.flatMap((side) => (maps?.[side] ? [[`rocks[${rock}].maps.${side}`, maps[side]] as const] : [])),
    )
    return all.filter(([, layer], i) => all.findIndex(([, other]) => other === layer) === i)
  }

  private show(): void {
    const { looks, maps } = this
    const layers = this.layers().map(([, layer]) => layer)
    const sidesOf = (own: NonNullable<RockSurface['maps']>): MapLayer[] => SIDES.map((side) => own[side] ?? own.wall)
    const shown = this.surfaces.map(({ material, maps: own }) => ({
      material,
      maps: own &&
        maps && { steps: own.steps, sides: sidesOf(own).map((layer) => maps.uniformsOf(layer, layers.indexOf(layer))) },
    }))
    looks.set(shown, maps)
    looks.update(this.terrain.node.computeWorldMatrix())
    if (this.isShown) return
    this.isShown = true
    this.context.overrides.add(
      this.terrain.jobs.entity,
      'rocks',
      { source: looks, applyTo: (material) => material instanceof PBRMaterial && RockPlugin.on(material).show(looks) },
      this.life,
    )
  }

  /** A chunk's vertices count by the inverse square of its distance, as their share of the view does. */
  private chooseCachedRock(): void {
    const { meshes, rockCounts } = this.terrain
    const eye = camerasOf(this.context.scene).at(0)?.globalPosition
    const shares = this.kinds.map(() => 0)
    for (const mesh of meshes()) {
      const { centerWorld, radiusWorld } = mesh.getBoundingInfo().boundingSphere
      const weight = 1 / (radiusWorld ** 2 / 4 + (eye?.subtract(centerWorld).lengthSquared() ?? 1))
      for (const [rock, count] of rockCounts.get(mesh)?.entries() ?? []) shares[rock] += weight * count
    }
    this.looks.prefer(shares)
    this.updatesToChoice = CHOICE_INTERVAL
  }
}

/** A fit, an image and particles each need textures of their own, so for a rock they become its maps. */
function withSolidMaterial(surface: RockSurface): RockSurface {
  const { material } = surface
  const maps = surface.maps && { ...surface.maps }
  if (material.pattern !== 'fitted' && !showsImage(material) && material.particles.length === 0)
    return { material: { ...material }, maps }
  const size = (showsImage(material) ? 1 : 2) / material.scale
  const bakedInto = (layer: MapLayer): MapLayer => {
    if (layer.albedo || layer.material) return layer
    const { pattern, image, bump, patchSize, patchRotation } = material
    const tiling = pattern === 'tiled' && { pattern, patchSize, patchRotation }
    if (tiling && material.particles.length === 0) {
      const relief = !layer.height && bump > 0 && { height: image, depth: bump * PHOTO_RELIEF * layer.size }
      return { ...layer, ...tiling, ...relief, albedo: image }
    }
    const baked = { ...material, scale: material.scale * layer.size, bump: Math.max(bump, 1e-3) }
    return { ...layer, ...tiling, material: baked, depth: layer.height ? layer.depth : 0 }
  }
  const { wall, floor, ceiling, steps } = maps ?? { wall: { ...triplanarFields.wall.initial, size }, steps: 1 }
  const base: ProceduralMaterialValues = {
    ...{ ...material, pattern: 'noise', noise: 'simplex', octaves: 1, bump: 0, speed: 0, particles: [] },
    colormap: [{ position: 0, color: [1, 1, 1] }],
  }
  return {
    material: base,
    maps: {
      steps,
      wall: bakedInto(wall),
      floor: floor ? bakedInto(floor) : null,
      ceiling: ceiling ? bakedInto(ceiling) : null,
    },
  }
}
