// Height fog in Babylon's own materials.

#include "../../babylon/shaders/material.glsl"
#include "heightFog.glsl"
#import { fogUniforms as heights } from "uniforms.ts"

// The distance through fog of full density that would hide as much as this view ray does.
#pragma hook
float fogDistance() {
  return length(vFogDistance) * meanFogDensity(heights.eyeHeight, heights.eyeHeight + dot(heights.heightGradient, vFogDistance));
}

// `fog` is the transmittance. Setting it to 1 leaves nothing for Babylon's own mixing, in linear light, to do.
#pragma hook
void beforePbrFogMix(inout vec4 finalColor, inout float fog) {
  if (heights.mixesInGamma) {
    finalColor.rgb = toLinearSpace(mix(toGammaSpace(vFogColor), toGammaSpace(max(finalColor.rgb, 0.0)), fog));
    fog = 1.0;
  }
}
