import type { Camera } from '@babylonjs/core/Cameras/camera.js'
import { Frustum } from '@babylonjs/core/Maths/math.frustum.js'
import type { ProceduralMaterialValues } from '../../core/material/fields.js'
import { type ClipmapPlan, planClipmap } from '../../core/material/noiseClipmap.js'
import { coverageOf } from '../../gpu/detailBudget.js'
import { bytesOfCache, NoiseCache } from '../../materials/procedural/noiseCache.js'
import type { ProceduralMaterial } from '../../materials/procedural/proceduralMaterial.js'
import type { Context } from '../context.js'
import { isBatched } from '../model/batches.js'
import { modelRegion, type NoiseRegion, terrainRegion } from './noiseRegions.js'

/** On a smaller canvas, or for a smaller model, a cache would take more to fill than it saves. */
const [FEWEST_PIXELS, FEWEST_MODEL_PIXELS] = [2 ** 17, 2 ** 14]
/** The texels that an update may fill, for each pixel of the canvas. That is about one evaluation a pixel. */
const TEXELS_PER_PIXEL = 0.25
/** What all of a world's caches may take. */
const MOST_BYTES = 48 * 2 ** 20
/** The updates from one choice of the entities that have caches to the next. */
const CHOICE_INTERVAL = 30
/** An entity must cover this many times the pixels of another to take its cache, so that two do not trade one. */
const ADVANTAGE = 2

/** An entity with a procedural material. */
interface User {
  readonly entity: number
  readonly procedural: ProceduralMaterial
  readonly seed: number
  planned?: { readonly values: ProceduralMaterialValues; readonly reach: number; readonly plan?: ClipmapPlan }
}

/** An entity's own material, or that of one of its terrain's rocks, which then takes its place. */
type Slot = 'own' | 'rocks'

const ofWorlds = new WeakMap<Context, NoiseCaches>()

export function noiseCachesOf(context: Context): NoiseCaches {
  const caches = ofWorlds.get(context) ?? new NoiseCaches(context)
  ofWorlds.set(context, caches)
  return caches
}

/** Caches the noise of a world's terrains, and of the models that are largest on screen, within a bound on memory. */
export class NoiseCaches {
  private readonly context: Context
  private readonly users = new Map<string, User>()
  private readonly caches = new Map<User, NoiseCache>()
  private following?: AbortController
  private updatesToChoice = 0
  private readiness?: boolean

  constructor(context: Context) {
    this.context = context
  }

  set(entity: number, procedural: ProceduralMaterial, seed: number, slot: Slot = 'own'): void {
    const user = this.users.get(`${entity} ${slot}`)
    if (user?.procedural === procedural && user.seed === seed) return
    if (user) this.release(user)
    this.users.set(`${entity} ${slot}`, { entity, procedural, seed })
    if (this.following) return
    this.following = new AbortController()
    this.context.clock.listen(this.following.signal, () => this.update(false))
  }

  remove(entity: number, slot: Slot = 'own'): void {
    const user = this.users.get(`${entity} ${slot}`)
    if (user) this.release(user)
    this.users.delete(`${entity} ${slot}`)
    if (this.users.size > 0) return
    this.following?.abort()
    this.following = undefined
  }

  /** Fills all that is missing. Every entity asks in turn, so one answer serves until the present task ends. */
  isReady(): boolean {
    if (this.readiness !== undefined) return this.readiness
    this.update(true)
    this.readiness = [...this.caches.values()].every((cache) => cache.isReady())
    queueMicrotask(() => {
      this.readiness = undefined
    })
    return this.readiness
  }

