import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import { Constants } from '@babylonjs/core/Engines/constants.js'
import type { RenderTargetWrapper } from '@babylonjs/core/Engines/renderTargetWrapper.js'
import { BaseTexture } from '@babylonjs/core/Materials/Textures/baseTexture.js'
import type { IObserver } from '@babylonjs/core/Misc/observable.js'
import type { ProceduralMaterialValues } from '../../core/material/fields.js'
import {
  CLIPMAP_LEVELS,
  CLIPMAP_SIDE,
  type ClipmapLevel,
  type ClipmapPlan,
  ClipmapWindow,
  REACH,
  type Slab,
} from '../../core/material/noiseClipmap.js'
import { octaveSeed, octaveWeights } from '../../core/noise.js'
import type { Vec3 } from '../../core/schema.js'
import { add, scaled } from '../../core/vector.js'
import { drawInto, withState } from '../../gpu/drawState.js'
import { type ProgramSource, Programs } from '../../gpu/programs.js'
import { TriangleBuffers } from '../../gpu/triangleBuffers.js'
import type { UniformTarget } from '../../gpu/uniformBlock.js'
import fillShader from './noiseCacheFill.glsl'
import fillVertexShader from './noiseCacheFill.vertex.glsl'
import { CACHE_LEVEL_SIDE, cacheFillUniforms, noiseCacheUniforms } from './uniforms.js'

const FILL: ProgramSource = { vertex: fillVertexShader, fragment: [fillShader] }
/** A pixel this many features wide starts to filter an octave: see `bandLimit` in turbulence.glsl. */
const UNFILTERED_SIZE = 0.25

type Noise = Pick<ProceduralMaterialValues, 'octaves' | 'frequencyFactor' | 'amplitudeFactor' | 'seed'>
type HeldPlan = ClipmapPlan & { readonly key: string; readonly noise: Noise }
type PerLevel = [number, number, number, number]

/** The memory that a cache takes once it is filled. */
export function bytesOfCache(plan: ClipmapPlan): number {
  return plan.channels * (plan.isHalf ? 2 : 1) * 2 * CACHE_LEVEL_SIDE * heightOf(plan)
}

const heightOf = ({ levels }: ClipmapPlan): number => Math.ceil(levels.length / 2) * CACHE_LEVEL_SIDE
const zeroOf = ({ isHalf }: ClipmapPlan): number => (isHalf ? 0 : 0.5)

/**
 * A clipmap of one noise on the GPU, which fills it. The levels' horizontal slices lie side by side in a 2D texture, so
 * that a slab along any axis is one draw; a 3D texture would take a render pass for each slice.
 */
export class NoiseCache {
  private readonly engine: AbstractEngine
  private readonly programs: Programs
  private readonly slices: TriangleBuffers
  private readonly observers: IObserver[]
  private atlas?: { readonly target: RenderTargetWrapper; readonly texture: BaseTexture }
  private plan?: HeldPlan
  private windows: ClipmapWindow[] = []
  private readonly uniforms = new Float32Array(4 * noiseCacheUniforms.vectorCount)

  constructor(engine: AbstractEngine) {
    this.engine = engine
    this.programs = new Programs(engine)
    const corners = [0, 0, 1, 0, 0, 1, 0, 1, 1, 0, 1, 1]
    const position = Float32Array.from({ length: 18 * CLIPMAP_SIDE }, (_, i) =>
      i % 3 === 2 ? Math.floor(i / 18) : corners[2 * (Math.floor(i / 3) % 6) + (i % 3)],
    )
    this.slices = new TriangleBuffers(engine, { position: [position, 3] })
    // Babylon would restore the atlas empty, even one that was made while the context was lost.
    this.observers = [engine.onContextLostObservable, engine.onContextRestoredObservable].map((event) =>
      event.add(() => this.release()),
    )
  }

  get bytes(): number {
    return this.atlas && this.plan ? bytesOfCache(this.plan) : 0
  }

  /** Starts compiling its shader, and says whether that is done. */
  isReady(): boolean {
    this.programs.requireCompilable()
    return this.programs.compile([FILL])
  }

  /** Empties it, unless it holds this noise in these levels already. */
  hold({ octaves, frequencyFactor, amplitudeFactor, seed }: Noise, plan: ClipmapPlan): void {
    const noise = { octaves, frequencyFactor, amplitudeFactor, seed }
    const key = JSON.stringify([noise, plan])
    if (key === this.plan?.key) return
    if (
      this.plan?.channels !== plan.channels ||
      this.plan.isHalf !== plan.isHalf ||
      heightOf(this.plan) !== heightOf(plan)
    )
      this.release()
    this.plan = { ...plan, key, noise }
    this.windows = []
    this.uniforms.fill(0)
  }

