import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import { Color4 } from '@babylonjs/core/Maths/math.color.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { AtlasTarget } from '../gpu/atlasTarget.js'
import { Programs } from '../gpu/programs.js'
import type { Footprint } from '../gpu/rect.js'
import { ShadowAtlas } from './lights/shadowAtlas.js'
import type { Medium } from './media/medium.js'
import { sceneDepthStorage } from './passes/depthWrite/depthStorage.js'
import { DepthWritePass } from './passes/depthWrite/depthWritePass.js'
import { HullPass } from './passes/hull/hullPass.js'
import { MarchPass } from './passes/march/marchPass.js'
import { ResolvePass } from './passes/resolve/resolvePass.js'
import { SampleCountPass } from './passes/sampleCount/sampleCountPass.js'
import { SceneDepthPass } from './passes/sceneDepthPass.js'
import { SplatPass } from './passes/splat/splatPass.js'
import { mayHide, occlusionBatchesOf } from './view/occlusionBatches.js'
import type { Tile, TileLayout, TileResult } from './view/tiles.js'
import type { View } from './view/view.js'

const TRANSPARENT = new Color4(0, 0, 0, 0)

export interface MarchOptions {
  /** The meshes that can hide the media, and the part of the view where they matter. */
  readonly occluders: readonly AbstractMesh[]
  readonly region: Footprint
  readonly frameIndex: number
  readonly heatScale: number
  /** Set where the scene's depth must end up holding every opaque medium. */
  readonly writesAllDepths?: boolean
}

/** The passes that turn a view's tiles into pixels. docs/architecture.md has a diagram of them. */
export class Pipeline {
  readonly programs: Programs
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

  constructor(scene: Scene) {
    const engine = scene.getEngine()
    this.engine = engine
    this.programs = new Programs(engine)
    this.sceneDepth = new SceneDepthPass(scene)
    this.rasterTarget = new AtlasTarget(engine, ['rgba16'])
    this.hulls = new HullPass(engine, this.programs)
    this.splats = new SplatPass(engine, this.programs)
    this.march = new MarchPass(engine, this.programs)
    this.resolve = new ResolvePass(engine, this.programs)
    this.depthWrite = new DepthWritePass(scene, this.programs)
    this.shadows = new ShadowAtlas(engine, this.programs)
    this.sampleCount = new SampleCountPass(engine, this.programs)
  }

  get bytes(): number {
    const parts = [this.sceneDepth, this.rasterTarget, this.march.target, this.resolve, this.shadows.target]
    return parts.reduce((sum, { bytes }) => sum + bytes, 0)
  }

  /** Starts compiling what a medium needs, and says whether that is done. */
  canDraw(medium: Medium): boolean {
    const passes = [
      medium.canSplat ? SplatPass : HullPass,
      MarchPass,
      ResolvePass,
      DepthWritePass,
      ShadowAtlas,
      SampleCountPass,
    ]
    return this.programs.compile([...medium.programs, ...passes.flatMap(({ sources }) => sources)])
  }

  /** Opaque media go first, in batches from near to far. Each batch joins the scene's depth, and so hides what follows. */
  run(view: View, layout: TileLayout, options: MarchOptions): TileResult[] {
    this.sceneDepth.render(view, options.region, options.occluders)
    this.resolve.begin(view, layout.tiles)
    const translucent = layout.tiles.filter(({ medium }) => !medium.isosurface)
    const batches = occlusionBatchesOf(layout.tiles.filter(({ medium }) => medium.isosurface))
    const opaque = batches.flatMap((batch, i) => {
      const [results, later] = [
        this.runBatch(view, layout, batch, options),
        [...batches.slice(i + 1).flat(), ...translucent],
      ]
      const hides = (tile: Tile): boolean => tile.proxy.visibility >= 1 && later.some((other) => mayHide(tile, other))
      const hiding = results.filter(({ tile }) => options.writesAllDepths || hides(tile))
      if (hiding.length > 0)
        this.sceneDepth.drawInto(() => this.depthWrite.render(view, hiding, sceneDepthStorage(view)))
      return results
    })
    return [...opaque, ...this.runBatch(view, layout, translucent, options)]
  }

  /** Gives back the targets' memory; the next view takes what it needs. */
  shrink(): void {
    this.sceneDepth.shrink()
    for (const part of [this.rasterTarget, this.march.target, this.sampleCount.target, this.resolve, this.shadows])
      part.release()
  }

  dispose(): void {
    this.shrink()
    for (const part of [this.sceneDepth, this.march, this.programs]) part.dispose()
  }

  private runBatch(view: View, layout: TileLayout, tiles: readonly Tile[], options: MarchOptions): TileResult[] {
    if (tiles.length === 0) return []
    const { texture: sceneDepth } = this.sceneDepth
    if (tiles.some(({ medium }) => medium.hull || medium.gaussians)) {
      this.rasterTarget.drawInto(layout, () => {
        this.engine.clear(TRANSPARENT, true, false, false)
        this.hulls.render(view, tiles)
        this.splats.render(view, tiles, sceneDepth)
      })
    }
    const [[hullCrossings], [shadowAtlas]] = [this.rasterTarget.textures, this.shadows.target.textures]
    const inputs = { ...options, textures: { sceneDepth, hullCrossings, shadowAtlas }, shadows: this.shadows }
    return this.resolve.render(view, this.march.render(view, layout, tiles, inputs), sceneDepth)
  }
}
