#ifdef GROWTH
#include "varyings.glsl"
#endif
#import { tintUniforms as tints, Tint } from "uniforms.ts"
#import { float LEAN } from "../../core/growth/farLook.ts"
#import { float SINK_START } from "../../core/growth/layout.ts"

#ifdef GROWTH
// See `coverVertices`.
attribute vec4 growthCover;

// What stands up hides more of the ground from a slant: its optical depth grows with the tangent of the angle.
float hiddenBy(Tint tint, float tangent) {
  vec2 depths = -log(max(1.0 - tint.shares, vec2(1e-3)));
  return 1.0 - exp(-mix(depths.x, depths.y, tangent / LEAN));
}

// As the relief sinks away, the ground takes its colour. Within range only dense growth shows it, as its own roots.
vec4 tintOf(vec2 entry, float far, float tangent) {
  Tint tint = tints.all[int(255.0 * entry.x + 0.5)];
  float share = hiddenBy(tint, tangent) * entry.y;
  float dense = smoothstep(0.6, 1.0, hiddenBy(tint, 3.0)) * entry.y * entry.y;
  return vec4(tint.albedo, 1.0) * mix(dense * entry.y, share, smoothstep(SINK_START, 1.0, far / tint.range));
}
#endif

#pragma hook
void vertexEnd() {
#ifdef GROWTH
  float growthFar = distance(position, tints.viewer);
  float growthCosine = max(dot(normal, tints.viewer - position) / max(growthFar, 1e-6), 0.15);
  float growthTangent = sqrt(max(1.0 - growthCosine * growthCosine, 0.0)) / growthCosine;
  vec4 growthOver = tintOf(growthCover.zw, growthFar, growthTangent);
  vGrowth = growthOver + (1.0 - growthOver.a) * tintOf(growthCover.xy, growthFar, growthTangent);
#endif
}
