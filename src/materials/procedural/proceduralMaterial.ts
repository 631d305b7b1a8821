import { Constants } from '@babylonjs/core/Engines/constants.js'
import type { PBRMaterial } from '@babylonjs/core/Materials/PBR/pbrMaterial.js'
import type { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js'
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
import type { MaterialLayer } from '../materialLayer.js'
import { ProceduralPlugin } from './proceduralPlugin.js'
import { COAT_VECTORS, coatDefinesOf, packCoat, packLayerMeans } from './proceduralUniforms.js'

/** A procedural material on the GPU, which any number of Babylon materials and hypertextures can show. */
export class ProceduralMaterial implements MaterialLayer {
  readonly clock: Clock
  readonly plugins = new Set<ProceduralPlugin>()
  values!: ProceduralMaterialValues
  /** The pixels of the `image` field. */
  image?: Image
  defines: readonly string[] = []
  textureFromModel = Matrix.Identity()
  isTranslucent = false

  private readonly scene: Scene
  private readonly flow: Flow
  private readonly vectors = new Float32Array(4 * COAT_VECTORS)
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
    this.defines = coatDefinesOf(values, values.speed !== 0 || this.flow.phase.time !== 0)
    this.textureFromModel = Matrix.FromArray(textureMatrixOf(values))
    const { brightest, hasAlpha } = this.updateTable()
    const surface: Vec3 = this.defines.includes('COAT_FINISHES')
      ? [1, 1, brightest]
      : [values.roughness, values.metallic, values.emission]
    packCoat(this.vectors, values, surface, image ? image.width / image.height : 1)
    packLayerMeans(this.vectors, values.particles, this.updateSprites())
    this.isTranslucent = hasAlpha
    for (const plugin of this.plugins) plugin.refresh()
  }

  applyTo(material: PBRMaterial | StandardMaterial): void {
    ProceduralPlugin.on(material).wear(this)
  }

  /** Sets the textures of the shader files, and returns the `procedural` uniform. */
  bind(target: { setTexture(name: string, texture: Texture): void }): Float32Array {
    const { time, drift } = this.flow.phase
    this.vectors.set([...drift, time])
    if (this.table) target.setTexture('coatTable', this.table.texture)
    if (this.sprites) target.setTexture('coatSprites', this.sprites.texture)
    return this.defines.includes('COAT_LONG') ? this.vectors : this.vectors.subarray(0, 32)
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
    const finish = this.defines.includes('COAT_FINISHES') && [roughness, metallic, emission]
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
