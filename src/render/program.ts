import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import { DrawWrapper } from '@babylonjs/core/Materials/drawWrapper.js'
import type { Effect } from '@babylonjs/core/Materials/effect.js'
import { ShaderLanguage } from '@babylonjs/core/Materials/shaderLanguage.js'
import type { ShaderSource } from '../materials/shaderSource.js'

const PRECISION = ['float', 'int', 'sampler2D', 'sampler3D'].map((type) => `precision highp ${type};\n`).join('')

/** A compiled pair of shaders that is drawn with outside any material. */
export class Program {
  private readonly engine: AbstractEngine
  private readonly wrapper: DrawWrapper
  private readonly effect: Effect

  constructor(engine: AbstractEngine, name: string, vertex: ShaderSource, fragment: ShaderSource) {
    this.engine = engine
    const declared = [...(vertex.glsl + fragment.glsl).matchAll(/^uniform (?:highp )?(\w+) (\w+)/gm)]
    const namesOf = (samplers: boolean): string[] =>
      declared.filter(([, type]) => type.startsWith('sampler') === samplers).map((match) => match[2])
    const code = (source: ShaderSource): string => (engine.isWebGPU ? source.wgsl : PRECISION + source.glsl)
    this.effect = engine.createEffect(
      { vertexSource: code(vertex), fragmentSource: code(fragment), vertexToken: name, fragmentToken: name },
      {
        attributes: ['position'],
        uniformsNames: namesOf(false),
        uniformBuffersNames: [],
        samplers: namesOf(true),
        defines: '',
        fallbacks: null,
        onCompiled: null,
        onError: null,
        shaderLanguage: engine.isWebGPU ? ShaderLanguage.WGSL : ShaderLanguage.GLSL,
      },
      engine,
    )
    this.wrapper = new DrawWrapper(engine)
    this.wrapper.setEffect(this.effect)
  }

  /** Why the device refused the shaders, if it did. */
  get error(): string {
    return this.effect.getCompilationError()
  }

  isReady(): boolean {
    return this.effect.isReady()
  }

  use(): Effect {
    this.engine.enableEffect(this.wrapper)
    return this.effect
  }

  dispose(): void {
    this.wrapper.dispose(true)
  }
}
