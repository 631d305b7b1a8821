#ifdef GROWTH
#include "varyings.glsl"
#endif
#import { tintUniforms as tints, Tint } from "uniforms.ts"
#import { float SINK_START } from "../../core/growth/layout.ts"

#ifdef GROWTH
// See `coverVertices`.
attribute vec4 growthCover;

// As the relief sinks away, the ground takes its colour. Within range only dense growth shows it, as its own roots.
vec4 tintOf(vec2 entry, float far) {
  Tint tint = tints.all[int(255.0 * entry.x + 0.5)];
  float share = tint.share * entry.y;
  float dense = smoothstep(0.6, 1.0, tint.share) * entry.y * entry.y;
  return vec4(tint.albedo, 1.0) * mix(dense * share, share, smoothstep(SINK_START, 1.0, far / tint.range));
}
#endif

#pragma hook
void vertexEnd() {
#ifdef GROWTH
  float growthFar = distance(position, tints.viewer);
  vec4 growthOver = tintOf(growthCover.zw, growthFar);
  vGrowth = growthOver + (1.0 - growthOver.a) * tintOf(growthCover.xy, growthFar);
#endif
}
