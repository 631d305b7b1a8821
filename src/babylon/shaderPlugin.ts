import type { Material } from '@babylonjs/core/Materials/material.js'
import { MaterialPluginBase } from '@babylonjs/core/Materials/materialPluginBase.js'

/** Each uniform's type, or the length of an array of vec4. */
type Uniforms = Readonly<Record<string, 'vec4' | 'mat4' | number>>

/**
 * A material plugin that has its code in both GLSL and WGSL. The engine's cache of shaders keeps the first plugin that
 * asked for each, so `dispose` must let go of all that leads to a world or its data.
 */
export abstract class ShaderPlugin extends MaterialPluginBase {
  private uniforms: Uniforms = {}
  private samplers: readonly string[] = []

  constructor(material: Material, defines: Record<string, boolean | number>, priority = 200) {
    super(material, '', priority, defines, false)
    this.name = this.getClassName()
    this.registerForExtraEvents = true
  }

  override getUniforms(): ReturnType<MaterialPluginBase['getUniforms']> {
    const entries = Object.entries(this.uniforms)
    // Declared one by one on the devices where Babylon turns uniform buffers off.
    const declarations = entries
      .map(([name, type]) =>
        typeof type === 'number' ? `uniform highp vec4 ${name}[${type}];` : `uniform highp ${type} ${name};`,
      )
      .join('\n')
    return {
      ubo: entries.map(([name, type]) =>
        typeof type === 'number'
          ? { name, size: 4, type: 'vec4', arraySize: type }
          : { name, size: type === 'mat4' ? 16 : 4, type },
      ),
      vertex: declarations,
      fragment: declarations,
    }
  }

  override getSamplers(samplers: string[]): void {
    samplers.push(...this.samplers)
  }

  override isCompatible(): boolean {
    return true
  }

  /** Joins the material. Babylon asks for the code at once, so a subclass calls this when its own fields are set. */
  protected attach(uniforms: Uniforms, samplers: readonly string[] = []): void {
    this.uniforms = uniforms
    this.samplers = samplers
    this._pluginManager._addPlugin(this)
    this._enable(true)
  }
}
