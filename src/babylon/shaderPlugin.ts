import { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import type { Material } from '@babylonjs/core/Materials/material.js'
import type { MaterialDefines } from '@babylonjs/core/Materials/materialDefines.js'
import { MaterialPluginBase } from '@babylonjs/core/Materials/materialPluginBase.js'
import { ShaderLanguage } from '@babylonjs/core/Materials/shaderLanguage.js'
import type { SubMesh } from '@babylonjs/core/Meshes/subMesh.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { isHeadless } from '../gpu/device.js'
import { limitFaultOf } from '../gpu/limits.js'
import { shaderLibraryOf } from '../gpu/shaderLibrary.js'
import type { ShaderId, ShaderModules } from '../gpu/shaderModule.js'
import { link } from '../gpu/shaderModule.js'
import type { UniformBlock } from '../gpu/uniformBlock.js'
import type { Anchor, AnchorName } from './anchors.js'
import { ANCHORS, hasAnchor, keyOfAnchor } from './anchors.js'

type Stage = Anchor['stage']
type Patches = Record<string, string>

export interface ShaderPluginOptions {
  /** Each define that it may set, with its first value. */
  readonly defines: Record<string, boolean>
  /** Lower ones patch first. */
  readonly priority?: number
  /** The files whose hooks are spliced into Babylon's shaders. */
  readonly vertex?: ShaderId
  readonly fragment: ShaderId
  /** Where the fragment file's functions go, if not in the usual place. */
  readonly definitionsAt?: AnchorName
  readonly blocks: readonly Pick<UniformBlock, 'name' | 'vectorCount'>[]
  readonly textures?: readonly string[]
  readonly rewrite?: Rewrite
}

/** A change to Babylon's fragment shader that no hook can make, and the patterns that it must find there. */
export interface Rewrite {
  readonly anchors: Readonly<Record<string, RegExp>>
  apply(text: string): string
}

/**
 * A material plugin whose code is in shader files. The engine's cache of shaders keeps the first plugin that asked for
 * each, so `dispose` must let go of all that leads to a world or its data.
 */
export abstract class ShaderPlugin extends MaterialPluginBase {
  /** Set once it has found that Babylon's shader lacks one of its anchors. */
  fault?: Error
  private readonly options: ShaderPluginOptions
  /** Each with the number of files that had arrived when it was linked. */
  private readonly patches: Partial<Record<Stage, [Patches, number]>> = {}
  private arrived?: ShaderModules
  /** Set while Babylon builds a shader that was asked for after this plugin had joined. */
  private isInjecting = false

  constructor(material: Material, options: ShaderPluginOptions) {
    super(material, '', options.priority ?? 200, options.defines, false)
    this.name = this.getClassName()
    this.options = options
    this.registerForExtraEvents = true
    this._pluginManager._addPlugin(this)
    this._enable(true)
    this.watchShaderText()
  }

  protected get material(): Material {
    return this._material
  }

  /** Whether it adds emission to its material, which a GlowLayer would not know of. */
  isEmissive?(): boolean

  override isCompatible(): boolean {
    return true
  }

  override isReadyForSubMesh(defines: MaterialDefines, _: Scene, engine: AbstractEngine, subMesh: SubMesh): boolean {
    return isHeadless(engine) || (this.modules !== undefined && (defines.isDirty || !overLimitOf(subMesh)))
  }

  override getUniforms(): ReturnType<MaterialPluginBase['getUniforms']> {
    const { blocks } = this.options
    // Declared one by one on the devices where Babylon turns uniform buffers off.
    const declarations = blocks.map(({ name, vectorCount }) => `uniform highp vec4 ${name}[${vectorCount}];`).join('\n')
    return {
      ubo: blocks.map(({ name, vectorCount }) => ({ name, size: 4, type: 'vec4', arraySize: vectorCount })),
      vertex: declarations,
      fragment: declarations,
    }
  }

  override getSamplers(samplers: string[]): void {
    samplers.push(...(this.options.textures ?? []))
  }

  /**
   * Babylon notes the keys when a plugin joins, which may be before the code has arrived, so all anchors are listed. A
   * shader that was already on its way then gets no code, since it lacks the uniforms and is cached as one without it.
   */
  override getCustomCode(stage: string): Patches {
    return (this.isInjecting && this.patchesFor(stage as Stage)) || blankPatches(stage as Stage)
  }

  /** Has Babylon pass a mesh's normals or UVs to the shader, though the material itself may not use them. */
  protected requireAttributes(defines: MaterialDefines, { normals = false, uvs = false }): void {
    defines._needNormals ||= normals
    defines._needUVs ||= uvs
  }

  private get modules(): ShaderModules | undefined {
    const { material, options } = this
    if (isHeadless(material.getScene().getEngine())) return undefined
    this.arrived ??= shaderLibraryOf(material.shaderLanguage).modulesFor([options.vertex, options.fragment])
    return this.arrived
  }

  private patchesFor(stage: Stage): Patches | undefined {
    const { modules, options } = this
    const entry = options[stage]
    if (!modules || !entry) return undefined
    const fileCount = Object.keys(modules).length
    if (this.patches[stage]?.[1] === fileCount) return this.patches[stage][0]
    const { code, hooks } = link(modules, [entry])
    const patches = blankPatches(stage)
    const definitionsAt = (stage === 'fragment' && options.definitionsAt) || `${stage}Definitions`
    // The noise's hashes need 32 bits, and a fragment shader's integers have only 16 on many phones.
    const precision = this.material.shaderLanguage === ShaderLanguage.GLSL ? 'precision highp int;\n' : ''
    for (const [name, text] of [[definitionsAt, precision + code], ...hooks]) {
      const anchor: Anchor = ANCHORS[name as AnchorName]
      patches[keyOfAnchor(anchor)] = anchor.replace?.(text) ?? text
    }
    this.patches[stage] = [patches, fileCount]
    return patches
  }

  /** Babylon skips a patch whose anchor it cannot find, without a word, so the text is checked on its way in. */
  private watchShaderText(): void {
    type Process = (stage: Stage, text: string) => string
    const manager = this._pluginManager as unknown as { _injectCustomCode(event: unknown, first?: Process): Process }
    const inject = manager._injectCustomCode.bind(manager)
    manager._injectCustomCode = (event, first) => {
      const process = inject(event, (stage, given) => {
        const text = first?.(stage, given) ?? given
        this.checkAnchors(stage, text)
        return (stage === 'fragment' && this.options.rewrite?.apply(text)) || text
      })
      return (stage, text) => {
        this.isInjecting = true
        try {
          return process(stage, text)
        } finally {
          this.isInjecting = false
        }
      }
    }
  }

  private checkAnchors(stage: Stage, text: string): void {
    const patches = this.getCustomCode(stage)
    const rewritten = Object.entries((stage === 'fragment' && this.options.rewrite?.anchors) || {})
    const lost = [
      ...Object.entries(ANCHORS).filter(([, anchor]) => patches[keyOfAnchor(anchor)]),
      ...rewritten.map(([name, at]) => [name, { stage, at }] as const),
    ].find(([, anchor]) => !hasAnchor(text, anchor))
    if (!lost || this.fault) return
    this.fault = new Error(
      `${this.name} cannot patch the material "${this.material.name}": its ${stage} shader has no ${lost[1].at} (the anchor "${lost[0]}") in Babylon.js ${AbstractEngine.Version}. Use a stock shader, and a version of Babylon.js that this Mesoscape supports`,
    )
    console.error(this.fault)
  }
}

function blankPatches(stage: Stage): Patches {
  const anchors = Object.values(ANCHORS).filter((anchor) => anchor.stage === stage)
  return Object.fromEntries(anchors.map((anchor) => [keyOfAnchor(anchor), '']))
}

/**
 * WebGPU takes a shader that is over a limit, and then drops each whole frame that draws with it. WebGL refuses one, and
 * counts only what it uses.
 */
export function overLimitOf({ effect }: SubMesh): Error | undefined {
  return effect?.getEngine().isWebGPU ? limitFaultOf(effect) : undefined
}

/** Those of Mesoscape's plugins that are on a material. */
export function shaderPluginsOf(material: Material | null): ShaderPlugin[] {
  return material?.pluginManager?._plugins.filter((plugin) => plugin instanceof ShaderPlugin) ?? []
}
