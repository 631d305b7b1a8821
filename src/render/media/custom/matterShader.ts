import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import { tryShader } from '../../../babylon/trialShader.js'
import type { CustomSchema } from '../../../components/customMedium.js'
import { entryOf } from '../../../core/collections.js'
import { compileGameShader, faultAt, type GameShader } from '../../../gpu/compiler/gameShader.js'
import type { Meaning } from '../../../gpu/compiler/scope.js'
import { ShaderError, type Signature } from '../../../gpu/compiler/tree.js'
import { COMMON_CHUNK, chunkOf } from '../../../gpu/shaderChunks.js'
import { languageOf, shaderLibraryOf } from '../../../gpu/shaderLibrary.js'
import { link, type ShaderId, type ShaderModules } from '../../../gpu/shaderModule.js'
import { UniformBlock } from '../../../gpu/uniformBlock.js'
import matterFile from './matter.glsl'

/** A game's shader, in the engine's library. */
export interface MatterShader {
  readonly id: ShaderId
  /** The game's fields, `size` and `time`. */
  readonly uniforms: UniformBlock
  readonly readsTime: boolean
}

const ofPoint = (name: string, returns: string): Signature => ({
  name,
  returns,
  parameters: [{ name: 'point', type: 'vec3', storage: 'parameter' }],
})

/** What matter.glsl declares. */
const givenNames = (): Record<string, Meaning> => ({
  Matter: { kind: 'struct', struct: { name: 'Matter', fields: { density: 'float', color: 'vec3', emission: 'vec3' } } },
  noise: { kind: 'function', signature: ofPoint('matterNoise', 'float') },
})

/** By code. Babylon knows a program by the names of its files, so each text has a name of its own for good. */
const ids = new Map<string, ShaderId>()

/** Rejects with the game's own line if our compiler or the driver refuses the text. */
export async function compileMatter(engine: AbstractEngine, { shader, types }: CustomSchema): Promise<MatterShader> {
  const library = shaderLibraryOf(languageOf(engine))
  const uniforms = new UniformBlock('medium', { ...types, size: 'vec3', time: 'float' })
  await Promise.all([library.load(COMMON_CHUNK), library.load(chunkOf(matterFile))])
  try {
    const compiled = compileGameShader(shader, {
      isWgsl: engine.isWebGPU,
      given: { ...givenNames(), medium: { kind: 'block', block: uniforms } },
      entry: ofPoint('matterAt', 'Matter'),
    })
    const trial = trialOf(engine, library.modulesFor([matterFile]) as ShaderModules, compiled, uniforms)
    const fault = await tryShader(engine, trial)
    if (fault) throw faultAt(trial, fault.line, fault.message)
    const id = entryOf(ids, `${uniforms.vectorCount} ${compiled.code}`, () => `game/${ids.size}` as ShaderId)
    library.add(id, { code: compiled.code, includes: [[matterFile]], blocks: [[uniforms.name, uniforms.vectorCount]] })
    return { id, uniforms, readsTime: /\bmedium\s*\.\s*time\b/.test(compiled.bare) }
  } catch (cause) {
    if (!(cause instanceof ShaderError)) throw cause
    const quoted = shader.split('\n')[cause.line - 1]?.trim().slice(0, 200)
    const message =
      quoted === undefined ? `: ${cause.problem}` : ` at line ${cause.line}: ${cause.problem}\n  ${quoted}`
    throw new Error(`its shader does not compile${message}`, { cause })
  }
}

/** The smallest whole shader that has the game's code in it. */
function trialOf(
  engine: AbstractEngine,
  modules: ShaderModules,
  { markedCode }: GameShader,
  { name, vectorCount }: UniformBlock,
): string {
  const code = link(modules, [matterFile]).code.replace(/^#.*\n/gm, '') + markedCode
  return engine.isWebGPU
    ? `struct Uniforms{${name}:array<vec4f,${vectorCount}>}\nvar<private> uniforms:Uniforms;\n${code}`
    : `#version 300 es\nprecision highp float;\nprecision highp int;\nuniform vec4 ${name}[${vectorCount}];\nout vec4 trial;\n${code}void main(){trial=vec4(matterAt(gl_FragCoord.xyz).density);}`
}
