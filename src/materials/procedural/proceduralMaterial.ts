import { Constants } from '@babylonjs/core/Engines/constants.js'
import type { Texture } from '@babylonjs/core/Materials/Textures/texture.js'
import { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { type Clock, Flow } from '../../core/flow.js'
import type { Image } from '../../core/image.js'
import { COLOR_TABLE_BLURS, COLOR_TABLE_WIDTH, createColorTable } from '../../core/material/colormap.js'
import { checkMaterial, type ProceduralMaterialValues, textureMatrixOf } from '../../core/material/fields.js'
import { createSpriteSheet, spriteMeansOf } from '../../core/material/particles.js'
import { createPalette, PALETTE_WIDTH } from '../../core/material/spectrum.js'
import type { Vec3 } from '../../core/schema.js'
import { bytesOf, createPicture, createTable } from '../../gpu/textures.js'
import type { UniformTarget } from '../../gpu/uniformBlock.js'
import { definesOf, particleUniformsOf, patternUniformsOf, spectrumUniformsOf } from './shaderInputs.js'
import { particleUniforms, proceduralUniforms, spectrumUniforms } from './uniforms.js'

/** A procedural material on the GPU, which any number of Babylon materials and hypertextures can show. */
export class ProceduralMaterial {
  readonly clock: Clock
  /** Each is called when the values have been set. */
  readonly listeners = new Set<() => void>()
  values!: ProceduralMaterialValues
  /** The pixels of the `image` field. */
  image?: Image
  defines: Readonly<Record<string, boolean>> = {}
  textureFromModel = Matrix.Identity()
  isTranslucent = false

  private readonly scene: Scene
  private readonly flow: Flow
  private uniforms!: {
    readonly pattern: ReturnType<typeof patternUniformsOf>
    readonly spectrum?: Float32Array
    readonly particles?: Float32Array
  }
  private table?: { source: unknown; texture: Texture; brightest: number; hasAlpha: boolean }
  private sprites?: { source: string; texture: Texture; means: number[][] }

  constructor(scene: Scene, clock: Clock) {
    this.scene = scene
    this.clock = clock
    this.flow = new Flow(clock)
  }

  set(values: Readonly<ProceduralMaterialValues>, image?: Image): void {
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
    this.uniforms = {
      pattern: patternUniformsOf(values, surface, image ? image.width / image.height : 1),
      spectrum: spectrum && spectrumUniforms.pack(spectrumUniformsOf(spectrum)).slice(),
      particles: this.sprites && particleUniforms.pack(particleUniformsOf(values.particles, spriteMeans)).slice(),
    }
    this.isTranslucent = hasAlpha
    for (const listener of this.listeners) listener()
  }

  /** Sets the uniforms and textures of finish.glsl. */
  bind(target: UniformTarget): void {
    const { pattern, spectrum, particles } = this.uniforms
    proceduralUniforms.bind(target, { ...pattern, ...this.flow.phase })
    if (spectrum) spectrumUniforms.bindPacked(target, spectrum)
    if (particles) particleUniforms.bindPacked(target, particles)
    if (this.table) target.setTexture('proceduralTable', this.table.texture)
    if (this.sprites) target.setTexture('spriteSheet', this.sprites.texture)
  }

  get bytes(): number {
    return bytesOf(this.table?.texture, this.sprites?.texture)
  }

  dispose(): void {
    this.table?.texture.dispose()
    this.sprites?.texture.dispose()
    this.table = this.sprites = undefined
  }

  private updateTable(): NonNullable<ProceduralMaterial['table']> {
    const { scene, values, image } = this
    const { pattern, spectrum, colormap, roughness, metallic, emission } = values
    const finish = this.defines.PROCEDURAL_FINISHES && [roughness, metallic, emission]
    const source =
      pattern === 'image'
        ? image
        : JSON.stringify(pattern === 'fitted' ? [spectrum?.palette, spectrum?.tints] : [colormap, finish])
    if (this.table && this.table.source === source) return this.table
    this.table?.texture.dispose()
    if (pattern === 'image' && image) {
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
