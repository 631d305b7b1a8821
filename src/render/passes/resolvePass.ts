import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import type { Effect } from '@babylonjs/core/Materials/effect.js'
import type { BaseTexture } from '@babylonjs/core/Materials/Textures/baseTexture.js'
import { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import { AtlasTarget, type Size } from '../../gpu/atlasTarget.js'
import { withState } from '../../gpu/drawState.js'
import type { Programs } from '../../gpu/programs.js'
import type { Rect } from '../view/footprint.js'
import { mapping, pack, raysOf, type Tile, type TileResult } from '../view/tiles.js'
import type { View } from '../view/view.js'

/** The share of the last frame that a pixel between rays keeps. Clamping to its rays' colours prevents trails. */
const KEPT = 0.85
/** Less is kept where rays are more pixels apart than this, since the clamp would show their lattice. */
const WIDEST_KEPT = 3
/** The media of a view are resolved to at most this many times its pixels, in all. */
const MOST_OVERDRAW = 4
/** A history that has not been used for this many frames is freed. */
const IDLE_FRAMES = 120

interface History {
  /** The one being written, then the last frame's. */
  readonly targets: AtlasTarget[]
  usedAt: number
}

/** Brings tiles that have fewer rays than pixels to full resolution, with the help of a camera's last frame. */
export class ResolvePass {
  private readonly engine: AbstractEngine
  private readonly programs: Programs
  private readonly histories = new Map<object, History>()
  private frame = 0
  private current?: { history: History; size: Size; rects: Map<Tile, Rect> }

  constructor(engine: AbstractEngine, programs: Programs) {
    this.engine = engine
    this.programs = programs
    programs.add('resolve', { fragment: ['profile', 'camera', 'resolve'] })
  }

  get bytes(): number {
    return [...this.histories.values()].flatMap(({ targets }) => targets).reduce((sum, { bytes }) => sum + bytes, 0)
  }

  /** Finds room for those of a view's tiles that need it. */
  begin(view: View, tiles: readonly Tile[]): void {
    const sparse = view.kind === 'shadow' ? [] : tiles.filter(({ spacing }) => spacing[0] * spacing[1] > 1)
    for (const tile of tiles) if (!sparse.includes(tile)) tile.history.resolved = undefined
    this.current = undefined
    if (sparse.length === 0) return
    // Views that are not cameras keep no history, so they can all share one target.
    const owner = view.kind === 'camera' ? view.owner : this
    const history = this.histories.get(owner) ?? {
      targets: [0, 1].map(() => new AtlasTarget(this.engine, ['rgba16', 'r32'])),
      usedAt: 0,
    }
    this.histories.set(owner, history)
    history.usedAt = this.frame
    if (owner !== this) history.targets.reverse()

    const area = sparse.reduce((sum, { footprint }) => sum + footprint.width * footprint.height, 0)
    for (
      let shrink = Math.max(Math.sqrt(area / (MOST_OVERDRAW * view.width * view.height)), 1);
      !this.current;
      shrink *= 1.25
    ) {
      const { rects, ...size } = pack(sparse.map(({ footprint }) => raysOf(footprint, [shrink, shrink])))
      if (Math.max(size.width, size.height) > this.engine.getCaps().maxTextureSize) continue
      this.current = { history, size, rects: new Map(sparse.map((tile, i) => [tile, rects[i]])) }
    }
  }

  /** Gives back the results that are complete, and resolved ones in place of the others. */
  render(view: View, results: readonly TileResult[], sceneDepth: BaseTexture): TileResult[] {
    const { current } = this
    if (!current || !results.some(({ tile }) => current.rects.has(tile))) return [...results]
    const [target, past] = current.history.targets
    const pastTextures = past.textures
    target.drawInto(current.size, () =>
      withState(this.engine, {}, () => {
        for (const marched of results) {
          const texels = current.rects.get(marched.tile)
          if (!texels) continue
          this.programs.draw('resolve', texels, (effect) => {
            effect.setTexture('sceneDepth', sceneDepth)
            bindRays(effect, view, marched, texels)
            bindHistory(effect, marched.tile, texels, pastTextures)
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
    this.frame++
    this.release((history) => this.frame - history.usedAt > IDLE_FRAMES)
  }

  release(isUnwanted: (history: History) => boolean = () => true): void {
    for (const [owner, history] of this.histories) {
      if (!isUnwanted(history)) continue
      for (const target of history.targets) target.release()
      this.histories.delete(owner)
    }
  }
}

function bindRays(effect: Effect, view: View, { tile, colors, depths }: TileResult, texels: Rect): void {
  const { x, y, width, height } = tile.texels
  view.bind(effect, mapping(texels, tile.footprint), tile.footprint)
  effect.setTexture('marchedColors', colors)
  effect.setTexture('marchedDepths', depths)
  effect.setFloat4('rayFromPixel', ...mapping(tile.cover, { x: -0.5, y: -0.5, width, height }))
  effect.setFloat4('rayTexels', x, y, width - 1, height - 1)
}

/** Binds what the tile left in the last frame, unless that target has been made anew since. */
function bindHistory(effect: Effect, tile: Tile, texels: Rect, [colors, depths]: readonly BaseTexture[]): void {
  const { history, eyeFromUnit, footprint, step, medium } = tile
  const last = history.resolved?.colors === colors ? history.resolved : undefined
  const size = colors.getSize()
  effect.setTexture('historyColors', colors)
  effect.setTexture('historyDepths', depths)
  effect.setFloat2('historyTexelSize', 1 / size.width, 1 / size.height)
  const isStill = last && history.isStill && last.step === step && texels.width === footprint.width
  const kept = KEPT * Math.min(WIDEST_KEPT / Math.max(...tile.spacing), 1)
  effect.setFloat3('memory', last ? kept : 0, Number(Boolean(isStill)), medium.isosurface ? 0 : 0.3)
  const { x, y, width, height } = last?.texels ?? texels
  effect.setFloat4('historyTexels', x + 0.5, y + 0.5, x + width - 0.5, y + height - 0.5)
  effect.setMatrix(
    'historyFromEye',
    last ? eyeFromUnit.clone().invert().multiply(last.texelFromUnit) : Matrix.IdentityReadOnly,
  )
}

function texelFromUnit(view: View, { eyeFromUnit, footprint }: Tile, texels: Rect): Matrix {
  const texelFromClip = Matrix.Scaling(texels.width / 2, texels.height / 2, 1)
  texelFromClip.setTranslationFromFloats(texels.x + texels.width / 2, texels.y + texels.height / 2, 0)
  return eyeFromUnit.multiply(view.cropTo(footprint)).multiply(texelFromClip)
}
