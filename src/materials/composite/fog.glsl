// The FogVolumes in the composite: in front of the scene's meshes, and in front of a medium's matter.

#include "result.glsl"
#include "../froxel/fogGrid.glsl"

// The fog in this pixel from the depth where the picture's starts. What is nearer is drawn later.
vec4 fogUpTo(float depth) {
  return fogBetween(remap(vPixelAndTexel.xy, grid.columnFromPixel), composite.fogDepths.x, depth);
}

// Premultiplied.
vec4 fogSliceColor() {
  float back = min(sceneDepthHere(), composite.fogDepths.y);
  vec4 fog = fogUpTo(back);
#ifdef ORDER_INDEPENDENT_TRANSPARENCY
  // Peeling goes by depth, and what reads the fog must come before it.
  writeDepth(0.999 * min(back, composite.far));
#else
  writeDepth(max(composite.fogDepths.x, grid.depths.x));
#endif
  return vec4(fog.rgb, 1.0 - fog.a);
}
