// Opens the list of lights in Babylon's Standard and PBR shaders. The functions and variables that the new text names
// are those of materials/lamps. What is added reads alike in GLSL and WGSL.

import { ShaderStore } from '@babylonjs/core/Engines/shaderStore.js'
import { ShaderLanguage } from '@babylonjs/core/Materials/shaderLanguage.js'

/** From the start of a light's code to where its shadow is known. The second group is its number. */
const EACH_LIGHT = /(=light(\d+)\.vLightDiffuse;[\s\S]*?)(?=aggShadow\+=shadow;)/g
const AFTER_LIGHTS = /(?=aggShadow=aggShadow\/numLights;)/
/** StandardMaterial's. */
const AMBIENT_COLOR = /\+(?:uniforms\.)?vAmbientColor(?=,)/g

export const LIGHT_LOOP_ANCHORS = { eachLight: EACH_LIGHT, afterLights: AFTER_LIGHTS }

/**
 * Adds a loop that runs Babylon's own code for a point light on each lamp, so that a lamp has all that the material
 * offers, such as a clear coat or sheen. It also lets the rock dim the material's other lights.
 */
export function withLightLoop(text: string, language: ShaderLanguage): string {
  const shading = ShaderStore.GetIncludesShadersStore(language).lightFragment.replaceAll('{X}', 'Lamp')
  // Babylon declares this only where there is a light of its own.
  const fresnel = language === ShaderLanguage.WGSL ? 'var coloredFresnel: vec3f;' : 'vec3 coloredFresnel;'
  const loop = `
#ifdef LAMPS
#define LIGHTLamp
#define POINTLIGHTLamp
#define LIGHT_FALLOFF_STANDARDLamp
findLamp();
while(lampColumn>=0){readLamp();${fresnel}
${shading}
findLamp();}
#endif
#ifdef CAVE_LIGHT
diffuseBase+=caveIndirect;
#endif
`
  const stop = (_: string, code: string, light: string): string => `${code}
#ifdef CAVE_LIGHT
#if defined(HEMILIGHT${light}) || defined(DIRLIGHT${light})
shadow*=skyShareOfLight(${light});
#elif !defined(SHADOW${light})
shadow*=rockShareOfLight(${light});
#endif
#endif
`
  return text
    .replace(EACH_LIGHT, stop)
    .replace(AFTER_LIGHTS, () => loop)
    .replace(AMBIENT_COLOR, '$&\n#ifdef CAVE_LIGHT\n*caveSky\n#endif\n')
}
