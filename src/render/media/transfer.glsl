// The pre-integrated transfer table of core/transfer.ts.

#include "medium.glsl"
#import { transferUniforms as transfer } from "uniforms.ts"
#import { float TRANSFER_SIZE } from "../../core/transfer.ts"

uniform sampler2D transferTable;

vec4 transferAt(vec2 entries) {
  return textureLod(transferTable, (entries + 0.5) / vec2(TRANSFER_SIZE, TRANSFER_SIZE + 1.0), 0.0);
}

// The mean colour and extinction while the value runs from one to another.
vec4 slabOver(float back, float front) {
  return transferAt(clamp(vec2(back, front), 0.0, 1.0) * (TRANSFER_SIZE - 1.0));
}

float emissionAt(float value) {
  return transferAt(vec2(clamp(value, 0.0, 1.0) * (TRANSFER_SIZE - 1.0), TRANSFER_SIZE)).x;
}

// The share of a straight run from `back` to `front` that is above 0.
float shareAbove(float back, float front) {
  return (max(back, 0.0) + max(front, 0.0) + 1e-12) / (abs(back) + abs(front) + 1e-12);
}

// The slab between two samples, with its extinction over the part of it that is inside the body.
vec4 slabBetween(Sample back, Sample front) {
  vec4 slab = slabOver(back.value, front.value);
#ifdef HAS_BODY
  // The table knows nothing of the stretch where the value is below 0.
  float inside = transfer.startsAtZero ? shareAbove(back.value, front.value) : shareAbove(back.depth, front.depth);
  slab.a *= inside;
#else
  float within = abs(clamp(front.value, 0.0, 1.0) - clamp(back.value, 0.0, 1.0));
  slab.a *= max((within + 1e-6) / (abs(front.value - back.value) + 1e-6), transfer.isBand ? 0.0 : 1.0);
#endif
  return slab;
}
