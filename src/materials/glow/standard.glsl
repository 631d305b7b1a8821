#include "glow.glsl"
#ifdef GLOW_PROCEDURAL
#include "../procedural/surface.glsl"
#endif

#pragma hook
void beforeFragColor(inout vec4 color, vec3 emissiveColor) {
#if defined(MESOSCAPE_GLOW) && defined(GLOW_PROCEDURAL)
  color.rgb = glowOf(emissiveColor + proceduralFinish.surface.z * proceduralFinish.color.rgb);
#elif defined(MESOSCAPE_GLOW)
  color.rgb = glowOf(emissiveColor);
#endif
}