  private update(isWaitedFor: boolean): void {
    const { scene, materialBudget } = this.context
    const engine = scene.getEngine()
    const pixels = engine.getRenderWidth(true) * engine.getRenderHeight(true)
    const camera = scene.activeCameras?.[0] ?? scene.activeCamera ?? scene.cameras[0]
    if (!camera || pixels < FEWEST_PIXELS || materialBudget.isUnlimited) {
      for (const user of this.caches.keys()) this.release(user)
      this.updatesToChoice = 0
      return
    }
    if (isWaitedFor || this.updatesToChoice-- <= 0) this.choose(camera, pixels)
    let allowance = isWaitedFor ? Number.POSITIVE_INFINITY : TEXELS_PER_PIXEL * pixels
    for (const [user, cache] of this.caches) {
      const { procedural, seed } = user
      const { region, plan } = this.planFor(user, camera)
      if (plan) {
        cache.hold({ ...procedural.values, seed }, plan)
        allowance = cache.follow(region.point, region.lead, allowance, procedural.octavesWithin(materialBudget.share))
      } else this.release(user)
    }
  }

  /** A cache that is out of sight is kept until its room is needed. */
  private choose(camera: Camera, pixels: number): void {
    const { scene, stores, overrides } = this.context
    const planes = Frustum.GetPlanes(camera.getViewMatrix().multiply(camera.getProjectionMatrix()))
    const ranked: [user: User, pixels: number][] = []
    for (const user of this.users.values()) {
      if (!user.procedural.isCacheable || (this.users.get(`${user.entity} rocks`) ?? user) !== user) continue
      let coverage = stores.IsoTerrain.get(user.entity) ? Number.MAX_SAFE_INTEGER : 0
      const meshes = coverage ? [] : [...overrides.meshesOf(user.entity)]
      // The instances of a draw have their own seeds, so they read no cache.
      if (!coverage && meshes.every(isBatched)) continue
      for (const mesh of meshes) {
        mesh.computeWorldMatrix()
        if (mesh.isVisible && mesh.isEnabled() && mesh.isInFrustum(planes)) coverage += coverageOf(mesh, camera)
      }
      if (this.caches.has(user)) ranked.push([user, ADVANTAGE * coverage * pixels])
      else if (coverage * pixels >= FEWEST_MODEL_PIXELS) ranked.push([user, coverage * pixels])
    }
    const chosen: User[] = []
    let room = MOST_BYTES
    for (const [user] of ranked.sort((a, b) => b[1] - a[1])) {
      // Entities of one material and seed have the same noise, so they read one cache.
      if (chosen.some(({ procedural, seed }) => procedural === user.procedural && seed === user.seed)) continue
      const { plan } = this.planFor(user, camera)
      if (!plan || bytesOfCache(plan) > room) continue
      room -= bytesOfCache(plan)
      chosen.push(user)
    }
    for (const user of this.caches.keys()) if (!chosen.includes(user)) this.release(user)
    for (const user of chosen) {
      const cache = this.caches.get(user) ?? new NoiseCache(scene.getEngine())
      this.caches.set(user, cache)
      user.procedural.noiseCaches.set(user.seed, cache)
    }
    this.updatesToChoice = CHOICE_INTERVAL
  }

  private planFor(user: User, camera: Camera): { region: NoiseRegion; plan?: ClipmapPlan } {
    const { scene, stores, nodes, overrides } = this.context
    const { entity, procedural, planned } = user
    const { values } = procedural
    const voxelSize = stores.IsoTerrain.get(entity)?.voxelSize
    const node = nodes.find(entity)
    const region =
      voxelSize && node
        ? terrainRegion(procedural, node.computeWorldMatrix(), voxelSize, camera)
        : modelRegion(procedural, overrides.meshesOf(entity))
    const { point, reach } = region
    if (!procedural.isCacheable || !(reach > 0) || !point.every(Number.isFinite)) return { region }
    // A new plan empties the cache, and the bounds of a model that turns in world space change all the time.
    if (planned?.values !== values || reach > 2 * planned.reach || reach < planned.reach / 2) {
      const plan = planClipmap(values, reach, !voxelSize)
      const canFill = !plan?.isHalf || scene.getEngine().getCaps().textureHalfFloatRender
      user.planned = { values, reach, plan: canFill ? plan : undefined }
    }
    return { region, plan: user.planned?.plan }
  }

  private release(user: User): void {
    this.caches.get(user)?.dispose()
    if (this.caches.delete(user)) user.procedural.noiseCaches.delete(user.seed)
  }
}
