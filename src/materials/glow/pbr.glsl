#include "glow.glsl"

// It is linear, as Babylon hands a PBRMaterial's emissive colour to the layer.
#pragma hook
void beforeFragColor(inout vec4 finalColor, vec3 finalEmissive) {
#ifdef MESOSCAPE_GLOW
  finalColor.rgb = glowOf(finalEmissive);
#endif
}