  /**
   * Centres each level `lead` times its reach from `point`, in features of the first octave, and fills about
   * `allowance` of the missing texels, the coarsest first. Levels of more than `mostOctaves` are not read. Returns what
   * is left of the allowance.
   */
  follow(point: Vec3, lead: Vec3, allowance: number, mostOctaves: number): number {
    const { plan } = this
    if (!plan || !this.programs.compile([FILL])) return allowance
    const { noise, levels } = plan
    const slabs: [index: number, slab: Slab][] = []
    const centers = levels.map(({ density }) => add(point, lead, REACH / density))
    let left = allowance
    const reaches = levels.map(({ density, octaves }, index) => {
      if (octaves > mostOctaves) return 0
      this.windows[index] ??= new ClipmapWindow()
      const window = this.windows[index]
      window.follow(scaled(centers[index], density))
      while (left > 0) {
        const slab = window.takeSlab()
        if (!slab) break
        slabs.push([index, slab])
        left -= (slab.to - slab.from) * CLIPMAP_SIDE ** 2
      }
      return window.reach / density
    })
    if (slabs.length > 0) {
      drawInto(this.engine, this.reserve(plan), () =>
        withState(this.engine, {}, () => {
          for (const [index, slab] of slabs) this.fill(plan, index, slab)
        }),
      )
    }
    const weights = octaveWeights(noise.octaves, noise.amplitudeFactor)
    const each = (of: (level: ClipmapLevel, index: number) => number): PerLevel =>
      Array.from({ length: CLIPMAP_LEVELS }, (_, index) => (levels[index] ? of(levels[index], index) : 0)) as PerLevel
    this.uniforms.set(
      noiseCacheUniforms.pack({
        zero: zeroOf(plan),
        height: heightOf(plan),
        centersX: each((_, index) => centers[index][0]),
        centersY: each((_, index) => centers[index][1]),
        centersZ: each((_, index) => centers[index][2]),
        fewestOctaves: levels[0].octaves,
        reaches: each((_, index) => reaches[index]),
        widestPixels: each(({ octaves }) => UNFILTERED_SIZE / noise.frequencyFactor ** (octaves - 1)),
        densities: each(({ density }) => density),
        valueRanges: each(({ valueRange }) => valueRange),
        gradientRanges: each(({ gradientRange }) => gradientRange),
        nextScales: each(({ octaves }) => noise.frequencyFactor ** octaves),
        nextWeights: each(({ octaves }) => weights[octaves]),
        squaredWeights: each(({ octaves }) => Math.hypot(...weights.slice(0, octaves)) ** 2),
      }),
    )
    return left
  }

  /** Sets the uniforms and the texture of noiseCache.glsl, and says whether it had anything to set them to. */
  bind(target: UniformTarget): boolean {
    if (!this.atlas) return false
    noiseCacheUniforms.bindPacked(target, this.uniforms)
    target.setTexture('noiseAtlas', this.atlas.texture)
    return true
  }

  /** Gives back the memory. The cache stays usable. */
  release(): void {
    this.atlas?.target.dispose()
    this.atlas = undefined
    this.windows = []
  }

  dispose(): void {
    this.release()
    for (const observer of this.observers) observer.remove()
    this.slices.dispose()
    this.programs.dispose()
  }

  private reserve(plan: ClipmapPlan): RenderTargetWrapper {
    if (!this.atlas) {
      const size = { width: 2 * CACHE_LEVEL_SIDE, height: heightOf(plan) }
      const target = this.engine.createRenderTargetTexture(size, {
        type: plan.isHalf ? Constants.TEXTURETYPE_HALF_FLOAT : Constants.TEXTURETYPE_UNSIGNED_BYTE,
        format: plan.channels === 1 ? Constants.TEXTUREFORMAT_R : Constants.TEXTUREFORMAT_RGBA,
        label: 'mesoscape noise cache',
        generateDepthBuffer: false,
        samplingMode: Constants.TEXTURE_BILINEAR_SAMPLINGMODE,
      })
      const texture = Object.assign(new BaseTexture(this.engine, target.texture), { anisotropicFilteringLevel: 1 })
      this.atlas = { target, texture }
    }
    return this.atlas.target
  }

  private fill(plan: HeldPlan, index: number, { axis, from, to }: Slab): void {
    const [{ noise }, level] = [plan, plan.levels[index]]
    const { start } = this.windows[index]
    const addressOf = (texel: number): number => texel - CLIPMAP_SIDE * Math.floor(texel / CLIPMAP_SIDE)
    const [x, y] = [index % 2, index >> 1].map((part) => part * CACHE_LEVEL_SIDE)
    const spans = [[addressOf(from), addressOf(from) + to - from]]
    // A slice's first row and column are repeated after its last, for the sampler to interpolate across the wrap.
    if (addressOf(from) === 0 && axis !== 1) spans.push([CLIPMAP_SIDE, CLIPMAP_SIDE + 1])
    for (const [first, end] of spans) {
      const values = {
        ...level,
        ...noise,
        octaves: level.octaves,
        seed: octaveSeed(noise.seed, 0),
        firstWeight: octaveWeights(noise.octaves, noise.amplitudeFactor)[0],
        zero: zeroOf(plan),
        start,
        startAddress: start.map(addressOf) as Vec3,
        firstAddress: [0, 0, 0].with(axis, first) as Vec3,
        endAddress: [1, 1, 1].map((_, i) => (i === axis ? end : CLIPMAP_SIDE + 1)) as Vec3,
      }
      const rect = { x, y, width: CACHE_LEVEL_SIDE, height: CACHE_LEVEL_SIDE }
      this.programs.draw(FILL, rect, (effect) => cacheFillUniforms.bind(effect, values), this.slices)
    }
  }
}
