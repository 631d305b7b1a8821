import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import { Material } from '@babylonjs/core/Materials/material.js'
import type { MaterialDefines } from '@babylonjs/core/Materials/materialDefines.js'
import { PBRMaterial } from '@babylonjs/core/Materials/PBR/pbrMaterial.js'
import { ShaderLanguage } from '@babylonjs/core/Materials/shaderLanguage.js'
import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js'
import type { UniformBuffer } from '@babylonjs/core/Materials/uniformBuffer.js'
import { Matrix, Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { SubMesh } from '@babylonjs/core/Meshes/subMesh.js'
import { RegisterClass } from '@babylonjs/core/Misc/typeStore.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { ShaderPlugin } from '../../babylon/shaderPlugin.js'
import { materialField } from '../../core/material/fields.js'
import { inLanguage, shaderSource } from '../../gpu/shaderSource.js'
import { meshBindings } from '../materialLayer.js'
import { ProceduralMaterial } from './proceduralMaterial.js'
import { COAT_DEFINES, COAT_VECTORS, coatFilesOf } from './proceduralUniforms.js'

const CLASS_NAME = 'MesoscapeCoatPlugin'
/** The attribute that gives an instance or a thin instance a seed of its own, which is added to the material's. */
const SEED_ATTRIBUTE = 'proceduralSeed'

// The point is taken before skinning and morphing, so that the pattern stays on a mesh that deforms.
const vertexCode = (isWgsl: boolean): Record<string, string> => {
  const [f, input, output, uniform] = isWgsl ? ['f', 'vertexInputs.', 'vertexOutputs.', 'uniforms.'] : ['', '', '', '']
  const assign = (point: string, normal: string): string =>
    `${output}vCoatPoint = vec4${f}((${uniform}coatFromMesh * vec4${f}(${point}, 0.0)).xyz, ownSeed);
#ifdef NORMAL
${output}vCoatNormal = (${uniform}coatFromMesh * vec4${f}(${normal}, 0.0)).xyz;
#else
${output}vCoatNormal = vec3${f}(0.0, 0.0, 1.0);
#endif`
  return {
    CUSTOM_VERTEX_DEFINITIONS: `${isWgsl ? 'varying vCoatPoint: vec4f;\nvarying vCoatNormal: vec3f;' : 'varying vec4 vCoatPoint;\nvarying vec3 vCoatNormal;'}
#ifdef COAT_SEEDED
attribute ${isWgsl ? `${SEED_ATTRIBUTE}: f32` : `float ${SEED_ATTRIBUTE}`};
#endif`,
    CUSTOM_VERTEX_MAIN_END: `${isWgsl ? 'var' : 'float'} ownSeed = 0.0;
#ifdef COAT_SEEDED
ownSeed = ${input}${SEED_ATTRIBUTE};
#endif
#if defined(COAT_UV) && defined(UV1)
${assign(`${input}uv.x, 1.0 - ${input}uv.y, 0.0`, `${input}normal`)}
#elif defined(COAT_WORLD)
${assign('worldPos.xyz', `${output}vNormalW`)}
#else
${assign(`${input}position`, `${input}normal`)}
#endif`,
  }
}

const fragmentCode = (isWgsl: boolean, isStandard: boolean): Record<string, string> => {
  const [f, input] = isWgsl ? ['f', 'fragmentInputs.'] : ['', '']
  const apply = `normalW = applyCoat(normalW, ${input}vPositionW);\nalpha *= coatFinish.color.a;`
  const shade = (name: string): string =>
    `#if defined(COAT_OCCLUDED) && defined(VERTEXCOLOR)\n${name} *= ${input}vColor.rgb;\n#endif`
  if (isStandard) {
    return {
      CUSTOM_FRAGMENT_BEFORE_LIGHTS: `${apply}\ndiffuseColor = coatFinish.color.rgb;\n${shade('diffuseColor')}\nbaseColor = vec4${f}(vec3${f}(1.0), baseColor.a);`,
      '!(?:uniforms\\.)?vSpecularColor\\.(a|rgb);': 'coatHighlight().$1;',
      CUSTOM_FRAGMENT_BEFORE_FOG: `color += vec4${f}(coatFinish.surface.z * coatFinish.color.rgb, 0.0);`,
    }
  }
  const albedo = `toLinearSpace${isWgsl ? 'Vec3' : ''}(coatFinish.color.rgb)`
  return {
    CUSTOM_FRAGMENT_BEFORE_LIGHTS: `${apply}\nsurfaceAlbedo = ${albedo};\n${shade('surfaceAlbedo')}`,
    CUSTOM_FRAGMENT_UPDATE_METALLICROUGHNESS: 'metallicRoughness = coatFinish.surface.yx;',
    CUSTOM_FRAGMENT_BEFORE_FINALCOLORCOMPOSITION: `finalEmissive += coatFinish.surface.z * ${albedo};`,
  }
}

const coatFromMesh = new Matrix()
const origin = new Vector3()

/** Gives a `PBRMaterial` or `StandardMaterial` the colour and finish of a `ProceduralMaterial`. */
export class ProceduralPlugin extends ShaderPlugin {
  private procedural?: ProceduralMaterial
  /** A clone of the material has a procedural of its own. */
  private ownProcedural?: ProceduralMaterial
  /** They outlast the procedural, since Babylon may ask for the code later, on behalf of other materials. */
  private defines: ProceduralMaterial['defines'] = []
  private shown = ''
  private readonly ownTransparency: number | null

  constructor(material: Material) {
    super(
      material,
      Object.fromEntries(
        ['MESOSCAPE_COAT', 'COAT_SEEDED', 'COAT_OCCLUDED', ...COAT_DEFINES].map((name) => [name, false]),
      ),
    )
    // Babylon looks a plugin's class up by name when it clones the material.
    RegisterClass(`BABYLON.${CLASS_NAME}`, ProceduralPlugin)
    this.ownTransparency = material.transparencyMode
    this.attach({ coatFromMesh: 'mat4', coatOrigin: 'vec4', procedural: COAT_VECTORS }, ['coatTable', 'coatSprites'])
  }

  static on(material: Material): ProceduralPlugin {
    return material.pluginManager?.getPlugin<ProceduralPlugin>(CLASS_NAME) ?? new ProceduralPlugin(material)
  }

  wear(procedural: ProceduralMaterial): void {
    this.dispose()
    this.procedural = procedural
    procedural.plugins.add(this)
    this.refresh()
    if (this._material instanceof PBRMaterial)
      Object.assign(this._material, { metallic: 0, roughness: 1, metallicTexture: null })
  }

  refresh(): void {
    const { defines, isTranslucent } = this.procedural as ProceduralMaterial
    const shown = `${defines} ${isTranslucent}`
    if (shown === this.shown) return
    this.shown = shown
    this.defines = defines
    this._material.transparencyMode = isTranslucent ? Material.MATERIAL_ALPHABLEND : this.ownTransparency
    this.markAllDefinesAsDirty()
  }

  override prepareDefinesBeforeAttributes(defines: MaterialDefines, _scene: Scene, mesh: AbstractMesh): void {
    for (const name of COAT_DEFINES) defines[name] = this.defines.includes(name)
    defines.MESOSCAPE_COAT = true
    defines.COAT_SEEDED = mesh.isVerticesDataPresent(SEED_ATTRIBUTE)
    defines.COAT_OCCLUDED = meshBindings.get(mesh)?.isTerrain ?? false
    defines._needUVs ||= defines.COAT_UV
    defines._needNormals ||= defines.COAT_TRIPLANAR
  }

  override getAttributes(attributes: string[], _scene: Scene, mesh: AbstractMesh): void {
    if (mesh.isVerticesDataPresent(SEED_ATTRIBUTE)) attributes.push(SEED_ATTRIBUTE)
  }

  override hardBindForSubMesh(buffer: UniformBuffer, scene: Scene, _engine: AbstractEngine, subMesh: SubMesh): void {
    const { procedural } = this
    if (!procedural) return
    const binding = meshBindings.get(subMesh.getMesh())
    const isWorld = procedural.defines.includes('COAT_WORLD')
    const place =
      (!isWorld && !procedural.defines.includes('COAT_UV') && binding?.modelFromMesh) || Matrix.IdentityReadOnly
    place.multiplyToRef(procedural.textureFromModel, coatFromMesh)
    Vector3.TransformCoordinatesToRef(isWorld ? scene.floatingOriginOffset : Vector3.ZeroReadOnly, coatFromMesh, origin)
    buffer.updateMatrix('coatFromMesh', coatFromMesh)
    buffer.updateFloat4(
      'coatOrigin',
      origin.x,
      origin.y,
      origin.z,
      (binding?.owner.seed ?? procedural.values.seed) & 0xfffff,
    )
    buffer.updateFloatArray('procedural', procedural.bind(buffer))
  }

  override getCustomCode(stage: string, language?: ShaderLanguage): Record<string, string> {
    const isWgsl = language === ShaderLanguage.WGSL
    if (stage === 'vertex') return vertexCode(isWgsl)
    const source = shaderSource('noise', 'noise4', ...coatFilesOf(this.defines), 'relief', 'coatSurface')
    return {
      CUSTOM_FRAGMENT_DEFINITIONS: inLanguage(language, source),
      ...fragmentCode(isWgsl, this._material instanceof StandardMaterial),
    }
  }

  override getClassName(): string {
    return CLASS_NAME
  }

  override serialize(): object {
    // A clone is made from this same object, so it can find what JSON would not carry.
    return Object.defineProperty({ ...super.serialize(), values: this.procedural?.values }, 'procedural', {
      value: this.procedural,
    })
  }

  override parse(source: { values: unknown; procedural?: ProceduralMaterial }, scene: Scene, rootUrl: string): void {
    super.parse(source, scene, rootUrl)
    const procedural = new ProceduralMaterial(scene, source.procedural?.clock ?? { seconds: 0 })
    procedural.set(materialField.parse(source.values, 'values'), source.procedural?.image)
    this.wear(procedural)
    this.ownProcedural = procedural
  }

  override dispose(): void {
    this.procedural?.plugins.delete(this)
    this.ownProcedural?.dispose()
    this.procedural = this.ownProcedural = undefined
  }
}
