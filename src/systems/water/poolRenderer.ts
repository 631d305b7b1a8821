import type { Camera } from '@babylonjs/core/Cameras/camera.js'
import type { BoundingInfo } from '@babylonjs/core/Culling/boundingInfo.js'
import { Constants } from '@babylonjs/core/Engines/constants.js'
import type { PBRMaterial } from '@babylonjs/core/Materials/PBR/pbrMaterial.js'
import type { UniformBuffer } from '@babylonjs/core/Materials/uniformBuffer.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import { type CameraPass, cameraPassOf, isHiddenFromCamera } from '../../babylon/cameraPass.js'
import { camerasOf } from '../../babylon/cameras.js'
import { areMeshesReady } from '../../babylon/meshReadiness.js'
import type { WaterLook } from '../../components/water.js'
import { entryOf, groupBy } from '../../core/collections.js'
import type { Vec3 } from '../../core/schema.js'
import { add } from '../../core/vector.js'
import { onAbort, until } from '../../ecs/lifetime.js'
import { isHeadless } from '../../gpu/device.js'
import { edgeUniformsOf } from '../../materials/horizon/horizonPlugin.js'
import { horizonUniforms } from '../../materials/horizon/uniforms.js'
import { createWaterMaterial } from '../../materials/water/waterMaterial.js'
import { type Immersion, WaterView } from '../../render/water/waterView.js'
import type { Context } from '../context.js'
import { createImmersionBall } from './immersionBall.js'
import type { Pool } from './pool.js'
import { meshPools } from './sheetMesh.js'

/** The light that lava gives to CaveLight, as a multiple of its colour. */
const LAVA_RADIANCE = 2.5
/** The light under water is sampled this far from the camera. */
const BALL_RADIUS = 1.2

/** The pools of one kind on one terrain, which are one draw. */
interface Batch {
  readonly mesh: Mesh
  readonly bounds: readonly BoundingInfo[]
  readonly pools: readonly Pool[]
  readonly versions: readonly number[]
}

const renderers = new WeakMap<Context, PoolRenderer>()

/** Draws a pool until `life` aborts. All the pools of a world share the renderer that it returns. */
export function showPool(context: Context, pool: Pool, life: AbortSignal): PoolRenderer | undefined {
  const renderer = holdPoolRenderer(context, life)
  renderer?.pools.add(pool)
  onAbort(life, () => renderer?.pools.delete(pool))
  return renderer
}

/** Keeps the world's renderer, with its shaders and its targets, at least until `life` aborts. */
export function holdPoolRenderer(context: Context, life: AbortSignal): PoolRenderer | undefined {
  if (isHeadless(context.scene.getEngine())) return undefined
  const renderer = renderers.get(context) ?? new PoolRenderer(context)
  renderers.set(context, renderer)
  renderer.users++
  onAbort(life, () => {
    if (--renderer.users > 0) return
    renderers.delete(context)
    renderer.dispose()
  })
  return renderer
}

export class PoolRenderer {
  readonly pools = new Set<Pool>()
  users = 0
  private readonly context: Context
  private readonly life = new AbortController()
  private readonly view: WaterView
  private readonly materials = new Map<WaterLook['kind'], PBRMaterial>()
  private readonly batches = new Map<string, Batch>()
  private readonly ball: Mesh
  private readonly drawnIn = new WeakMap<AbstractMesh, CameraPass>()
  private immersion?: Immersion

  constructor(context: Context) {
    const [{ scene, clock }, { signal }] = [context, this.life]
    this.context = context
    this.view = until(signal, new WaterView(scene))
    this.ball = until(signal, createImmersionBall(this.materialOf('water'), scene))
    this.intercept(this.ball, (pass, draw) => pass && this.drawImmersion(pass, draw))
    clock.listen(signal, () => this.update())
    // Babylon draws sprites and particles before all that is transparent, and water must not tint those in front of it.
    // It also announces particles when it only moves them, which is outside any rendering group.
    let isInGroup = false
    const observers = [
      scene.onBeforeRenderingGroupObservable.add(() => (isInGroup = true)),
      scene.onAfterRenderingGroupObservable.add(() => (isInGroup = false)),
      scene.onBeforeSpritesRenderingObservable?.add(() => isInGroup && this.drawEarly()),
      scene.onBeforeParticlesRenderingObservable.add(() => isInGroup && this.drawEarly()),
    ]
    for (const observer of observers) onAbort(signal, () => observer?.remove())
  }

  get bytes(): number {
    const meshes = [...this.batches.values()].map(
      ({ mesh }) => 48 * mesh.getTotalVertices() + 4 * mesh.getTotalIndices(),
    )
    return meshes.reduce((sum, bytes) => sum + bytes, this.view.bytes)
  }

  isReady(): boolean {
    const meshes = [this.ball, ...Array.from(this.batches.values(), ({ mesh }) => mesh)]
    return [areMeshesReady(meshes), this.view.isReady()].every(Boolean)
  }

  dispose(): void {
    for (const { mesh } of this.batches.values()) mesh.dispose()
    this.life.abort()
  }

