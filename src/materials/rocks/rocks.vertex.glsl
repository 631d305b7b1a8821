#include "varyings.glsl"

#ifdef ROCKS_MIXED
attribute vec2 rockPalette;
attribute vec4 rockDepths;
#endif

#pragma hook
void vertexEnd() {
#ifdef ROCKS_MIXED
  vec2 palette = rockPalette;
  vRockDepths = rockDepths;
#else
  vec2 palette = vec2(0.0);
  vRockDepths = vec4(2.0, -2.0, -2.0, -2.0);
#endif
  vRockPoint = vec4(position, palette.x);
#ifdef NORMAL
  vRockNormal = vec4(normal, palette.y);
#else
  vRockNormal = vec4(0.0, 1.0, 0.0, palette.y);
#endif
}
