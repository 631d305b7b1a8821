#include "glow.glsl"

#pragma hook
void beforeFragColor(inout vec4 finalColor, vec3 material_surface_emission) {
#ifdef MESOSCAPE_GLOW
  finalColor.rgb = glowOf(material_surface_emission);
#endif
}
