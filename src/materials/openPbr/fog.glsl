// An OpenPBRMaterial mixes its fog in without the step that `beforePbrFogMix` comes before.

#include "../fog/fog.glsl"

#pragma hook
void afterFogFactor(inout vec4 finalColor, inout float fog) {
  if (heights.mixesInGamma) {
    finalColor.rgb = toLinearSpace(mix(toGammaSpace(vFogColor), toGammaSpace(finalColor.rgb), fog));
    fog = 1.0;
  }
}
