import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { Scene } from '@babylonjs/core/scene.js'
import type { Footprint } from './footprint.js'
import { HullPass } from './hullPass.js'
import { MarchPass } from './marchPass.js'
import type { Medium } from './medium.js'
import { Programs } from './programs.js'
import { ResolvePass } from './resolvePass.js'
import { SceneDepthPass } from './sceneDepthPass.js'
import { ShadowAtlas } from './shadowAtlas.js'
import { StampPass, sceneDepthStorage } from './stampPass.js'
import { TallyPass } from './tallyPass.js'
import type { Result, Tile, TileLayout } from './tiles.js'
import type { View } from './view.js'
import { mayHide, wavesOf } from './waves.js'

export interface MarchOptions {
  /** The meshes that can hide the media, and the part of the view where they matter. */
  readonly occluders: readonly AbstractMesh[]
  readonly region: Footprint
  readonly turn: number
  readonly heatScale: number
  /** Set where the scene's depth must end up holding every opaque medium. */
  readonly stampsAll?: boolean
}

/** The passes, in order: the scene's depth; the opaque media, which join that depth from near to far; then the translucent ones. */
export class MarchPipeline {
  readonly programs: Programs
  readonly depth: SceneDepthPass
  readonly march: MarchPass
  readonly resolve: ResolvePass
  readonly stamp: StampPass
  readonly shadows: ShadowAtlas
  readonly tally: TallyPass
  private readonly hulls: HullPass

  constructor(scene: Scene) {
    const engine = scene.getEngine()
    this.programs = new Programs(engine)
    this.depth = new SceneDepthPass(scene)
    this.hulls = new HullPass(engine, this.programs)
    this.march = new MarchPass(engine, this.programs)
    this.resolve = new ResolvePass(engine, this.programs)
    this.stamp = new StampPass(engine, this.programs)
    this.shadows = new ShadowAtlas(engine, this.programs)
    this.tally = new TallyPass(engine, this.programs)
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
      'stamp',
      'shadowCell',
      'tally',
    ]
    return names.every((name) => this.programs.isReady(name))
  }

  run(view: View, layout: TileLayout, { occluders, region, turn, heatScale, stampsAll }: MarchOptions): Result[] {
    const { texture: sceneDepth } = this.depth
    const stage = (tiles: readonly Tile[]): Result[] => {
      if (tiles.length === 0) return []
      this.hulls.render(view, layout, tiles, sceneDepth)
      const inputs = {
        sceneDepth,
        hullCrossings: this.hulls.target.textures[0],
        shadows: this.shadows,
        shadowCells: this.shadows.target.textures[0],
        turn,
        heatScale,
      }
      return this.resolve.render(view, this.march.render(view, layout, tiles, inputs), sceneDepth)
    }
    this.depth.render(view, region, occluders)
    this.resolve.begin(view, layout.tiles)
    const translucent = layout.tiles.filter(({ medium }) => !medium.crust)
    const waves = wavesOf(layout.tiles.filter(({ medium }) => medium.crust))
    const opaque = waves.flatMap((wave, i) => {
      const [results, later] = [stage(wave), [...waves.slice(i + 1).flat(), ...translucent]]
      const hides = (tile: Tile): boolean => tile.proxy.visibility >= 1 && later.some((other) => mayHide(tile, other))
      const hiding = results.filter(({ tile }) => stampsAll || hides(tile))
      if (hiding.length > 0) this.depth.drawInto(() => this.stamp.render(view, hiding, sceneDepthStorage(view)))
      return results
    })
    return [...opaque, ...stage(translucent)]
  }

  /** Gives back the targets' memory; the next view takes what it needs. */
  shrink(): void {
    this.depth.shrink()
    for (const part of [this.hulls.target, this.march.target, this.tally.target, this.resolve, this.shadows])
      part.release()
  }

  dispose(): void {
    this.shrink()
    this.depth.dispose()
    this.march.dispose()
    this.programs.dispose()
  }
}
