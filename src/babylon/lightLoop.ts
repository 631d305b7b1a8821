// Opens the list of lights in Babylon's Standard, PBR and OpenPBR shaders. The functions and variables that the new text names
// are those of materials/lamps. What is added reads alike in GLSL and WGSL.

import { ShaderStore } from '@babylonjs/core/Engines/shaderStore.js'
import { ShaderLanguage } from '@babylonjs/core/Materials/shaderLanguage.js'
import type { Rewrite } from './shaderPlugin.js'

/** From the start of a light's code to where its shadow is known. The second group is its number. */
const EACH_LIGHT = /(=light(\d+)\.vLightDiffuse;[\s\S]*?)(?=aggShadow\+=shadow;)/g
const AFTER_LIGHTS = /(?=aggShadow=aggShadow\/numLights;)/
/** StandardMaterial's. */
const AMBIENT_COLOR = /\+(?:uniforms\.)?vAmbientColor(?=,)/g

/** OpenPBRMaterial's: each light's colour and an ambient light's ground colour, with its number in the second group, and what follows the lights. */
const EACH_COLOR = /([=,]light(\d+)\.vLight(?:Diffuse|Ground))(?=[;)])/g
const BEFORE_EMISSION = /(?=(?:vec3|var) material_surface_emission\b)/

export function lightLoop(language: ShaderLanguage): Rewrite {
  return {
    anchors: { eachLight: EACH_LIGHT, afterLights: AFTER_LIGHTS },
    apply: (text) => withLightLoop(text, language),
  }
}

/** The same for OpenPBRMaterial, which sets its lights up and shades them in two includes, and reads no shadow map. */
export function openPbrLightLoop(language: ShaderLanguage): Rewrite {
  // The last factor keeps a semicolon from standing alone on a line, which Babylon would drop.
  const dimmed = (_: string, color: string, light: string): string => `${color}
#ifdef CAVE_LIGHT
#if defined(HEMILIGHT${light}) || defined(DIRLIGHT${light})
*skyShareOfLight(${light})
#else
*rockShareOfLight(${light})
#endif
#endif
*1.0`
  const loop = (): string => {
    const includes = ShaderStore.GetIncludesShadersStore(language)
    return loopOver(includes.openpbrDirectLightingInit + includes.openpbrDirectLighting)
  }
  return {
    anchors: { eachColor: EACH_COLOR, beforeEmission: BEFORE_EMISSION },
    apply: (text) => text.replace(EACH_COLOR, dimmed).replace(BEFORE_EMISSION, loop),
  }
}

/** `shading` is Babylon's code for the light `{X}`. */
function loopOver(shading: string): string {
  return `
#ifdef LAMPS
#define LIGHTLamp
#define POINTLIGHTLamp
#define LIGHT_FALLOFF_STANDARDLamp
findLamp();
while(lampColumn>=0){readLamp();
${shading.replaceAll('{X}', 'Lamp')}
findLamp();}
#endif
`
}

/**
 * Adds a loop that runs Babylon's own code for a point light on each lamp, so that a lamp has all that the material
 * offers, such as a clear coat or sheen. It also lets the rock dim the material's other lights.
 */
function withLightLoop(text: string, language: ShaderLanguage): string {
  const shading = ShaderStore.GetIncludesShadersStore(language).lightFragment
  // Babylon declares this only where there is a light of its own.
  const fresnel = language === ShaderLanguage.WGSL ? 'var coloredFresnel: vec3f;' : 'vec3 coloredFresnel;'
  const loop = `${loopOver(`${fresnel}\n${shading}`)}#ifdef CAVE_LIGHT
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
