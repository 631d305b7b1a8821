// Particle systems have no material plugins. This splices a shader file into the stock shader of one system.

import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import type { IEffectCreationOptions } from '@babylonjs/core/Materials/effect.js'
import type { IParticleSystem } from '@babylonjs/core/Particles/IParticleSystem.js'
import { languageOf } from '../gpu/shaderLibrary.js'
import type { ShaderId, ShaderModules } from '../gpu/shaderModule.js'
import { link } from '../gpu/shaderModule.js'
import type { Anchor, AnchorName } from './anchors.js'
import { ANCHORS, hasAnchor } from './anchors.js'

export interface ParticlePatch {
  /** Unset until a shader has taken the code, and for good if Babylon's has no place for it. */
  isApplied: boolean
}

interface Wrapping {
  _engine: AbstractEngine
  _getWrapper(blendMode: number): unknown
  resetDrawCache(): void
}

/** The patched shader always has Babylon's fog, whose `vFogDistance` is the point in view space. */
export function patchParticles(system: IParticleSystem, modules: ShaderModules, fragment: ShaderId): ParticlePatch {
  const engine = system.getScene()?.getEngine() as AbstractEngine
  const declare = (name: string, count: number): string =>
    engine.isWebGPU ? `uniform ${name}: array<vec4f, ${count}>;\n` : `uniform highp vec4 ${name}[${count}];\n`
  const { code, hooks, blocks, textures } = link(modules, [fragment], declare)
  const splices = [['fogDefinitions', code], ...hooks].map(([name, text]): [Anchor, string] => [
    ANCHORS[name as AnchorName],
    text,
  ])
  const splice = (stage: string, text: string): string =>
    stage === 'fragment' && splices.every(([anchor]) => hasAnchor(text, anchor))
      ? splices.reduce(
          (sum, [{ at, replace }, own]) => sum.replace(at, replace?.(own).replace('$0', '$$&') ?? own),
          text,
        )
      : text

  const patch = { isApplied: false }
  const createEffect = (name: string, options: IEffectCreationOptions, ...rest: [AbstractEngine]): unknown => {
    // Older versions of Babylon pass lists in place of options, which leave no way in.
    patch.isApplied = !Array.isArray(options) && (options.shaderLanguage ?? 0) === languageOf(engine)
    const patched = patch.isApplied && {
      ...options,
      defines: `${options.defines}\n#define FOG\n#define MESOSCAPE_PARTICLES`,
      uniformsNames: [...options.uniformsNames, ...blocks, 'vFogInfos', 'vFogColor', 'view'],
      samplers: [...options.samplers, ...textures],
      processCodeAfterIncludes: splice,
    }
    return patched ? engine.createEffect(name, patched, engine) : engine.createEffect(name, options, ...rest)
  }
  const patching = new Proxy(engine, {
    get: (own, key) => (key === 'createEffect' ? createEffect : Reflect.get(own, key)),
  })
  const wrapping = system as unknown as Wrapping
  const getWrapper = wrapping._getWrapper.bind(system)
  wrapping._getWrapper = (blendMode) => {
    wrapping._engine = patching
    try {
      return getWrapper(blendMode)
    } finally {
      wrapping._engine = engine
    }
  }
  wrapping.resetDrawCache()
  return patch
}
