// Folds the froxel fog into the mix by which a particle takes Babylon's own.

#include "../../babylon/shaders/material.glsl"
#include "fogReader.glsl"

vec3 bothFogsColor = vec3(0.0);

// `fog` is the transmittance.
#pragma hook
void afterFogFactor(inout float fog) {
  vec4 mist = fogInFrontOf(vFogDistance);
  vec3 light = mist.a * (1.0 - fog) * vFogColor + reader.lightShares.x * mist.rgb;
  fog = min(fog * mist.a, 0.9999);
  bothFogsColor = light / (1.0 - fog);
}

#pragma hook
vec3 mixedFogColor() {
  return bothFogsColor;
}
