import type { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import { markAsStreamed } from '../../babylon/drawQueue.js'
import { areMeshesReady } from '../../babylon/meshReadiness.js'
import type { PropValues } from '../../components/scatter.js'
import { toLinear } from '../../core/gamma.js'
import { SHAPES } from '../../core/props/shapes.js'
import type { Vec3 } from '../../core/schema.js'
import { add, scaled } from '../../core/vector.js'
import { onAbort } from '../../ecs/lifetime.js'
import { isHeadless } from '../../gpu/device.js'
import { MAX_REACHES } from '../../materials/horizon/uniforms.js'
import { addPropPlugin, hasPropCode, propBindingsOf } from '../../materials/props/propPlugin.js'
import { propUniforms } from '../../materials/props/uniforms.js'
import type { Context } from '../context.js'
import type { Ground } from '../ground.js'
import { InstanceBatch } from './instanceBatch.js'
import { PropGlow } from './propGlow.js'
import type { PropLayer, PropTile } from './propLayer.js'
import type { PropMeshes } from './propMeshes.js'

/** The meshes lie at a whole multiple of this near the viewer, so that their instances' floats stay small. */
const ORIGIN_STEP = 256
/** The light that a glowing prop gives to CaveLight, as a multiple of what it shows. */
const GLOW_GAIN = 1.5

/** Shows a layer as thin instances. */
export class InstancedProps {
  private readonly context: Context
  private readonly ground: Ground
  private readonly layer: PropLayer
  private readonly source: PropMeshes
  private readonly meshes: readonly Mesh[]
  private readonly batches: readonly InstanceBatch[]
  private readonly uniforms = new Float32Array(4 * propUniforms.vectorCount)
  private values!: Readonly<PropValues>
  private glow?: PropGlow
  private origin: Vec3 = [0, 0, 0]
  private shownVersion = -1
  private hasPlugins = false

  constructor(context: Context, ground: Ground, layer: PropLayer, source: PropMeshes, life: AbortSignal) {
    this.context = context
    this.ground = ground
    this.layer = layer
    this.source = source
    this.meshes = source.variants.flat()
    for (const mesh of this.meshes) {
      markAsStreamed(mesh)
      Object.assign(mesh, { parent: ground.node, isPickable: false, doNotSerialize: true, receiveShadows: true })
      propBindingsOf(context.scene).set(mesh, this.uniforms)
    }
    this.batches = source.variants.map((meshes) => new InstanceBatch(meshes))
    onAbort(life, () => this.glow?.dispose())
  }

  get bytes(): number {
    return this.batches.reduce((sum, { bytes }) => sum + bytes, 0)
  }

  get isStale(): boolean {
    return this.shownVersion !== this.layer.version
  }

  restyle(values: Readonly<PropValues>): void {
    this.values = values
    this.source.restyle?.(values)
    this.shownVersion = -1
  }

  boundsOf(tile: PropTile, i: number): { min: Vector3; max: Vector3 } {
    return this.batchOf(tile, i)
  }

  /** With `mayRefill`, it catches up with its layer. */
  update(mayRefill: boolean): void {
    const { scene } = this.context
    const { values, layer } = this
    if (!this.hasPlugins && !isHeadless(scene.getEngine())) {
      if (!hasPropCode(scene)) return
      for (const { material } of this.meshes) addPropPlugin(material ?? scene.defaultMaterial)
      this.hasPlugins = true
    }
    if (mayRefill && this.isStale) this.refill()
    for (const batch of this.batches) batch.moveBounds()
    const viewers = this.ground.viewers(values.viewDistance).slice(-MAX_REACHES)
    this.uniforms.set(
      propUniforms.pack({
        seconds: layer.seconds,
        grain: SHAPES[values.shape].grain,
        viewerCount: viewers.length,
        viewers: viewers.map(({ point, reach }) => ({ point: add(point, this.origin, -1), reach })),
      }),
    )
  }

  isReady(): boolean {
    return !this.isStale && areMeshesReady(this.meshes)
  }

  private batchOf({ traits }: PropTile, i: number): InstanceBatch {
    return this.batches[Math.min(Math.floor(traits[4 * i + 3] * this.batches.length), this.batches.length - 1)]
  }

  private refill(): void {
    const { layer, batches } = this
    const origin = (layer.viewers[0]?.point ?? this.origin).map((at) => ORIGIN_STEP * Math.round(at / ORIGIN_STEP))
    this.origin = origin as Vec3
    this.shownVersion = layer.version
    for (const mesh of this.meshes) mesh.position.set(...this.origin)
    for (const batch of batches) batch.clear()
    layer.visit((tile, i) => this.batchOf(tile, i).add(tile, i, this.origin))
    for (const batch of batches) batch.upload(layer.rule.size[1])
    this.tellOfGlow()
  }

  private tellOfGlow(): void {
    const { shape, color, emissive, model } = this.values
    if (emissive > 0 && !model) this.glow ??= new PropGlow(this.ground.node)
    this.glow?.update(this.layer, scaled(toLinear(color ?? SHAPES[shape].color), GLOW_GAIN * emissive))
  }
}
