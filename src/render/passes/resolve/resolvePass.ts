import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import type { Effect } from '@babylonjs/core/Materials/effect.js'
import type { BaseTexture } from '@babylonjs/core/Materials/Textures/baseTexture.js'
import { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import { AtlasTarget } from '../../../gpu/atlasTarget.js'
import { withState } from '../../../gpu/drawState.js'
import type { ProgramSource, Programs } from '../../../gpu/programs.js'
import type { Rect, Size } from '../../../gpu/rect.js'
import { mapping, packRects } from '../../../gpu/rect.js'
import { raysOf, type Tile, type TileResult } from '../../view/tiles.js'
import type { View } from '../../view/view.js'
import resolveShader from './resolve.glsl'
import { resolveUniforms } from './uniforms.js'

/** The share of the last frame that a pixel between rays keeps. Clamping to its rays' colours prevents trails. */
const HISTORY_WEIGHT = 0.85
/** Less is kept where rays are more pixels apart than this, since the clamp would show their lattice. */
const WIDEST_SPACING = 3
/** The media of a view are resolved to at most this many times its pixels, in all. */
const MOST_OVERDRAW = 4
/** A view's targets are freed when it has not used them for this many frames. */
const IDLE_FRAMES = 120

const RESOLVE: ProgramSource = { fragment: [resolveShader] }

interface TargetPair {
  /** The one being written, then the last frame's. */
  readonly targets: AtlasTarget[]
  usedAt: number
}

/** Brings tiles that have fewer rays than pixels to full resolution, with the help of a camera's last frame. */
export class ResolvePass {
  static readonly sources = [RESOLVE]
  private readonly engine: AbstractEngine
  private readonly programs: Programs
  private readonly pairs = new Map<object, TargetPair>()
  private frameIndex = 0
  private current?: { pair: TargetPair; size: Size; rects: Map<Tile, Rect> }

  constructor(engine: AbstractEngine, programs: Programs) {
    this.engine = engine
    this.programs = programs
  }

  get bytes(): number {
    return [...this.pairs.values()].flatMap(({ targets }) => targets).reduce((sum, { bytes }) => sum + bytes, 0)
  }

  /** Finds room for those of a view's tiles that need it. */
  begin(view: View, tiles: readonly Tile[]): void {
    const sparse = view.kind === 'shadow' ? [] : tiles.filter(({ spacing }) => spacing[0] * spacing[1] > 1)
    for (const tile of tiles) if (!sparse.includes(tile)) tile.history.resolved = undefined
    this.current = undefined
    if (sparse.length === 0) return
    // Views that are not cameras keep no history, so they can all share one target.
    const owner = view.kind === 'camera' ? view.owner : this
    const pair = this.pairs.get(owner) ?? {
      targets: [0, 1].map(() => new AtlasTarget(this.engine, ['rgba16', 'r32'])),
      usedAt: 0,
    }
    this.pairs.set(owner, pair)
    pair.usedAt = this.frameIndex
    if (owner !== this) pair.targets.reverse()

    const area = sparse.reduce((sum, { footprint }) => sum + footprint.width * footprint.height, 0)
    for (
      let shrink = Math.max(Math.sqrt(area / (MOST_OVERDRAW * view.width * view.height)), 1);
      !this.current;
      shrink *= 1.25
    ) {
      const { rects, ...size } = packRects(sparse.map(({ footprint }) => raysOf(footprint, [shrink, shrink])))
      if (Math.max(size.width, size.height) > this.engine.getCaps().maxTextureSize) continue
      this.current = { pair, size, rects: new Map(sparse.map((tile, i) => [tile, rects[i]])) }
    }
  }

  /** Gives back the results that are complete, and resolved ones in place of the others. */
  render(view: View, results: readonly TileResult[], sceneDepth: BaseTexture): TileResult[] {
    const { current } = this
    if (!current || !results.some(({ tile }) => current.rects.has(tile))) return [...results]
    const [target, past] = current.pair.targets
    const pastTextures = past.textures
    target.drawInto(current.size, () =>
      withState(this.engine, {}, () => {
        for (const marched of results) {
          const texels = current.rects.get(marched.tile)
          if (!texels) continue
          this.programs.draw(RESOLVE, texels, (effect) => {
            effect.setTexture('sceneDepth', sceneDepth)
            bindResolve(effect, view, marched, texels, pastTextures)
          })
        }
      }),
    )
    const [colors, depths] = target.textures
    return results.map((result) => {
      const texels = current.rects.get(result.tile)
      if (!texels) return result
      const { tile } = result
      if (view.kind === 'camera')
        tile.history.resolved = { colors, texels, step: tile.step, texelFromUnit: texelFromUnit(view, tile, texels) }
      return { tile, colors, depths, texels, cover: tile.footprint }
    })
  }

  endFrame(): void {
    this.frameIndex++
    this.release((pair) => this.frameIndex - pair.usedAt > IDLE_FRAMES)
  }

  release(isUnwanted: (pair: TargetPair) => boolean = () => true): void {
    for (const [owner, pair] of this.pairs) {
      if (!isUnwanted(pair)) continue
      for (const target of pair.targets) target.release()
      this.pairs.delete(owner)
    }
  }
}

function bindResolve(
  effect: Effect,
  view: View,
  { tile, colors, depths }: TileResult,
  texels: Rect,
  [historyColors, historyDepths]: readonly BaseTexture[],
): void {
  const { history, eyeFromUnit, footprint, texels: rays } = tile
  // A target that has been made anew since the last frame no longer holds what the tile left there.
  const last = history.resolved?.colors === historyColors ? history.resolved : undefined
  const { x, y, width, height } = last?.texels ?? texels
  const size = historyColors.getSize()
  view.bind(effect, mapping(texels, footprint), footprint)
  effect.setTexture('marchedColors', colors)
  effect.setTexture('marchedDepths', depths)
  effect.setTexture('historyColors', historyColors)
  effect.setTexture('historyDepths', historyDepths)
  resolveUniforms.bind(effect, {
    rayFromPixel: mapping(tile.cover, { ...rays, x: -0.5, y: -0.5 }),
    firstRayTexel: [rays.x, rays.y],
    lastRay: [rays.width - 1, rays.height - 1],
    historyFromEye: last ? eyeFromUnit.clone().invert().multiply(last.texelFromUnit) : Matrix.IdentityReadOnly,
    historyMin: [x + 0.5, y + 0.5],
    historyMax: [x + width - 0.5, y + height - 0.5],
    historyTexelSize: [1 / size.width, 1 / size.height],
    historyWeight: last ? HISTORY_WEIGHT * Math.min(WIDEST_SPACING / Math.max(...tile.spacing), 1) : 0,
    isStill: history.isStill && last?.step === tile.step && texels.width === footprint.width,
    reprojectionShare: tile.medium.isosurface ? 0 : 0.3,
  })
}

function texelFromUnit(view: View, { eyeFromUnit, footprint }: Tile, texels: Rect): Matrix {
  const texelFromClip = Matrix.Scaling(texels.width / 2, texels.height / 2, 1)
  texelFromClip.setTranslationFromFloats(texels.x + texels.width / 2, texels.y + texels.height / 2, 0)
  return eyeFromUnit.multiply(view.cropTo(footprint)).multiply(texelFromClip)
}
