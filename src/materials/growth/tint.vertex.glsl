#ifdef GROWTH
#include "varyings.glsl"
#endif
#import { tintUniforms as tints, Tint } from "uniforms.ts"
#import { float GRAZE, float LEAN } from "../../core/growth/farLook.ts"
#import { float SINK_START } from "../../core/growth/layout.ts"

#ifdef GROWTH
// See `coverVertices`.
attribute vec4 growthCover;

// What stands up hides more of the ground from a slant: its optical depth grows with the tangent of the angle.
float hiddenBy(Tint tint, float tangent) {
  vec2 depths = -log(max(1.0 - tint.shares, vec2(1e-3)));
  return 1.0 - exp(-mix(depths.x, depths.y, tangent / LEAN));
}

// A premultiplied albedo, and how far the normal leans towards the eye.
struct Coat {
  vec4 color;
  float tilt;
};

// As the relief sinks away, the ground takes its colour. Within range only dense growth shows it, as its own roots.
Coat coatOf(vec2 entry, float far, float tangent) {
  Tint tint = tints.all[int(255.0 * entry.x + 0.5)];
  float sunk = smoothstep(SINK_START, 1.0, far / tint.range);
  float dense = smoothstep(0.6, 0.95, hiddenBy(tint, 3.0)) * entry.y * entry.y;
  float share = entry.y * max(dense, sunk * hiddenBy(tint, tangent));
  // A lower eye sees more of the tips. The tilt is for each unit of the angle's sine.
  vec3 slants = log(1.0 + vec3(tangent, LEAN, GRAZE));
  float lowness = clamp((slants.x - slants.y) / (slants.z - slants.y), 0.0, 1.0);
  vec4 mean = mix(tint.leaning * vec4(1.0, 1.0, 1.0, length(vec2(1.0, 1.0 / LEAN))), tint.grazing, lowness);
  return Coat(share * vec4(mean.rgb, 1.0), share * mean.w);
}
#endif

#pragma hook
void vertexEnd(mat4 finalWorld) {
#ifdef GROWTH
  float growthFar = distance(position, tints.viewer);
  vec3 growthToEye = (tints.viewer - position) / max(growthFar, 1e-6);
  float growthCosine = dot(normal, growthToEye);
  vec3 growthAcross = growthToEye - growthCosine * normal;
  float growthTangent = length(growthAcross) / max(growthCosine, 0.15);
  Coat growthOver = coatOf(growthCover.zw, growthFar, growthTangent);
  Coat growthUnder = coatOf(growthCover.xy, growthFar, growthTangent);
  vGrowth = growthOver.color + (1.0 - growthOver.color.a) * growthUnder.color;
  float growthTilt = growthOver.tilt + (1.0 - growthOver.color.a) * growthUnder.tilt;
  vNormalW = normalize(vNormalW + growthTilt * (finalWorld * vec4(growthAcross, 0.0)).xyz / length(finalWorld[0].xyz));
#endif
}
