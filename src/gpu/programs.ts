import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import { DrawWrapper } from '@babylonjs/core/Materials/drawWrapper.js'
import type { Effect } from '@babylonjs/core/Materials/effect.js'
import { setPixelViewport } from '../babylon/internals.js'
import { limitFaultOf } from './limits.js'
import type { Rect, Size } from './rect.js'
import { rectOf } from './rect.js'
import { languageOf, shaderLibraryOf } from './shaderLibrary.js'
import type { ShaderId, ShaderModules } from './shaderModule.js'
import { link } from './shaderModule.js'
import fullscreenVertex from './shaders/fullscreen.vertex.glsl'
import { TriangleBuffers } from './triangleBuffers.js'
import { quadUniforms } from './uniforms.js'

const PRECISION = 'precision highp float;\nprecision highp int;\n'
const FULLSCREEN_TRIANGLE = [-1, -1, 0, 3, -1, 0, -1, 3, 0]

/** The shader files of a program. Without a vertex shader it covers the viewport. */
export interface ProgramSource {
  readonly vertex?: ShaderId
  /** The one with `main` comes last. */
  readonly fragment: readonly ShaderId[]
  readonly defines?: readonly string[]
}

/** The same for sources that give the same program. */
export function keyOfProgram({ vertex, fragment, defines }: ProgramSource): string {
  return [vertex, fragment, defines].join(' ')
}

/** Consecutive rows of an instance table. */
export interface Rows {
  readonly first: number
  readonly count: number
}

/** The shaders that are drawn with outside any material. Each is compiled when it is first asked for. */
export class Programs {
  private readonly engine: AbstractEngine
  private readonly fullscreen: TriangleBuffers
  private readonly quad: TriangleBuffers
  private readonly byKey = new Map<string, DrawWrapper>()
  private readonly bySource = new WeakMap<ProgramSource, DrawWrapper>()

  constructor(engine: AbstractEngine) {
    this.engine = engine
    const position = [Float32Array.from(FULLSCREEN_TRIANGLE), 3] as const
    this.fullscreen = new TriangleBuffers(engine, { position }, new Uint32Array([0, 1, 2]))
    const corners = [Float32Array.of(0, 0, 1, 0, 0, 1, 1, 1), 2] as const
    this.quad = new TriangleBuffers(engine, { position: corners }, Uint32Array.of(0, 1, 2, 2, 1, 3))
  }

  /** Starts compiling any of these that are new, and says whether all can be drawn with. */
  compile(sources: readonly ProgramSource[]): boolean {
    let areReady = true
    for (const source of sources) {
      const effect = this.wrapperOf(source)?.effect
      if (!effect || limitFaultOf(effect) || !effect.isReady()) areReady = false
    }
    return areReady
  }

  /** Throws if the device has refused a program, or one is over its limits. */
  requireCompilable(): void {
    for (const { effect } of this.byKey.values()) {
      const fault = effect && limitFaultOf(effect)
      if (fault) throw fault
      if (effect?.getCompilationError())
        throw new Error(`this device cannot compile the marching shaders: ${effect.getCompilationError()}`)
    }
  }

  /** Draws into `rect` of the bound target, once `bind` has set the uniforms. */
  draw(
    source: ProgramSource,
    rect: Rect,
    bind: (effect: Effect) => void,
    triangles = this.fullscreen,
    instances = 1,
  ): void {
    const wrapper = this.wrapperOf(source) as DrawWrapper
    setPixelViewport(this.engine, rect.x, rect.y, rect.width, rect.height)
    this.engine.enableEffect(wrapper)
    bind(wrapper.effect as Effect)
    triangles.draw(wrapper.effect as Effect, instances)
  }

  /** Draws a rectangle for each of some rows of a table, with a vertex shader that includes quad.vertex.glsl. */
  drawQuads(source: ProgramSource, target: Size, { first, count }: Rows, bind: (effect: Effect) => void): void {
    const bindAll = (effect: Effect): void => {
      quadUniforms.bind(effect, { clipPerTexel: [2 / target.width, 2 / target.height], firstRow: first })
      bind(effect)
    }
    this.draw(source, rectOf(target), bindAll, this.quad, count)
  }

  dispose(): void {
    for (const wrapper of this.byKey.values()) wrapper.dispose(true)
    this.fullscreen.dispose()
    this.quad.dispose()
  }

  /** Undefined until the shaders have been downloaded. */
  private wrapperOf(source: ProgramSource): DrawWrapper | undefined {
    const known = this.bySource.get(source)
    if (known) return known
    const { vertex = fullscreenVertex, fragment } = source
    const modules = shaderLibraryOf(languageOf(this.engine)).modulesFor([vertex, ...fragment])
    if (!modules) return undefined
    const key = keyOfProgram(source)
    const wrapper = this.byKey.get(key) ?? new DrawWrapper(this.engine)
    if (!wrapper.effect) wrapper.setEffect(createEffect(this.engine, modules, source))
    this.byKey.set(key, wrapper)
    this.bySource.set(source, wrapper)
    return wrapper
  }
}

function createEffect(
  engine: AbstractEngine,
  modules: ShaderModules,
  { vertex = fullscreenVertex, fragment, defines = [] }: ProgramSource,
): Effect {
  const declareBlock = (name: string, count: number): string =>
    engine.isWebGPU ? `uniform ${name}: array<vec4f, ${count}>;\n` : `uniform vec4 ${name}[${count}];\n`
  const stages = [[vertex], fragment].map((files) => link(modules, files, declareBlock))
  const [vertexSource, fragmentSource] = stages.map(({ code }) => (engine.isWebGPU ? code : PRECISION + code))
  const namesOf = (kind: 'attributes' | 'blocks' | 'textures'): string[] => [
    ...new Set(stages.flatMap((stage) => stage[kind])),
  ]
  return engine.createEffect(
    { vertexSource, fragmentSource, vertexToken: `mesoscape ${vertex}`, fragmentToken: `mesoscape ${fragment}` },
    {
      attributes: namesOf('attributes'),
      uniformsNames: namesOf('blocks'),
      uniformBuffersNames: [],
      samplers: namesOf('textures'),
      defines: defines.map((define) => `#define ${define}`).join('\n'),
      fallbacks: null,
      onCompiled: null,
      onError: null,
      shaderLanguage: languageOf(engine),
    },
    engine,
  )
}
