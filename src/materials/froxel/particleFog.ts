import { Constants } from '@babylonjs/core/Engines/constants.js'
import type { Effect } from '@babylonjs/core/Materials/effect.js'
import type { IParticleSystem } from '@babylonjs/core/Particles/IParticleSystem.js'
import type { Scene } from '@babylonjs/core/scene.js'
import type { ParticlePatch } from '../../babylon/particlePatch.js'
import { patchParticles } from '../../babylon/particlePatch.js'
import { perScene } from '../../babylon/sceneState.js'
import { languageOf, shaderLibraryOf } from '../../gpu/shaderLibrary.js'
import { bindReader, requireBlankGrid } from './drawnFog.js'
import shader from './particleReader.glsl'

/** The blending of each of a particle system's blend modes that can read the fog. */
const BLENDINGS = [Constants.ALPHA_ONEONE, Constants.ALPHA_COMBINE, Constants.ALPHA_ADD]

const patchesIn = /* @__PURE__ */ perScene('particle fog', () => new WeakMap<IParticleSystem, ParticlePatch>())

/** Whether each of a system's particles reads the froxel grid. Its shader is patched if it is the stock one. */
export function particlesReadFog(system: IParticleSystem): boolean {
  const scene = system.getScene() as Scene
  const modules = shaderLibraryOf(languageOf(scene.getEngine())).modulesFor([shader])
  if (!modules || !(system.blendMode in BLENDINGS) || system.getCustomEffect(system.blendMode)) return false
  requireBlankGrid(scene)
  const bind = (effect: Effect | null): void => {
    if (!effect?.defines.includes('MESOSCAPE_PARTICLES')) return
    if (!(system as { applyFog?: boolean }).applyFog) effect.setFloat4('vFogInfos', 0, 0, 0, 0)
    bindReader(effect, scene, BLENDINGS[system.blendMode], 'inView')
  }
  const patches = patchesIn(scene)
  if (!patches.has(system)) {
    patches.set(system, patchParticles(system, modules, shader))
    system.onBeforeDrawParticlesObservable.add(bind)
  }
  return system.isReady() && patches.get(system)?.isApplied === true
}
