// Between linear light and the colours that a view holds, which are linear only if a post-process converts them.

#include "../../babylon/shaders/material.glsl"
#import { waterUniforms as water } from "uniforms.ts"

vec3 lightOf(vec3 displayed) {
#ifdef IMAGEPROCESSINGPOSTPROCESS
  return max(displayed, 0.0);
#else
  return toLinearSpace(max(displayed, 0.0));
#endif
}

vec3 displayOf(vec3 light) {
#ifdef IMAGEPROCESSINGPOSTPROCESS
  return light;
#else
  return toGammaSpace(light);
#endif
}

// What a black surface would show here, through the scene's fog.
vec3 displayedAirlight() {
  vec3 light = vec3(0.0);
#ifdef FOG
  float clear = CalcFogFactor();
  light = (1.0 - pow(max(clear, 1e-6), 2.2)) * vFogColor;
  if (water.fogsInGamma) light = toLinearSpace((1.0 - clear) * toGammaSpace(vFogColor));
#endif
#ifndef IMAGEPROCESSINGPOSTPROCESS
  light = applyImageProcessing(vec4(light, 1.0)).rgb;
#endif
  return light;
}
