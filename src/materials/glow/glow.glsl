#include "../../babylon/shaders/material.glsl"
#import { glowUniforms as glow } from "uniforms.ts"

// What a GlowLayer gets of a surface's emission.
vec3 glowOf(vec3 emission) {
#ifdef FOG
  emission *= CalcFogFactor();
#endif
  return glow.intensity * emission;
}
