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
import { GROW_SECONDS, propUniforms } from '../../materials/props/uniforms.js'
import type { Context } from '../context.js'
import type { Ground, Viewer } from '../ground.js'
import { InstanceBatch } from './instanceBatch.js'
import { blocksOf, type InstanceBlock, isWithinReach, variantOf } from './instanceBlocks.js'
import { cullBehindRock } from './propCulling.js'
import { PropGlow } from './propGlow.js'
import type { PropLayer, PropTile } from './propLayer.js'
import type { PropMeshes } from './propMeshes.js'

/** The meshes lie at a whole multiple of this near the viewer, so that their instances' floats stay small. */
const ORIGIN_STEP = 256
/** The light that a glowing prop gives to CaveLight, as a multiple of what it shows. */
const GLOW_GAIN = 2.5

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
  private blocks = new WeakMap<PropTile, { readonly version: number; readonly all: readonly InstanceBlock[] }>()
  private isGlowStale = false
  private glowSeconds = Number.NEGATIVE_INFINITY
  private placeFlag = -1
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
    for (const batch of this.batches) cullBehindRock(batch, ground, life)
    onAbort(life, () => this.glow?.dispose())
  }

  get bytes(): number {
    return this.batches.reduce((sum, { bytes }) => sum + bytes, 0)
  }

  private get isStale(): boolean {
    return this.shownVersion !== this.layer.version
  }

  restyle(values: Readonly<PropValues>): void {
    this.values = values
    this.source.restyle?.(values)
    this.shownVersion = -1
  }

  boundsOf(tile: PropTile, i: number): { min: Vector3; max: Vector3 } {
    return this.batches[variantOf(tile, i, this.batches.length)]
  }

  /** It catches up with its layer when `mayStep` lets it. */
  update(mayStep: (asker: object) => boolean, reaches: readonly Viewer[]): void {
    const { scene } = this.context
    const { values, layer } = this
    if (!this.hasPlugins && !isHeadless(scene.getEngine())) {
      if (!hasPropCode(scene)) return
      for (const { material } of this.meshes) addPropPlugin(material ?? scene.defaultMaterial)
      this.hasPlugins = true
    }
    if (this.isStale && mayStep(this)) this.refill()
    if (this.isGlowStale && layer.seconds - this.glowSeconds >= GROW_SECONDS && mayStep(layer)) this.tellOfGlow()
    const { updateFlag } = this.ground.node.getWorldMatrix()
    if (updateFlag !== this.placeFlag) for (const batch of this.batches) batch.moveBounds()
    this.placeFlag = updateFlag
    const viewers = reaches.slice(-MAX_REACHES)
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
    return !this.isStale && !this.isGlowStale && areMeshesReady(this.meshes)
  }

  private refill(): void {
    const { layer, batches } = this
    const center = layer.viewers[0]?.point ?? this.origin
    if (center.some((at, axis) => Math.abs(at - this.origin[axis]) > ORIGIN_STEP)) {
      this.origin = center.map((at) => ORIGIN_STEP * Math.round(at / ORIGIN_STEP)) as Vec3
      this.blocks = new WeakMap()
      for (const mesh of this.meshes) mesh.position.set(...this.origin)
    }
    const viewers = layer.viewers.map(({ point, reach }) => ({ point: add(point, this.origin, -1), reach }))
    const shown = batches.map((): InstanceBlock[] => [])
    for (const tile of layer.tiles) {
      if (this.blocks.get(tile)?.version !== tile.version)
        this.blocks.set(tile, { version: tile.version, all: blocksOf(tile, batches.length, this.origin) })
      for (const block of this.blocks.get(tile)?.all ?? [])
        if (viewers.some(({ point, reach }) => isWithinReach(block, point, reach))) shown[block.variant].push(block)
    }
    for (const [variant, batch] of batches.entries()) batch.fill(shown[variant], layer.rule.size[1])
    this.shownVersion = layer.version
    this.isGlowStale = this.values.emission > 0 || this.glow !== undefined
  }

  private tellOfGlow(): void {
    const { shape, color, emission, model } = this.values
    Object.assign(this, { isGlowStale: false, glowSeconds: this.layer.seconds })
    if (emission > 0 && !model) this.glow ??= new PropGlow(this.ground.node)
    this.glow?.update(this.layer, scaled(toLinear(color ?? SHAPES[shape].color), GLOW_GAIN * emission))
  }
}
