import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { ProceduralMaterialValues } from '../../core/material/fields.js'
import { planClipmap } from '../../core/material/noiseClipmap.js'
import { frequenciesOf } from '../../core/material/solidTexture.js'
import type { Vec3 } from '../../core/schema.js'
import { NoiseCache } from '../../materials/procedural/noiseCache.js'
import type { ProceduralMaterial } from '../../materials/procedural/proceduralMaterial.js'
import type { Context } from '../context.js'

/** On a smaller canvas the cache would take more to fill than it saves. */
const FEWEST_PIXELS = 2 ** 17
/** The texels that an update may fill, for each pixel of the canvas. That is under one evaluation a pixel. */
const TEXELS_PER_PIXEL = 0.25
/** The camera is seldom nearer to the rock than this many voxels, so a level that reaches less far would go unread. */
const LEAST_REACH = 8

/** Keeps the coarse octaves of a terrain's procedural material cached round the camera. */
export class TerrainNoise {
  private readonly context: Context
  private readonly entity: number
  private readonly procedural: ProceduralMaterial
  private readonly seed: number
  private cache?: NoiseCache
  private planned?: { readonly values: ProceduralMaterialValues; readonly voxelSize: number }

  constructor(context: Context, entity: number, procedural: ProceduralMaterial, seed: number) {
    this.context = context
    this.entity = entity
    this.procedural = procedural
    this.seed = seed
  }

  /** With `isWaitedFor`, it fills all that is missing at once. */
  update(isWaitedFor = false): void {
    const { scene, materialBudget } = this.context
    this.plan()
    const engine = scene.getEngine()
    const pixels = engine.getRenderWidth(true) * engine.getRenderHeight(true)
    const eye = this.cache && this.findEye()
    if (!eye || pixels < FEWEST_PIXELS || materialBudget.isUnlimited) this.cache?.release()
    else {
      const allowance = isWaitedFor ? Number.POSITIVE_INFINITY : TEXELS_PER_PIXEL * pixels
      this.cache?.follow(eye, allowance, this.procedural.octavesWithin(materialBudget.share))
    }
  }

  isReady(): boolean {
    this.update(true)
    return this.cache?.isReady() ?? true
  }

  dispose(): void {
    if (this.cache) this.procedural.noiseCaches.delete(this.seed)
    this.cache?.dispose()
    this.cache = undefined
  }

  private plan(): void {
    const { procedural, seed, context } = this
    const { values } = procedural
    const voxelSize = context.stores.IsoTerrain.get(this.entity)?.voxelSize
    // Terrains of one material and seed have the same noise, so the first one's cache serves them all.
    if (!voxelSize || (!this.cache && procedural.noiseCaches.has(seed))) return
    if (this.planned?.values === values && this.planned.voxelSize === voxelSize) return
    this.planned = { values, voxelSize }
    const textureUnits = Math.cbrt(Math.abs(procedural.textureFromModel.determinant()))
    const levels = procedural.isCacheable ? planClipmap(values, LEAST_REACH * voxelSize * textureUnits) : []
    if (levels.length === 0) this.dispose()
    else {
      this.cache ??= new NoiseCache(context.scene.getEngine())
      this.cache.hold({ ...values, seed }, levels)
      procedural.noiseCaches.set(seed, this.cache)
    }
  }

  /** The camera, in features of the noise's first octave. */
  private findEye(): Vec3 | undefined {
    const { scene, nodes } = this.context
    const { values, textureFromModel, phase } = this.procedural
    const camera = scene.activeCameras?.[0] ?? scene.activeCamera ?? scene.cameras[0]
    const node = nodes.find(this.entity)
    if (!camera || !node) return undefined
    const eye = camera.computeWorldMatrix().getTranslation()
    if (values.space !== 'world')
      Vector3.TransformCoordinatesToRef(eye, node.computeWorldMatrix().clone().invert(), eye)
    const point = Vector3.TransformCoordinates(eye, textureFromModel).asArray()
    const features = frequenciesOf(values).map((frequency, axis) => frequency * (point[axis] - phase.drift[axis]))
    return features.every(Number.isFinite) ? (features as Vec3) : undefined
  }
}
