import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { Programs } from '../gpu/programs.js'
import { ShadowAtlas } from './lights/shadowAtlas.js'
import type { Medium } from './media/medium.js'
import { DepthWritePass, sceneDepthStorage } from './passes/depthWritePass.js'
import { HullPass } from './passes/hullPass.js'
import { MarchPass } from './passes/march/marchPass.js'
import { ResolvePass } from './passes/resolvePass.js'
import { SampleCountPass } from './passes/sampleCountPass.js'
import { SceneDepthPass } from './passes/sceneDepthPass.js'
import type { Footprint } from './view/footprint.js'
import { mayHide, occlusionBatchesOf } from './view/occlusionBatches.js'
import type { Tile, TileLayout, TileResult } from './view/tiles.js'
import type { View } from './view/view.js'

export interface MarchOptions {
  /** The meshes that can hide the media, and the part of the view where they matter. */
  readonly occluders: readonly AbstractMesh[]
  readonly region: Footprint
  readonly frameIndex: number
  readonly heatScale: number
  /** Set where the scene's depth must end up holding every opaque medium. */
  readonly stampsAll?: boolean
}

/** The passes, in order: the scene's depth; the opaque media, which join that depth from near to far; then the translucent ones. */
export class Pipeline {
  readonly programs: Programs
  readonly depth: SceneDepthPass
  readonly march: MarchPass
  readonly resolve: ResolvePass
  readonly depthWrite: DepthWritePass
  readonly shadows: ShadowAtlas
  readonly sampleCount: SampleCountPass
  private readonly hulls: HullPass

  constructor(scene: Scene) {
    const engine = scene.getEngine()
    this.programs = new Programs(engine)
    this.depth = new SceneDepthPass(scene)
    this.hulls = new HullPass(engine, this.programs)
    this.march = new MarchPass(engine, this.programs)
    this.resolve = new ResolvePass(engine, this.programs)
    this.depthWrite = new DepthWritePass(engine, this.programs)
    this.shadows = new ShadowAtlas(engine, this.programs)
    this.sampleCount = new SampleCountPass(engine, this.programs)
  }

  get bytes(): number {
    const { width, height } = this.depth.texture.getSize()
    return [this.hulls.target, this.march.target, this.resolve, this.shadows.target].reduce(
      (sum, { bytes }) => sum + bytes,
      8 * width * height,
    )
  }

  /** Starts compiling what a medium needs, and says whether that is done. */
  canDraw(medium: Medium): boolean {
    const names = [
      ...this.hulls.compileFor(medium),
      ...this.march.compileFor(medium),
      'blank',
      'resolve',
      'depthWrite',
      'shadowCell',
      'sampleCount',
    ]
    return names.every((name) => this.programs.isReady(name))
  }

  run(
    view: View,
    layout: TileLayout,
    { occluders, region, frameIndex, heatScale, stampsAll }: MarchOptions,
  ): TileResult[] {
    const { texture: sceneDepth } = this.depth
    const stage = (tiles: readonly Tile[]): TileResult[] => {
      if (tiles.length === 0) return []
      this.hulls.render(view, layout, tiles, sceneDepth)
      const inputs = {
        sceneDepth,
        hullCrossings: this.hulls.target.textures[0],
        shadows: this.shadows,
        shadowCells: this.shadows.target.textures[0],
        frameIndex,
        heatScale,
      }
      return this.resolve.render(view, this.march.render(view, layout, tiles, inputs), sceneDepth)
    }
    this.depth.render(view, region, occluders)
    this.resolve.begin(view, layout.tiles)
    const translucent = layout.tiles.filter(({ medium }) => !medium.isosurface)
    const batches = occlusionBatchesOf(layout.tiles.filter(({ medium }) => medium.isosurface))
    const opaque = batches.flatMap((batch, i) => {
      const [results, later] = [stage(batch), [...batches.slice(i + 1).flat(), ...translucent]]
      const hides = (tile: Tile): boolean => tile.proxy.visibility >= 1 && later.some((other) => mayHide(tile, other))
      const hiding = results.filter(({ tile }) => stampsAll || hides(tile))
      if (hiding.length > 0) this.depth.drawInto(() => this.depthWrite.render(view, hiding, sceneDepthStorage(view)))
      return results
    })
    return [...opaque, ...stage(translucent)]
  }

  /** Gives back the targets' memory; the next view takes what it needs. */
  shrink(): void {
    this.depth.shrink()
    for (const part of [this.hulls.target, this.march.target, this.sampleCount.target, this.resolve, this.shadows])
      part.release()
  }

  dispose(): void {
    this.shrink()
    this.depth.dispose()
    this.march.dispose()
    this.programs.dispose()
  }
}
