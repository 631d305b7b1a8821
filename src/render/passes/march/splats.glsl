// Stores what the splat pass has drawn, in the hull's target, like any other medium's rays.

#include "shade.glsl"

void main() {
  castRay();
  storeRay(texelFetch(hullCrossings, ivec2(gl_FragCoord.xy), 0), 0.0, ray.length, ray.isCut, KNOTS, KNOTS);
}