  private update(): void {
    const shown = [...this.pools].filter(({ filled, isEnabled }) => isEnabled && filled?.sheet.indices.length)
    const groups = groupBy(shown, ({ place, look }) => `${place.node.uniqueId} ${look.kind}`)
    for (const [key, { mesh, pools, versions }] of this.batches) {
      const now = groups.get(key)
      if (now?.length === pools.length && now.every((pool, i) => pool === pools[i] && pool.version === versions[i]))
        continue
      mesh.dispose()
      this.batches.delete(key)
    }
    for (const [key, pools] of groups) entryOf(this.batches, key, () => this.createBatch(pools))
    this.tellOfGlow(shown.filter(({ look }) => look.kind === 'lava'))
    // The camera may yet move in this frame, so being near the water is enough.
    const isNear = ({ globalPosition: { x, y, z } }: Camera): boolean =>
      [0, 1].some((below) => this.immersionAt([x, y - below, z]))
    this.ball.setEnabled(camerasOf(this.context.scene).some(isNear))
  }

  private createBatch(pools: Pool[]): Batch {
    const { kind } = pools[0].look
    const batch = { ...meshPools(pools, this.materialOf(kind)), pools, versions: pools.map(({ version }) => version) }
    const owners = pools.map(({ entity, filled }) => ({ entity, faces: (filled?.sheet.indices.length ?? 0) / 3 }))
    this.context.nodes.makers.set(batch.mesh, (face) => {
      let end = 0
      for (const { entity, faces } of owners) {
        end += faces
        if (face < end) return entity
      }
      return owners[0].entity
    })
    if (kind === 'lava') return batch
    this.intercept(batch.mesh, (pass, draw) => {
      if (pass && this.ball.isEnabled() && this.immersionAt(this.eye)) return
      if (pass && this.mayShow(batch, pass)) this.view.capture(pass)
      draw()
    })
    return batch
  }

  /** CaveLight reads a material's emissive colour, which the lava's own shader leaves unused. */
  private tellOfGlow(lavas: readonly Pool[]): void {
    const sum = lavas.reduce<Vec3>((all, { color }) => add(all, color, LAVA_RADIANCE / lavas.length), [0, 0, 0])
    this.materials.get('lava')?.emissiveColor.set(...sum)
  }

  private materialOf(kind: WaterLook['kind']): PBRMaterial {
    const { scene, clock } = this.context
    const bind = (buffer: UniformBuffer, mesh: AbstractMesh): void => {
      this.view.bindUniforms(buffer, clock.seconds, mesh === this.ball ? this.immersion : undefined)
      if (kind === 'water') this.view.bindTextures(buffer)
      horizonUniforms.bindPacked(buffer, edgeUniformsOf(scene, mesh))
    }
    return entryOf(this.materials, kind, () => until(this.life.signal, createWaterMaterial(scene, kind, bind)))
  }

  /** Has `render` decide on each draw of a mesh, which is drawn at most once in a camera's pass. */
  private intercept(mesh: Mesh, render: (pass: CameraPass | undefined, draw: () => void) => void): void {
    const own = mesh.render
    mesh.onDisposeObservable.addOnce(() => Object.assign(mesh, { render: own }))
    mesh.render = (...given) => {
      const pass = cameraPassOf(this.context.scene)
      if (pass && this.drawnIn.get(mesh) === pass) return mesh
      if (pass) this.drawnIn.set(mesh, pass)
      render(pass, () => own.apply(mesh, given))
      return mesh
    }
  }

  private drawEarly(): void {
    const { scene } = this.context
    const pass = cameraPassOf(scene)
    if (!pass || scene.useOrderIndependentTransparency) return
    const water = this.materialOf('water')
    for (const mesh of pass.meshes) if (mesh.material === water) (mesh as Mesh).render(mesh.subMeshes[0], true)
    scene.getEngine().setAlphaMode(Constants.ALPHA_DISABLE)
  }

  private get eye(): Vec3 {
    return (this.context.scene.activeCamera as Camera).globalPosition.asArray()
  }

  private immersionAt(point: Vec3): Immersion | undefined {
    for (const pool of this.pools) {
      const sample = pool.sampleAirAt(point)
      if (sample) return { ...pool.look, color: pool.color, level: sample.level, isLava: sample.kind === 'lava' }
    }
    return undefined
  }

  private drawImmersion(pass: CameraPass, draw: () => void): void {
    const { ball, eye } = this
    const material = this.materialOf('water')
    this.immersion = this.immersionAt(eye)
    if (!this.immersion) return
    this.view.capture(pass)
    ball.position.set(...eye)
    ball.scaling.setAll(Math.max(BALL_RADIUS, 3 * (this.context.scene.activeCamera as Camera).minZ))
    ball.computeWorldMatrix(true)
    material.depthFunction = Constants.ALWAYS
    draw()
    material.depthFunction = 0
  }

  /** A pool is out of sight if it is outside the frustum, or if rock hides all the chunks that hold it. */
  private mayShow({ mesh, bounds, pools }: Batch, pass: CameraPass): boolean {
    const { frustumPlanes } = this.context.scene
    const chunks = pass.meshes.filter((each) => each.parent === mesh.parent && each.material !== mesh.material)
    const seen = chunks.filter((chunk) => !isHiddenFromCamera(chunk)).map((each) => each.getBoundingInfo().boundingBox)
    return bounds.some((box, i) => {
      box.update(mesh.getWorldMatrix())
      if (!box.isInFrustum(frustumPlanes)) return false
      const { minimumWorld, maximumWorld } = box.boundingBox
      return pools[i].filled?.flood.isCut || seen.some((chunk) => chunk.intersectsMinMax(minimumWorld, maximumWorld))
    })
  }
}
