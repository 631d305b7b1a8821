import { Color4 } from '@babylonjs/core/Maths/math.color.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { entryOf } from '../core/collections.js'
import { AtlasTarget } from '../gpu/atlasTarget.js'
import { Programs } from '../gpu/programs.js'
import type { Footprint } from '../gpu/rect.js'
import { TableTextures } from '../gpu/tableTextures.js'
import { litProgramOf } from './lights/litProgram.js'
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
import type { Fog, VisibleFog } from './view/viewFog.js'

const TRANSPARENT = new Color4(0, 0, 0, 0)

export interface MarchOptions extends FrameInputs {
  /** The meshes that can hide the media, and the part of the view where they matter. */
  readonly occluders: readonly AbstractMesh[]
  readonly region: Footprint
  /** Set where the scene's depth must end up holding every opaque medium. */
  readonly writesAllDepths?: boolean
  readonly fog?: VisibleFog
}

interface EyePasses {
  readonly sceneDepth: SceneDepthPass
  readonly march: MarchPass
}

/** The passes that turn a view's tiles into pixels. docs/architecture.md has a diagram of them. */
export class Pipeline {
  /** Set once there has been a FogVolume. */
  fog?: Fog
  readonly programs: Programs
  readonly tables: TableTextures
  readonly resolve: ResolvePass
  readonly depthWrite: DepthWritePass
  readonly shadows: ShadowAtlas
  readonly sampleCount: SampleCountPass
  private readonly scene: Scene
  /** A view's results must last until it has drawn them, and with multiview two views are drawn at once. */
  private readonly eyes = new Map<number, EyePasses>()
  private readonly hulls: HullPass
  private readonly splats: SplatPass
  /** A tile has either its hull's crossings here or its splats, never both. */
  private readonly rasterTarget: AtlasTarget
  private readonly drawable = new WeakSet<Medium>()

  constructor(scene: Scene) {
    const engine = scene.getEngine()
    const [programs, tables] = [new Programs(engine), new TableTextures(scene)]
    this.scene = scene
    this.programs = programs
    this.tables = tables
    this.rasterTarget = new AtlasTarget(engine, ['rgba16'])
    this.hulls = new HullPass(engine, programs, tables)
    this.splats = new SplatPass(engine, programs)
    this.resolve = new ResolvePass(engine, programs, tables)
    this.depthWrite = new DepthWritePass(scene, programs, tables)
    this.shadows = new ShadowAtlas(engine, programs)
    this.sampleCount = new SampleCountPass(engine, programs, tables)
  }

  get sceneDepth(): SceneDepthPass {
    return this.passesOf(0).sceneDepth
  }

  get bytes(): number {
    const ofEyes = [...this.eyes.values()].flatMap(({ sceneDepth, march }) => [
      sceneDepth,
      march.target,
      march.beams.target,
    ])
    const parts = [
      ...ofEyes,
      this.rasterTarget,
      this.resolve,
      this.shadows.target,
      this.tables,
      ...(this.fog ? [this.fog] : []),
    ]
    return parts.reduce((sum, { bytes }) => sum + bytes, 0)
  }

  get hasShadows(): boolean {
    return this.scene.lights.some((light) => light.getShadowGenerators()?.size)
  }

  /** Starts compiling what a medium needs, and says whether that is done. Until it has the program for shadows, it takes none. */
  canDraw(medium: Medium): boolean {
    if (this.drawable.has(medium)) return true
    const passes = [
      ...[ResolvePass, SampleCountPass],
      ...(medium.hull ? [HullPass] : medium.gaussians ? [SplatPass] : []),
      ...(medium.isosurface ? [DepthWritePass] : []),
    ]
    const own = medium.beams ? [medium.program, medium.beams.program] : [medium.program]
    const isReady = this.programs.compile([...own, ...passes.flatMap(({ sources }) => sources)])
    if (isReady) this.drawable.add(medium)
    return isReady
  }

  /** The same for the shadows that the scene's lights and its CaveLight may cast on it. */
  canShadow(medium: Medium): boolean {
    const shadowing = this.mayShadow(medium) ? [medium.shadowedProgram, ...ShadowAtlas.sources] : []
    const lit = [medium.program, ...shadowing, ...(medium.gaussians ? SplatPass.sources : [])]
    return this.programs.compile([...shadowing, ...lit.map((source) => litProgramOf(this.scene, source))])
  }

  mayShadow({ shading }: Medium): boolean {
    return shading.shading === 'phong' && this.hasShadows
  }

  /** Opaque media go first, in batches from near to far. Each batch joins the scene's depth, and so hides what follows. */
  run(view: View, layout: TileLayout, options: MarchOptions): MarchedView {
    const { resolve, depthWrite, shadows } = this
    const { sceneDepth, march } = this.passesOf(view.eye)
    sceneDepth.render(view, options.region, options.occluders)
    march.begin(view, layout)
    const [marched, resolved] = [march.textures, resolve.begin(view, layout)]
    const result = { view, tiles: layout.tiles, marched, resolved: resolved ?? marched, sceneDepth: sceneDepth.texture }
    for (const { tiles, occluders } of occlusionBatchesOf(layout.tiles)) {
      this.rasterize(result, layout, tiles)
      const [[hullCrossings], [shadowAtlas]] = [this.rasterTarget.textures, shadows.target.textures]
      march.render(view, tiles, {
        ...options,
        textures: { sceneDepth: sceneDepth.texture, hullCrossings, shadowAtlas },
        shadows,
      })
      resolve.render(result, tiles)
      const hiding =
        options.writesAllDepths || options.fog ? tiles.filter(({ medium }) => medium.isosurface) : occluders
      if (hiding.length > 0) sceneDepth.drawInto(() => depthWrite.render(result, hiding, sceneDepthStorage(view)))
    }
    return { ...result, fog: options.fog?.render(layout.fogQuality ?? 1, sceneDepth.texture, options.frameIndex) }
  }

  /** Gives back the targets' memory; the next view takes what it needs. */
  shrink(): void {
    for (const { sceneDepth, march } of this.eyes.values()) {
      sceneDepth.shrink()
      march.target.release()
      march.beams.target.release()
    }
    for (const part of [this.rasterTarget, this.sampleCount.target, this.resolve, this.shadows, this.tables])
      part.release()
    this.fog?.release()
  }

  dispose(): void {
    this.shrink()
    for (const { sceneDepth } of this.eyes.values()) sceneDepth.dispose()
    this.programs.dispose()
  }

  private passesOf(eye: number): EyePasses {
    return entryOf(this.eyes, eye, () => ({
      sceneDepth: new SceneDepthPass(this.scene),
      march: new MarchPass(this.scene.getEngine(), this.programs, this.tables),
    }))
  }

  private rasterize({ view, sceneDepth }: MarchedView, layout: TileLayout, tiles: readonly Tile[]): void {
    if (!tiles.some(({ usesHull, medium }) => usesHull || medium.gaussians)) return
    this.rasterTarget.drawInto(layout, () => {
      this.scene.getEngine().clear(TRANSPARENT, true, false, false)
      this.hulls.render(view, tiles, this.rasterTarget.size)
      this.splats.render(view, tiles, sceneDepth)
    })
  }
}
