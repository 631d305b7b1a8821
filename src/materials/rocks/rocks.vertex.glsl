#include "varyings.glsl"

#ifdef ROCKS_MIXED
attribute vec2 rockPalette;
attribute vec4 rockDepths;
#endif

#pragma hook
void vertexEnd() {
#ifdef ROCKS_MIXED
  vRockPoint = vec4(position, rockPalette.x);
  vRockDepths = vec4(rockDepths.xyz - rockDepths.w, rockPalette.y);
#else
  vRockPoint = vec4(position, 0.0);
  vRockDepths = vec4(4.0, 0.0, 0.0, 0.0);
#endif
}
