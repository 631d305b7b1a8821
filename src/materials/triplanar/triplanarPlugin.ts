import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import type { Material } from '@babylonjs/core/Materials/material.js'
import type { MaterialDefines } from '@babylonjs/core/Materials/materialDefines.js'
import { ShaderLanguage } from '@babylonjs/core/Materials/shaderLanguage.js'
import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js'
import type { UniformBuffer } from '@babylonjs/core/Materials/uniformBuffer.js'
import { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { SubMesh } from '@babylonjs/core/Meshes/subMesh.js'
import { RegisterClass } from '@babylonjs/core/Misc/typeStore.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { ShaderPlugin } from '../../babylon/shaderPlugin.js'
import { inLanguage, shaderSource } from '../../gpu/shaderSource.js'
import { meshBindings } from '../materialLayer.js'
import { TriplanarMaps } from './triplanarMaps.js'

const CLASS_NAME = 'MesoscapeMapsPlugin'

function vertexCode(isWgsl: boolean): Record<string, string> {
  const [f, input, output, uniform] = isWgsl ? ['f', 'vertexInputs.', 'vertexOutputs.', 'uniforms.'] : ['', '', '', '']
  return {
    CUSTOM_VERTEX_DEFINITIONS: ['vMapPoint', 'vMapNormal']
      .map((name) => (isWgsl ? `varying ${name}: vec3f;` : `varying vec3 ${name};`))
      .join('\n'),
    CUSTOM_VERTEX_MAIN_END: `${output}vMapPoint = (${uniform}mapFromMesh * vec4${f}(${input}position, 1.0)).xyz;
#ifdef NORMAL
${output}vMapNormal = (${uniform}mapFromMesh * vec4${f}(${input}normal, 0.0)).xyz;
#else
${output}vMapNormal = vec3${f}(0.0, 0.0, 1.0);
#endif`,
  }
}

function fragmentCode(isWgsl: boolean, isStandard: boolean): Record<string, string> {
  const [f, input] = isWgsl ? ['f', 'fragmentInputs.'] : ['', '']
  const linear = (color: string): string => (isStandard ? color : `toLinearSpace${isWgsl ? 'Vec3' : ''}(${color})`)
  // A StandardMaterial keeps its texture and vertex colours apart from its diffuse colour.
  const [albedo, own, clear] = isStandard
    ? ['diffuseColor', 'diffuseColor * baseColor.rgb', `baseColor = vec4${f}(vec3${f}(1.0), baseColor.a);`]
    : ['surfaceAlbedo', 'surfaceAlbedo', '']
  const part = (sum: string, share: string): string => `${share} * ${linear(`${sum} / max(${share}, 1e-6)`)}`
  return {
    CUSTOM_FRAGMENT_BEFORE_LIGHTS: `normalW = applyMaps(normalW, ${input}vPositionW, viewDirectionW);
${albedo} = ${own} * ${part('mapped.tint', '(1.0 - mapped.color.a)')};
#if defined(MAPS_OCCLUDED) && defined(VERTEXCOLOR)
${albedo} += ${input}vColor.rgb * ${part('mapped.color.rgb', 'mapped.color.a')};
#else
${albedo} += ${part('mapped.color.rgb', 'mapped.color.a')};
#endif
${clear}`,
    ...(!isStandard && {
      CUSTOM_FRAGMENT_UPDATE_METALLICROUGHNESS:
        'metallicRoughness.y = mapped.roughness.x + (1.0 - mapped.roughness.y) * metallicRoughness.y;',
    }),
  }
}

/** Lays `TriplanarMaps` on a `PBRMaterial` or `StandardMaterial`, over any procedural procedural. */
export class TriplanarPlugin extends ShaderPlugin {
  maps?: TriplanarMaps
  /** A clone of the material has maps of its own. */
  private ownMaps?: TriplanarMaps

  constructor(material: Material) {
    super(material, { MESOSCAPE_MAPS: true, MAPS_OCCLUDED: false }, 210)
    RegisterClass(`BABYLON.${CLASS_NAME}`, TriplanarPlugin)
    this.attach({ mapFromMesh: 'mat4', mapLayers: 9 }, ['mapColors', 'mapReliefs'])
  }

  static on(material: Material): TriplanarPlugin {
    return material.pluginManager?.getPlugin<TriplanarPlugin>(CLASS_NAME) ?? new TriplanarPlugin(material)
  }

  override prepareDefinesBeforeAttributes(defines: MaterialDefines, _scene: Scene, mesh: AbstractMesh): void {
    defines.MAPS_OCCLUDED = meshBindings.get(mesh)?.isTerrain ?? false
    defines._needNormals = true
  }

  override hardBindForSubMesh(buffer: UniformBuffer, _scene: Scene, _engine: AbstractEngine, subMesh: SubMesh): void {
    if (!this.maps) return
    buffer.updateMatrix('mapFromMesh', meshBindings.get(subMesh.getMesh())?.modelFromMesh ?? Matrix.IdentityReadOnly)
    buffer.updateFloatArray('mapLayers', this.maps.vectors)
    for (const [name, texture] of Object.entries(this.maps.textures)) buffer.setTexture(name, texture)
  }

  override getCustomCode(stage: string, language?: ShaderLanguage): Record<string, string> {
    const isWgsl = language === ShaderLanguage.WGSL
    if (stage === 'vertex') return vertexCode(isWgsl)
    const [shared, own] = [shaderSource('triplanar', 'relief'), shaderSource('maps')].map((source) =>
      inLanguage(language, source),
    )
    return {
      CUSTOM_FRAGMENT_DEFINITIONS: `#ifndef MESOSCAPE_COAT\n${shared}\n#endif\n${own}`,
      ...fragmentCode(isWgsl, this._material instanceof StandardMaterial),
    }
  }

  override getClassName(): string {
    return CLASS_NAME
  }

  override serialize(): object {
    return Object.defineProperty(super.serialize(), 'maps', { value: this.maps })
  }

  override parse(source: { maps?: TriplanarMaps }, scene: Scene, rootUrl: string): void {
    super.parse(source, scene, rootUrl)
    this.maps = this.ownMaps = source.maps && new TriplanarMaps(scene, source.maps.packed)
    if (source.maps) this.maps?.vectors.set(source.maps.vectors)
  }

  override dispose(): void {
    this.ownMaps?.dispose()
    this.maps = this.ownMaps = undefined
  }
}
