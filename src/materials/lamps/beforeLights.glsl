#ifdef LAMPS
#include "surface.glsl"
#endif

#pragma hook
void beforeLights(inout vec3 normalW) {
#ifdef LAMPS
  startSurface(normalW);
#endif
}
