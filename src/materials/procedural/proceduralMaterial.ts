import { Constants } from '@babylonjs/core/Engines/constants.js'
import type { Texture } from '@babylonjs/core/Materials/Textures/texture.js'
import { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { type Clock, Flow, type Phase } from '../../core/flow.js'
import type { Image } from '../../core/image.js'
import { COLOR_TABLE_BLURS, COLOR_TABLE_WIDTH, createColorTable } from '../../core/material/colormap.js'
import {
  checkMaterial,
  type ProceduralMaterialValues,
  showsImage,
  textureMatrixOf,
} from '../../core/material/fields.js'
import { createSpriteSheet, spriteMeansOf } from '../../core/material/particles.js'
import { createPalette, PALETTE_WIDTH, type Spectrum } from '../../core/material/spectrum.js'
import { type PhotoSummary, type Tiling, tilingOf } from '../../core/material/tiling.js'
import type { Vec3 } from '../../core/schema.js'
import { type DetailBudget, termsWithin } from '../../gpu/detailBudget.js'
import { bytesOf, createList, createPicture, createTable } from '../../gpu/textures.js'
import type { UniformTarget } from '../../gpu/uniformBlock.js'
import type { NoiseCache } from './noiseCache.js'
import {
  createTermTable,
  definesOf,
  particleUniformsOf,
  patternUniformsOf,
  spectrumUniformsOf,
  TERM_TABLE_SIZE,
} from './shaderInputs.js'
import { noiseCacheUniforms, particleUniforms, proceduralUniforms, spectrumUniforms } from './uniforms.js'

const NO_CACHE = new Float32Array(4 * noiseCacheUniforms.vectorCount)

/** The octaves that fit a share of the budget. Where later octaves are the coarser ones, none can be spared. */
export function octavesWithin({ octaves, frequencyFactor }: ProceduralMaterialValues, share: number): number {
  return frequencyFactor < 1 ? octaves : termsWithin(octaves, share)
}

/** The pixels of a material's `image`, with their summary if they are tiled. */
export type LoadedImage = Image & { readonly summary?: PhotoSummary }

/** A procedural material on the GPU, which any number of Babylon materials and hypertextures can show. */
export class ProceduralMaterial {
  readonly clock: Clock
  /** Without one, it keeps all its detail. */
  readonly budget?: DetailBudget
  /** By seed. */
  readonly noiseCaches = new Map<number, NoiseCache>()
  /** Each is called when the values have been set. */
  readonly listeners = new Set<() => void>()
  values!: ProceduralMaterialValues
  image?: LoadedImage
  defines: Readonly<Record<string, boolean>> = {}
  textureFromModel = Matrix.Identity()
  isTranslucent = false

  private readonly scene: Scene
  private readonly flow: Flow
  private uniforms!: {
    readonly pattern: ReturnType<typeof patternUniformsOf>
    readonly tiling: Tiling
    readonly spectrum?: ReturnType<typeof spectrumUniformsOf>
    readonly particles?: Float32Array
  }
  private table?: { source: unknown; texture: Texture; brightest: number; hasAlpha: boolean }
  private terms?: { source: string; texture: Texture }
  private sprites?: { source: string; texture: Texture; means: number[][] }

  constructor(scene: Scene, clock: Clock, budget?: DetailBudget) {
    this.scene = scene
    this.clock = clock
    this.budget = budget
    this.flow = new Flow(clock)
  }

  get phase(): Phase {
    return this.flow.phase
  }

  /** Whether its shader can read a `NoiseCache`: it must have one smooth noise that keeps its shape. */
  get isCacheable(): boolean {
    const { PROCEDURAL_SOLID, PROCEDURAL_CELLS, PROCEDURAL_MOVING, PROCEDURAL_TRIPLE, PROCEDURAL_UV } = this.defines
    return PROCEDURAL_SOLID && !(PROCEDURAL_CELLS || PROCEDURAL_MOVING || PROCEDURAL_TRIPLE || PROCEDURAL_UV)
  }

  /** The evaluations of noise that a pixel takes at full detail, in one projection. */
  get samplesPerPixel(): number {
    const { defines, values } = this
    if (defines.PROCEDURAL_TILED) return 0
    if (defines.PROCEDURAL_FITTED) return values.spectrum?.noises.length ?? 0
    return values.octaves * (defines.PROCEDURAL_TRIPLE ? 3 : defines.PROCEDURAL_IMAGE ? 2 : 1)
  }

  octavesWithin(share: number): number {
    return octavesWithin(this.values, share)
  }

  set(values: Readonly<ProceduralMaterialValues>, image?: LoadedImage): void {
    checkMaterial(values)
    this.values = { ...values }
    this.image = image
    this.flow.setRates(values)
    this.defines = definesOf(values, values.speed !== 0 || this.flow.phase.time !== 0)
    this.textureFromModel = Matrix.FromArray(textureMatrixOf(values))
    const { brightest, hasAlpha } = this.updateTable()
    const spriteMeans = this.updateSprites()
    const surface: Vec3 = this.defines.PROCEDURAL_FINISHES
      ? [1, 1, brightest]
      : [values.roughness, values.metallic, values.emission]
    const spectrum = (values.pattern === 'fitted' && values.spectrum) || undefined
    this.updateTerms(spectrum)
    const aspect = image ? image.width / image.height : 1
    this.uniforms = {
      pattern: patternUniformsOf(values, surface, aspect),
      tiling: tilingOf(values, aspect, image?.width ?? 1, image?.summary),
      spectrum: spectrum && spectrumUniformsOf(spectrum),
      particles: this.sprites && particleUniforms.pack(particleUniformsOf(values.particles, spriteMeans)).slice(),
    }
    this.isTranslucent = hasAlpha
    for (const listener of this.listeners) listener()
  }

  /** Sets the uniforms and textures of finish.glsl, for a share of the budget. */
  bind(target: UniformTarget, share = 1): void {
    const { pattern, tiling, spectrum, particles } = this.uniforms
    proceduralUniforms.bind(target, { own: { ...pattern, ...this.phase, octaves: this.octavesWithin(share) }, tiling })
    if (spectrum) spectrumUniforms.bind(target, spectrum(share))
    if (particles) particleUniforms.bindPacked(target, particles)
    if (this.table) target.setTexture('proceduralTable', this.table.texture)
    if (this.terms) target.setTexture('fittedTerms', this.terms.texture)
    if (this.sprites) target.setTexture('spriteSheet', this.sprites.texture)
  }

  /** Sets those of noiseCache.glsl. */
  bindCache(target: UniformTarget, seed: number): void {
    if (!this.budget?.isUnlimited && this.noiseCaches.get(seed)?.bind(target)) return
    noiseCacheUniforms.bindPacked(target, NO_CACHE)
    // WebGPU wants a texture even where none is read.
    if (this.table) target.setTexture('noiseAtlas', this.table.texture)
  }

  get bytes(): number {
    const own = bytesOf(this.table?.texture, this.terms?.texture, this.sprites?.texture)
    return [...this.noiseCaches.values()].reduce((sum, { bytes }) => sum + bytes, own)
  }

  dispose(): void {
    this.table?.texture.dispose()
    this.sprites?.texture.dispose()
    this.terms?.texture.dispose()
    this.table = this.terms = this.sprites = undefined
  }

  private updateTable(): NonNullable<ProceduralMaterial['table']> {
    const { scene, values, image } = this
    const { pattern, spectrum, colormap, roughness, metallic, emission } = values
    const finish = this.defines.PROCEDURAL_FINISHES && [roughness, metallic, emission]
    const source = showsImage(values)
      ? image
      : JSON.stringify(pattern === 'fitted' ? [spectrum?.palette, spectrum?.tints] : [colormap, finish])
    if (this.table && this.table.source === source) return this.table
    this.table?.texture.dispose()
    if (showsImage(values) && image) {
      this.table = {
        source,
        texture: createPicture(scene, image),
        brightest: 1,
        hasAlpha: image.data.some((byte, i) => i % 4 === 3 && byte < 255),
      }
    } else if (pattern === 'fitted' && spectrum) {
      this.table = {
        source,
        texture: createTable(scene, createPalette(spectrum), [PALETTE_WIDTH, 3]),
        brightest: 1,
        hasAlpha: false,
      }
    } else {
      const { texels, brightest } = createColorTable(values)
      const texture = createTable(scene, texels, [COLOR_TABLE_WIDTH, 2 * COLOR_TABLE_BLURS])
      texture.wrapU = Constants.TEXTURE_WRAP_ADDRESSMODE
      this.table = { source, texture, brightest, hasAlpha: colormap.some(({ alpha = 1 }) => alpha < 1) }
    }
    return this.table
  }

  private updateTerms(spectrum?: Spectrum): void {
    const source = JSON.stringify(spectrum)
    if (this.terms?.source === source) return
    this.terms?.texture.dispose()
    this.terms = spectrum && { source, texture: createList(this.scene, createTermTable(spectrum), TERM_TABLE_SIZE) }
  }

  private updateSprites(): number[][] {
    const { particles } = this.values
    const source = JSON.stringify(particles.map(({ sprites }) => sprites))
    if (this.sprites?.source === source) return this.sprites.means
    this.sprites?.texture.dispose()
    const sheet = particles.length > 0 ? createSpriteSheet(particles) : undefined
    this.sprites = sheet && {
      source,
      texture: createPicture(this.scene, sheet),
      means: spriteMeansOf(particles, sheet),
    }
    return this.sprites?.means ?? []
  }
}
