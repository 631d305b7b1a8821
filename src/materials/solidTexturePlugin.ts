import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import type { Material } from '@babylonjs/core/Materials/material.js'
import { MaterialPluginBase } from '@babylonjs/core/Materials/materialPluginBase.js'
import type { ShaderLanguage } from '@babylonjs/core/Materials/shaderLanguage.js'
import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js'
import type { BaseTexture } from '@babylonjs/core/Materials/Textures/baseTexture.js'
import { RawTexture } from '@babylonjs/core/Materials/Textures/rawTexture.js'
import { Texture } from '@babylonjs/core/Materials/Textures/texture.js'
import type { UniformBuffer } from '@babylonjs/core/Materials/uniformBuffer.js'
import { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { SubMesh } from '@babylonjs/core/Meshes/subMesh.js'
import { RegisterClass } from '@babylonjs/core/Misc/typeStore.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { octaveSeed, octaveWeights } from '../core/noise.js'
import { record } from '../core/schema.js'
import {
  createColorTable,
  PATTERNS,
  type ProceduralMaterialValues,
  proceduralMaterialFields,
} from '../core/solidTexture.js'
import { inLanguage, shaderSource } from './shaderSource.js'

const CLASS_NAME = 'MesoscapeSolidTexturePlugin'
const TABLE_WIDTH = 1024
const SOURCE = shaderSource('noise', 'solidTexture')
const valuesField = record(proceduralMaterialFields)

// The point is taken before skinning and morphing, so that the pattern stays on a mesh that deforms.
const VERTEX = {
  glsl: {
    CUSTOM_VERTEX_DEFINITIONS: 'varying vec3 vSolidPoint;',
    CUSTOM_VERTEX_MAIN_END: 'vSolidPoint = (solidFromMesh * vec4(position, 1.0)).xyz;',
  },
  wgsl: {
    CUSTOM_VERTEX_DEFINITIONS: 'varying vSolidPoint: vec3f;',
    CUSTOM_VERTEX_MAIN_END:
      'vertexOutputs.vSolidPoint = (uniforms.solidFromMesh * vec4f(vertexInputs.position, 1.0)).xyz;',
  },
}
const ON_STANDARD = {
  glsl: 'diffuseColor = solidSurface(vPositionW, normalW);\nbaseColor.rgb = vec3(1.0);',
  wgsl: 'diffuseColor = solidSurface(fragmentInputs.vPositionW, &normalW);\nbaseColor = vec4f(vec3f(1.0), baseColor.a);',
}
const ON_PBR = {
  glsl: 'surfaceAlbedo = toLinearSpace(solidSurface(vPositionW, normalW));',
  wgsl: 'surfaceAlbedo = toLinearSpaceVec3(solidSurface(fragmentInputs.vPositionW, &normalW));',
}

/** Where a mesh lies in its model, so that one pattern runs through all the parts. A mesh with no entry is the model. */
export const modelFromMesh = new WeakMap<AbstractMesh, Matrix>()
const solidFromMesh = new Matrix()

/** Replaces the colour of a `PBRMaterial` or `StandardMaterial` with a solid texture. */
export class SolidTexturePlugin extends MaterialPluginBase {
  private values = valuesField.parse({}, 'values')
  private readonly colors: RawTexture
  private colorsKey = ''
  private readonly scaling = Matrix.Identity()
  private firstWeight = 1

  constructor(material: Material) {
    super(material, CLASS_NAME, 200, { MESOSCAPE_SOLID_TEXTURE: true })
    // Babylon looks a plugin's class up by name when it clones the material.
    RegisterClass(`BABYLON.${CLASS_NAME}`, SolidTexturePlugin)
    this.registerForExtraEvents = true
    this._enable(true)
    this.colors = RawTexture.CreateRGBATexture(new Uint8Array(TABLE_WIDTH * 4), TABLE_WIDTH, 1, material.getScene())
    this.colors.wrapU = Texture.WRAP_ADDRESSMODE
    this.colors.anisotropicFilteringLevel = 1
  }

  static on(material: Material): SolidTexturePlugin {
    return material.pluginManager?.getPlugin<SolidTexturePlugin>(CLASS_NAME) ?? new SolidTexturePlugin(material)
  }

  setValues(values: Readonly<ProceduralMaterialValues>): void {
    this.values = { ...values }
    this.firstWeight = octaveWeights(values.octaves, values.amplitudeFactor)[0]
    Matrix.ScalingToRef(values.scale, values.scale, values.scale, this.scaling)
    const key = JSON.stringify([values.colormap, values.profile, values.repeat])
    if (key !== this.colorsKey) this.colors.update(createColorTable(values, TABLE_WIDTH))
    this.colorsKey = key
  }

  override hardBindForSubMesh(buffer: UniformBuffer, _scene: Scene, _engine: AbstractEngine, subMesh: SubMesh): void {
    const { pattern, turbulence, bump, frequency, seed, octaves, frequencyFactor, amplitudeFactor } = this.values
    const placement = modelFromMesh.get(subMesh.getMesh()) ?? Matrix.IdentityReadOnly
    buffer.updateMatrix('solidFromMesh', placement.multiplyToRef(this.scaling, solidFromMesh))
    buffer.updateFloat4(
      'solidLook',
      PATTERNS.indexOf(pattern),
      turbulence,
      bump / (2 * Math.max(...frequency, 1e-6)),
      0,
    )
    buffer.updateFloat4('solidFrequency', ...frequency, octaveSeed(seed, 0))
    buffer.updateFloat4('solidOctaves', octaves, frequencyFactor, amplitudeFactor, this.firstWeight)
    buffer.setTexture('solidColors', this.colors)
  }

  override getUniforms(): ReturnType<MaterialPluginBase['getUniforms']> {
    const vectors = ['solidLook', 'solidFrequency', 'solidOctaves']
    return {
      ubo: [
        { name: 'solidFromMesh', size: 16, type: 'mat4' },
        ...vectors.map((name) => ({ name, size: 4, type: 'vec4' })),
      ],
      // Used in place of the buffer on devices where Babylon turns uniform buffers off.
      vertex: 'uniform mat4 solidFromMesh;',
      fragment: vectors.map((name) => `uniform vec4 ${name};`).join('\n'),
    }
  }

  override getCustomCode(stage: string, language?: ShaderLanguage): Record<string, string> {
    if (stage === 'vertex') return inLanguage(language, VERTEX)
    return {
      CUSTOM_FRAGMENT_DEFINITIONS: inLanguage(language, SOURCE),
      CUSTOM_FRAGMENT_BEFORE_LIGHTS: inLanguage(
        language,
        this._material instanceof StandardMaterial ? ON_STANDARD : ON_PBR,
      ),
    }
  }

  override getSamplers(samplers: string[]): void {
    samplers.push('solidColors')
  }

  override hasTexture(texture: BaseTexture): boolean {
    return texture === this.colors
  }

  override isCompatible(): boolean {
    return true
  }

  override getClassName(): string {
    return CLASS_NAME
  }

  override serialize(): object {
    return { ...super.serialize(), values: this.values }
  }

  override parse(source: { values: unknown }, scene: Scene, rootUrl: string): void {
    super.parse(source, scene, rootUrl)
    this.setValues(valuesField.parse(source.values, 'values'))
  }

  override dispose(): void {
    this.colors.dispose()
  }
}
