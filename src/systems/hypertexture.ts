import type { Texture } from '@babylonjs/core/Materials/Textures/texture.js'
import { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import type { hypertextureSchema } from '../components/hypertexture.js'
import { createShapeTable, type HypertextureValues, MAX_LAYERS, SHAPE_TABLE_WIDTH } from '../core/hypertexture/model.js'
import { isHeadless } from '../render/device.js'
import { hypertextureMedium, ShapeTextures } from '../render/hypertextureMedium.js'
import { createTable, TransferTexture } from '../render/textures.js'
import type { Context } from './context.js'
import { type Jobs, onAbort, until } from './jobs.js'
import { type Media, MediumSlot } from './media.js'
import { Shared } from './shared.js'
import type { Surface } from './surfaces.js'
import { type Resource, System } from './system.js'
import { shapeKeyOf, trianglesOf } from './triangles.js'

interface Caches {
  readonly shapes: Shared<string, Promise<ShapeTextures>>
  readonly curves: Shared<string, Texture>
  readonly transfers: Shared<string, TransferTexture>
}

export function hypertextureSystem(context: Context, media: Media): System<typeof hypertextureSchema.fields> {
  const { Hypertexture, Model } = context.stores
  const caches: Caches = { shapes: new Shared(), curves: new Shared(), transfers: new Shared() }
  Hypertexture.follow(Model)
  return new System<typeof hypertextureSchema.fields>(
    context,
    Hypertexture,
    (_eid, life, jobs) =>
      isHeadless(context.scene.getEngine()) ? { apply() {} } : new CarvedShape(context, media, caches, life, jobs),
    Object.values(caches),
  )
}

class CarvedShape implements Resource<HypertextureValues> {
  private readonly context: Context
  private readonly media: Media
  private readonly caches: Caches
  private readonly jobs: Jobs
  private readonly slot: MediumSlot
  private look?: { values: HypertextureValues; curves: Texture; transfer: TransferTexture }
  private shape?: { textures: ShapeTextures; root: TransformNode }
  private isBall = false

  constructor(context: Context, media: Media, caches: Caches, life: AbortSignal, jobs: Jobs) {
    this.context = context
    this.media = media
    this.caches = caches
    this.jobs = jobs
    this.slot = new MediumSlot(media, jobs.entity, life)
    context.surfaces.use(
      jobs.entity,
      (surface, wear) => surface.kind === 'model' && this.bakeModel(surface, wear),
      life,
    )
  }

  apply(values: Readonly<HypertextureValues>): void {
    const { scene, stores } = this.context
    const { layers, transfer } = values
    this.jobs.start(
      'look',
      (signal) => ({
        values: { ...values },
        curves: this.caches.curves.get(JSON.stringify(layers.map(({ shape }) => shape)), signal, (life) =>
          until(life, createTable(scene, createShapeTable(layers), [SHAPE_TABLE_WIDTH, MAX_LAYERS])),
        ),
        transfer: this.caches.transfers.get(JSON.stringify(transfer), signal, (life) =>
          until(life, new TransferTexture(scene, transfer, [0, 1])),
        ),
      }),
      (look) => {
        this.look = look
        this.show()
      },
    )
    const isBall = !stores.Model.get(this.jobs.entity)
    if (isBall && !this.isBall) this.bakeBall()
    if (!isBall && this.isBall) this.jobs.clear('shape')
    this.isBall = isBall
  }

  isReady(): boolean {
    return this.slot.isReady()
  }

  private bakeBall(): void {
    const { scene, pool, nodes } = this.context
    this.jobs.start(
      'shape',
      (signal) =>
        this.caches.shapes.get('ball', signal, async (life) =>
          until(life, new ShapeTextures(scene, await pool.run('sphereField', undefined, { signal: life }))),
        ),
      (textures, life) => this.wear(textures, nodes.hold(this.jobs.entity, life), life),
    )
  }

  private bakeModel(surface: Surface, wear: AbortSignal): void {
    const { scene, pool } = this.context
    this.isBall = false
    onAbort(wear, () => this.jobs.clear('shape'))
    this.jobs.start(
      'shape',
      (signal) =>
        this.caches.shapes.get(shapeKeyOf(surface), signal, async (life) =>
          until(
            life,
            new ShapeTextures(scene, await pool.run('bakeShapeField', trianglesOf(surface), { signal: life })),
          ),
        ),
      (textures, life) => {
        const proxy = this.wear(textures, surface.root, life)
        if (proxy) for (const mesh of surface.meshes) this.replace(mesh, proxy, life)
      },
    )
  }

  private wear(textures: ShapeTextures, root: TransformNode, life: AbortSignal): AbstractMesh | undefined {
    this.shape = { textures, root }
    onAbort(life, () => {
      this.shape = undefined
      this.slot.hide()
    })
    return this.show()
  }

  /** An empty layer mask hides the mesh from cameras, and leaves it to picking and collisions. */
  private replace(mesh: AbstractMesh, proxy: AbstractMesh, life: AbortSignal): void {
    const { standIns } = this.media.renderer
    const { layerMask, renderingGroupId } = mesh
    Object.assign(proxy, { layerMask, renderingGroupId })
    mesh.layerMask = 0
    standIns.set(mesh, proxy)
    onAbort(life, () => {
      standIns.delete(mesh)
      if (mesh.layerMask === 0) mesh.layerMask = layerMask
    })
  }

  private show(): AbstractMesh | undefined {
    if (!this.shape || !this.look) return undefined
    const { textures, root } = this.shape
    const { center, longestSide } = textures.field
    const rootFromUnit = Matrix.Scaling(longestSide, longestSide, longestSide).setTranslationFromFloats(...center)
    return this.slot.show(
      hypertextureMedium(this.look.values, textures, this.look.curves, this.look.transfer),
      root,
      rootFromUnit,
    )
  }
}
