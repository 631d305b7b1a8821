import type { Material } from '@babylonjs/core/Materials/material.js'
import type { UniformBuffer } from '@babylonjs/core/Materials/uniformBuffer.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { IObserver } from '@babylonjs/core/Misc/observable.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { createCompositeMaterial } from '../materials/compositeMaterial.js'
import { requireMarchingDevice } from './device.js'
import { HullPass } from './hullPass.js'
import { MarchPass } from './marchPass.js'
import { halfSizeOf, type Medium } from './medium.js'
import { MediumProxy } from './mediumProxy.js'
import { SceneDepthPass } from './sceneDepthPass.js'
import { layOutTiles, type Sampling, type Sighting, type Tile } from './tiles.js'
import { unionOf, type View } from './view.js'
import { ViewHooks, type ViewListener } from './viewHooks.js'

/** Decides how finely to march each of the media that show in one view. */
export type SamplingPlanner = (sightings: readonly Sighting[]) => Sampling[]

/** The marching pipeline. Before each view: scene depth, hulls, then the march. In the view, proxies composite. */
export class MarchRenderer implements ViewListener {
  /** The proxy that a mirror or other render target draws in place of each hidden mesh. */
  readonly standIns = new Map<AbstractMesh, AbstractMesh>()

  private readonly scene: Scene
  private readonly plan: SamplingPlanner
  private readonly depthPass: SceneDepthPass
  private readonly hullPass: HullPass
  private readonly marchPass: MarchPass
  private readonly material: Material
  private readonly hooks: ViewHooks
  private readonly observers: IObserver[]
  private readonly proxies = new Map<AbstractMesh, MediumProxy>()
  /** What was marched for the view that is being drawn. */
  private marched?: { view: View; tiles: Map<AbstractMesh, Tile> }
  private counts?: Promise<number>[]

  constructor(scene: Scene, plan: SamplingPlanner) {
    const engine = scene.getEngine()
    requireMarchingDevice(engine)
    this.scene = scene
    this.plan = plan
    this.depthPass = new SceneDepthPass(scene)
    this.hullPass = new HullPass(engine)
    this.marchPass = new MarchPass(engine)
    this.material = createCompositeMaterial(scene, (buffer, mesh) => this.bindComposite(buffer, mesh))
    this.hooks = new ViewHooks(scene, this)
    this.observers = [
      engine.onResizeObservable.add(() => this.shrink()),
      engine.onContextRestoredObservable.add(() => this.shrink()),
    ]
  }

  add(entity: number, medium: Medium): MediumProxy {
    const proxy = new MediumProxy(entity, medium, this.material)
    this.proxies.set(proxy.mesh, proxy)
    return proxy
  }

  remove({ mesh }: MediumProxy): void {
    this.proxies.delete(mesh)
    mesh.dispose()
    if (this.proxies.size === 0) this.shrink()
  }

  /** Whether the shaders for a medium are compiled. Throws if the device refused them. */
  isReadyFor(medium: Medium): boolean {
    const programs = [this.marchPass.programFor(medium), this.hullPass.program]
    const refused = programs.find((program) => program.error)
    if (refused) throw new Error(`this device cannot compile the marching shaders: ${refused.error}`)
    return programs.every((program) => program.isReady())
  }

  isReadyForScene(): boolean {
    this.hooks.hookNewTargets()
    return (
      this.proxies.size === 0 || this.depthPass.isReadyFor(this.scene.meshes.filter((mesh) => !this.proxies.has(mesh)))
    )
  }

  /** The field evaluations in all the views that `render` draws. */
  async countSamples(render: () => void): Promise<number> {
    const counts: Promise<number>[] = []
    this.counts = counts
    try {
      render()
    } finally {
      this.counts = undefined
    }
    return (await Promise.all(counts)).reduce((sum, count) => sum + count, 0)
  }

  standInFor(mesh: AbstractMesh): AbstractMesh | undefined {
    return this.standIns.get(mesh)
  }

  prepare(view: View, meshes: readonly AbstractMesh[]): boolean {
    this.marched = undefined
    const sightings = meshes.flatMap((mesh) => this.sight(view, mesh) ?? [])
    if (sightings.length === 0) return false
    const engine = this.scene.getEngine()
    const layout = layOutTiles(sightings, this.plan(sightings), engine.getCaps().maxTextureSize)

    // A later rendering group is drawn over a cleared depth buffer, so it hides nothing.
    const groups = new Set(sightings.map(({ proxy }) => proxy.renderingGroupId))
    const solids = meshes.filter((mesh) => groups.has(mesh.renderingGroupId) && !this.proxies.has(mesh))
    this.depthPass.render(view, unionOf(sightings.map(({ footprint }) => footprint)), solids)
    const alphaMode = engine.getAlphaMode()
    this.hullPass.render(view, layout)
    this.marchPass.render(view, layout, { sceneDepth: this.depthPass.texture, hullCrossings: this.hullPass.crossings })
    engine.setAlphaMode(Math.max(alphaMode, 0), true)

    this.counts?.push(this.marchPass.countSamples(layout))
    this.marched = { view, tiles: new Map(layout.tiles.map((tile) => [tile.proxy, tile])) }
    return true
  }

  dispose(): void {
    for (const observer of this.observers) observer.remove()
    for (const part of [this.hooks, this.material, this.marchPass, this.hullPass, this.depthPass]) part.dispose()
  }

  private sight(view: View, mesh: AbstractMesh): Sighting | undefined {
    const proxy = this.proxies.get(mesh)
    if (!proxy || !mesh.isEnabled() || !mesh.isVisible) return undefined
    const { entity, medium } = proxy
    if (!this.marchPass.programFor(medium).isReady() || !this.hullPass.program.isReady()) return undefined
    const eyeFromUnit = mesh.computeWorldMatrix().multiply(view.eyeFromWorld)
    const footprint = eyeFromUnit.determinant() === 0 ? undefined : view.footprintOf(eyeFromUnit, halfSizeOf(medium))
    return footprint && { entity, medium, proxy: mesh, eyeFromUnit, footprint }
  }

  private bindComposite(buffer: UniformBuffer, mesh: AbstractMesh): void {
    const [colors, depths] = this.marchPass.target.textures
    buffer.setTexture('marchedColors', colors)
    buffer.setTexture('marchedDepths', depths)
    buffer.setTexture('sceneDepth', this.depthPass.texture)
    const tile = this.marched?.tiles.get(mesh)
    const { x, y, width, height } = tile?.footprint ?? { x: 0, y: 0, width: 0, height: 0 }
    buffer.updateFloat4('compositeRect', x, y, width, height)
    if (!this.marched || !tile) return
    const { view } = this.marched
    const { texels, footprint } = tile
    buffer.updateFloat4('compositeClip', 2 / view.width, 2 / view.height, 0, 0)
    buffer.updateFloat4('compositeTile', texels.x, texels.y, texels.width, texels.height)
    buffer.updateFloat4('compositeRange', footprint.nearest, footprint.farthest, view.forward, 0)
    buffer.updateFloat4('compositeDepth', ...view.depthProjection())
  }

  private shrink(): void {
    this.marched = undefined
    this.depthPass.shrink()
    this.hullPass.target.release()
    this.marchPass.target.release()
  }
}
