import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import { DrawWrapper } from '@babylonjs/core/Materials/drawWrapper.js'
import type { Effect } from '@babylonjs/core/Materials/effect.js'
import { ShaderLanguage } from '@babylonjs/core/Materials/shaderLanguage.js'
import { setPixelViewport } from '../babylon/internals.js'
import type { Rect } from '../render/view/footprint.js'
import { shaderSource } from './shaderSource.js'
import { TriangleBuffers } from './triangleBuffers.js'

const PRECISION = ['float', 'int', 'sampler2D', 'sampler3D'].map((type) => `precision highp ${type};\n`).join('')
const COVER = new Float32Array([-1, -1, 0, 3, -1, 0, -1, 3, 0])

/** The names of a program's shader files. Without vertex files it covers the viewport. */
export interface ProgramFiles {
  readonly vertex?: readonly string[]
  readonly fragment: readonly string[]
  readonly defines?: readonly string[]
}

/** The shaders that are drawn with outside any material. Each is compiled when it is first asked for. */
export class Programs {
  private readonly engine: AbstractEngine
  private readonly cover: TriangleBuffers
  private readonly wrappers = new Map<string, DrawWrapper>()

  constructor(engine: AbstractEngine) {
    this.engine = engine
    this.cover = new TriangleBuffers(engine, { position: [COVER, 3] }, new Uint32Array([0, 1, 2]))
  }

  /** Starts compiling a program, and returns its name. */
  add(name: string, { vertex = ['fullscreen.vertex'], fragment, defines = [] }: ProgramFiles): string {
    if (this.wrappers.has(name)) return name
    const { engine } = this
    const sources = [vertex, fragment].map((files) => shaderSource(...files))
    const declared = [
      ...sources
        .map(({ glsl }) => glsl)
        .join('\n')
        .matchAll(/^(uniform|attribute) (?:highp )?(\w+) (\w+)/gm),
    ]
    const namesOf = (kind: string, isSampler = false): string[] => [
      ...new Set(
        declared
          .filter((match) => match[1] === kind && match[2].startsWith('sampler') === isSampler)
          .map((match) => match[3]),
      ),
    ]
    const [vertexSource, fragmentSource] = sources.map(({ glsl, wgsl }) => (engine.isWebGPU ? wgsl : PRECISION + glsl))
    const token = `mesoscape-${name}`
    const effect = engine.createEffect(
      { vertexSource, fragmentSource, vertexToken: token, fragmentToken: token },
      {
        attributes: namesOf('attribute'),
        uniformsNames: namesOf('uniform'),
        uniformBuffersNames: [],
        samplers: namesOf('uniform', true),
        defines: defines.map((define) => `#define ${define}`).join('\n'),
        fallbacks: null,
        onCompiled: null,
        onError: null,
        shaderLanguage: engine.isWebGPU ? ShaderLanguage.WGSL : ShaderLanguage.GLSL,
      },
      engine,
    )
    const wrapper = new DrawWrapper(engine)
    wrapper.setEffect(effect)
    this.wrappers.set(name, wrapper)
    return name
  }

  isReady(name: string): boolean {
    return this.wrappers.get(name)?.effect?.isReady() ?? false
  }

  /** Whether all are compiled. Throws if the device has refused one. */
  areAllReady(): boolean {
    for (const { effect } of this.wrappers.values()) {
      if (effect?.getCompilationError())
        throw new Error(`this device cannot compile the marching shaders: ${effect.getCompilationError()}`)
    }
    return [...this.wrappers.keys()].every((name) => this.isReady(name))
  }

  /** Draws into `rect` of the bound target, once `bind` has set the uniforms. */
  draw(name: string, { x, y, width, height }: Rect, bind: (effect: Effect) => void, triangles = this.cover): void {
    const wrapper = this.wrappers.get(name) as DrawWrapper
    setPixelViewport(this.engine, x, y, width, height)
    this.engine.enableEffect(wrapper)
    bind(wrapper.effect as Effect)
    triangles.draw(wrapper.effect as Effect)
  }

  dispose(): void {
    for (const wrapper of this.wrappers.values()) wrapper.dispose(true)
    this.cover.dispose()
  }
}
