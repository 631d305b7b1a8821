import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import { Color4 } from '@babylonjs/core/Maths/math.color.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { AtlasTarget } from '../gpu/atlasTarget.js'
import { Programs } from '../gpu/programs.js'
import type { Footprint } from '../gpu/rect.js'
import { TableTextures } from '../gpu/tableTextures.js'
import { ShadowAtlas } from './lights/shadowAtlas.js'
import type { Medium } from './media/medium.js'
import { sceneDepthStorage } from './passes/depthWrite/depthStorage.js'
import { DepthWritePass } from './passes/depthWrite/depthWritePass.js'
import { HullPass } from './passes/hull/hullPass.js'
import type { FrameInputs } from './passes/march/marchPass.js'
import { MarchPass } from './passes/march/marchPass.js'
import { ResolvePass } from './passes/resolve/resolvePass.js'
import { SampleCountPass } from './passes/sampleCount/sampleCountPass.js'
import { SceneDepthPass } from './passes/sceneDepthPass.js'
import { SplatPass } from './passes/splat/splatPass.js'
import { occlusionBatchesOf } from './view/occlusionBatches.js'
import type { MarchedView, Tile, TileLayout } from './view/tiles.js'
import type { View } from './view/view.js'

const TRANSPARENT = new Color4(0, 0, 0, 0)

export interface MarchOptions extends FrameInputs {
  /** The meshes that can hide the media, and the part of the view where they matter. */
  readonly occluders: readonly AbstractMesh[]
  readonly region: Footprint
  /** Set where the scene's depth must end up holding every opaque medium. */
  readonly writesAllDepths?: boolean
}

/** The passes that turn a view's tiles into pixels. docs/architecture.md has a diagram of them. */
export class Pipeline {
  readonly programs: Programs
  readonly tables: TableTextures
  readonly sceneDepth: SceneDepthPass
  readonly march: MarchPass
  readonly resolve: ResolvePass
  readonly depthWrite: DepthWritePass
  readonly shadows: ShadowAtlas
  readonly sampleCount: SampleCountPass
  private readonly engine: AbstractEngine
  private readonly hulls: HullPass
  private readonly splats: SplatPass
  /** A tile has either its hull's crossings here or its splats, never both. */
  private readonly rasterTarget: AtlasTarget
  private drawable = new WeakSet<Medium>()

  constructor(scene: Scene) {
    const engine = scene.getEngine()
    const [programs, tables] = [new Programs(engine), new TableTextures(scene)]
    this.engine = engine
    this.programs = programs
    this.tables = tables
    this.sceneDepth = new SceneDepthPass(scene)
    this.rasterTarget = new AtlasTarget(engine, ['rgba16'])
    this.hulls = new HullPass(engine, programs, tables)
    this.splats = new SplatPass(engine, programs)
    this.march = new MarchPass(engine, programs, tables)
    this.resolve = new ResolvePass(engine, programs, tables)
    this.depthWrite = new DepthWritePass(scene, programs, tables)
    this.shadows = new ShadowAtlas(engine, programs)
    this.sampleCount = new SampleCountPass(engine, programs, tables)
  }

  get bytes(): number {
    const { sceneDepth, rasterTarget, march, resolve, shadows, tables } = this
    const parts = [sceneDepth, rasterTarget, march.target, resolve, shadows.target, tables]
    return parts.reduce((sum, { bytes }) => sum + bytes, 0)
  }

  /** Starts compiling what a medium needs, and says whether that is done. */
  canDraw(medium: Medium): boolean {
    if (this.drawable.has(medium)) return true
    const passes = [medium.canSplat ? SplatPass : HullPass, ResolvePass, DepthWritePass, ShadowAtlas, SampleCountPass]
    const isReady = this.programs.compile([...medium.programs, ...passes.flatMap(({ sources }) => sources)])
    if (isReady) this.drawable.add(medium)
    return isReady
  }

  /** Opaque media go first, in batches from near to far. Each batch joins the scene's depth, and so hides what follows. */
  run(view: View, layout: TileLayout, options: MarchOptions): MarchedView {
    const { sceneDepth, march, resolve, depthWrite, shadows } = this
    sceneDepth.render(view, options.region, options.occluders)
    march.begin(view, layout)
    const [marched, resolved] = [march.textures, resolve.begin(view, layout)]
    const result = { view, tiles: layout.tiles, marched, resolved: resolved ?? marched, sceneDepth: sceneDepth.texture }
    for (const { tiles, occluders } of occlusionBatchesOf(layout.tiles)) {
      this.rasterize(view, layout, tiles)
      const [[hullCrossings], [shadowAtlas]] = [this.rasterTarget.textures, shadows.target.textures]
      march.render(view, tiles, {
        ...options,
        textures: { sceneDepth: sceneDepth.texture, hullCrossings, shadowAtlas },
        shadows,
      })
      resolve.render(result, tiles)
      const hiding = options.writesAllDepths ? tiles : occluders
      if (hiding.length > 0) sceneDepth.drawInto(() => depthWrite.render(result, hiding, sceneDepthStorage(view)))
    }
    return result
  }

  /** Gives back the targets' memory; the next view takes what it needs. */
  shrink(): void {
    const { rasterTarget, march, sampleCount, resolve, shadows, tables } = this
    this.drawable = new WeakSet()
    this.sceneDepth.shrink()
    for (const part of [rasterTarget, march.target, sampleCount.target, resolve, shadows, tables]) part.release()
  }

  dispose(): void {
    this.shrink()
    this.sceneDepth.dispose()
    this.programs.dispose()
  }

  private rasterize(view: View, layout: TileLayout, tiles: readonly Tile[]): void {
    if (!tiles.some(({ usesHull, medium }) => usesHull || medium.gaussians)) return
    this.rasterTarget.drawInto(layout, () => {
      this.engine.clear(TRANSPARENT, true, false, false)
      this.hulls.render(view, tiles, this.rasterTarget.size)
      this.splats.render(view, tiles, this.sceneDepth.texture)
    })
  }
}
