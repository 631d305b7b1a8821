import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import type { Effect } from '@babylonjs/core/Materials/effect.js'
import { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import { entryOf, groupBy } from '../../../core/collections.js'
import { AtlasTarget } from '../../../gpu/atlasTarget.js'
import { withState } from '../../../gpu/drawState.js'
import { put2, put4, putMapping, putRect } from '../../../gpu/instanceTable.js'
import type { ProgramSource, Programs } from '../../../gpu/programs.js'
import type { Rect } from '../../../gpu/rect.js'
import type { TableTextures } from '../../../gpu/tableTextures.js'
import { bindTextures } from '../../../gpu/textures.js'
import type { MarchedView, Tile, TileLayout, TileTextures } from '../../view/tiles.js'
import { isAccumulated } from '../../view/tiles.js'
import type { View } from '../../view/view.js'
import accumulateShader from './accumulate.glsl'
import fragmentShader from './resolve.glsl'
import vertexShader from './resolve.vertex.glsl'
import { resolveTable, resolveUniforms } from './uniforms.js'

/** The share of the last frame that a pixel between rays keeps. Clamping to its rays' colours prevents trails. */
const HISTORY_WEIGHT = 0.85
/** Less is kept where rays are more pixels apart than this, since the clamp would show their lattice. */
const WIDEST_SPACING = 3
const SUPERSAMPLED_FRAMES = 1
/** A view's targets are freed when it has not used them for this many frames. */
const IDLE_FRAMES = 120

const RESOLVE: ProgramSource = { vertex: vertexShader, fragment: [fragmentShader] }
const ACCUMULATE: ProgramSource = { vertex: vertexShader, fragment: [accumulateShader] }
const lastClipFromEye = /* @__PURE__ */ new Matrix()

interface TargetPair {
  /** The one being written, then the last frame's. */
  readonly targets: AtlasTarget[]
  usedAt: number
}

/** Blends tiles with a camera's last frame, and brings those that have fewer rays than pixels to full resolution. */
export class ResolvePass {
  static readonly sources = [RESOLVE, ACCUMULATE]
  private readonly engine: AbstractEngine
  private readonly programs: Programs
  private readonly tables: TableTextures
  private readonly pairs = new Map<object, TargetPair>()
  private frameIndex = 0
  private current?: TargetPair

  constructor(engine: AbstractEngine, programs: Programs, tables: TableTextures) {
    this.engine = engine
    this.programs = programs
    this.tables = tables
  }

  get bytes(): number {
    return [...this.pairs.values()].flatMap(({ targets }) => targets).reduce((sum, { bytes }) => sum + bytes, 0)
  }

  /** Makes room for a view's tiles, and gives the textures that they will be in, if any need resolving. */
  begin(view: View, { tiles, resolvedSize }: TileLayout): TileTextures | undefined {
    for (const { resolved, history } of tiles) {
      if (view.kind === 'camera') history.markShown()
      if (!resolved) history.resolved = undefined
    }
    if (resolvedSize.width === 0) return undefined
    // Views that are not cameras keep no history, so they can all share one target.
    const owner = view.kind === 'camera' ? view.owner : this
    const targets = (): AtlasTarget[] => [0, 1].map(() => new AtlasTarget(this.engine, ['rgba16', 'r32']))
    this.current = entryOf(this.pairs, owner, () => ({ targets: targets(), usedAt: 0 }))
    this.current.usedAt = this.frameIndex
    if (owner !== this) this.current.targets.reverse()
    this.current.targets[0].reserve(resolvedSize)
    // While it holds nothing, the other can grow as well, so that blending starts without a stall.
    if (owner !== this && !tiles.some(({ history }) => history.resolved)) this.current.targets[1].reserve(resolvedSize)
    const [colors, depths] = this.current.targets[0].textures
    return { colors, depths }
  }

  /** Resolves those of the view's tiles that have a place for it: in one draw the sparse ones, and in another the rest. */
  render({ view, marched, resolved, sceneDepth }: MarchedView, tiles: readonly Tile[]): void {
    const groups = groupBy(
      tiles.filter((tile) => tile.resolved),
      (tile) => (isAccumulated(tile) ? ACCUMULATE : RESOLVE),
    )
    const placed = [...groups.values()].flat()
    if (!this.current || placed.length === 0) return
    const [target, past] = this.current.targets
    const [historyColors, historyDepths] = past.textures
    const table = this.tables.upload(resolveTable, placed, (floats, at, tile) => {
      writeRays(floats, at, tile)
      writeHistory(floats, at, tile, historyColors)
    })
    const textures = {
      ...{ sceneDepth, historyColors, historyDepths },
      marchedColors: marched.colors,
      marchedDepths: marched.depths,
      [resolveTable.name]: table,
    }
    const bind = (effect: Effect): void => {
      view.bind(effect)
      bindTextures(effect, textures)
      resolveUniforms.bind(effect, {
        historyTexelSize: [1 / past.size.width, 1 / past.size.height],
        viewSize: [view.width, view.height],
      })
    }
    target.drawInto(target.size, () => {
      let first = 0
      for (const [program, { length: count }] of groups) {
        withState(this.engine, {}, () => this.programs.drawQuads(program, target.size, { first, count }, bind))
        first += count
      }
    })
    if (view.kind !== 'camera') return
    for (const tile of placed) {
      const { history } = tile
      history.resolved = { colors: resolved.colors, tile, view, frames: history.frames }
    }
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

function writeRays(floats: Float32Array, at: number, tile: Tile): void {
  const { offsets } = resolveTable
  const { footprint, texels: rays } = tile
  const rect = tile.resolved as Rect
  putRect(floats, at + offsets.rect, rect)
  put2(floats, at + offsets.pixelOffset, footprint.x - rect.x, footprint.y - rect.y)
  put2(floats, at + offsets.depths, footprint.nearest, footprint.farthest)
  putMapping(floats, at + offsets.rayFromPixel, tile.cover, {
    x: -0.5,
    y: -0.5,
    width: rays.width,
    height: rays.height,
  })
  put2(floats, at + offsets.firstRayTexel, rays.x, rays.y)
  put2(floats, at + offsets.lastRay, rays.width - 1, rays.height - 1)
  floats[at + offsets.reprojectionShare] = tile.medium.isosurface ? 0 : 0.3
}

function historyWeightOf(tile: Tile): number {
  const { history, spacing } = tile
  if (!isAccumulated(tile)) return HISTORY_WEIGHT * Math.min(WIDEST_SPACING / Math.max(spacing[0], spacing[1]), 1)
  // Each frame's resampling blurs the history, so with more rays it is kept for fewer.
  const frames = tile.rayCount > 1 ? Math.min(history.frames, SUPERSAMPLED_FRAMES) : history.frames
  return frames / (frames + 1)
}

function writeHistory(floats: Float32Array, at: number, tile: Tile, historyColors: object): void {
  const { offsets } = resolveTable
  const { history } = tile
  // A target that has been made anew since the last frame no longer holds what the tile left there.
  const last = history.resolved?.colors === historyColors ? history.resolved : undefined
  const isStill = history.isStill && !(history.isStirred && isAccumulated(tile))
  floats[at + offsets.isStill] = Number(isStill && last?.tile.step === tile.step)
  floats[at + offsets.historyWeight] = last ? historyWeightOf(tile) : 0
  floats[at + offsets.tolerance] = history.blending.tolerance
  if (!last) {
    put4(floats, at + offsets.historyW, 0, 0, 0, 0)
    return
  }
  const { view, tile: then } = last
  const { x, y, width, height } = then.resolved as Rect
  const { m } = tile.eyeFromUnit
    .invertToRef(lastClipFromEye)
    .multiplyToRef(then.eyeFromUnit, lastClipFromEye)
    .multiplyToRef(view.clipFromEye, lastClipFromEye)
  for (let part = 0; part < 4; part++) {
    const w = m[4 * part + 3]
    floats[at + offsets.historyX + part] = ((m[4 * part] + w) * view.width) / 2 + (x - then.footprint.x) * w
    floats[at + offsets.historyY + part] = ((m[4 * part + 1] + w) * view.height) / 2 + (y - then.footprint.y) * w
    floats[at + offsets.historyW + part] = w
  }
  put2(floats, at + offsets.historyOffset, then.footprint.x - x, then.footprint.y - y)
  put2(floats, at + offsets.historyMin, x + 0.5, y + 0.5)
  put2(floats, at + offsets.historyMax, x + width - 0.5, y + height - 0.5)
}
