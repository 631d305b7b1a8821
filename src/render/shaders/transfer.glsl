// The table of core/transfer.ts.

const float TRANSFER_SIZE = 256.0;

uniform sampler2D transferTable;
// 1 where the transfer function is clear at 0.
uniform float slabClearsBelow;
// 1 where it is clear at both ends, so that values beyond the table add nothing.
uniform float slabIsBand;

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

// The slab between two probes, with its extinction over the part of it that is inside the body.
vec4 slabBetween(Probe back, Probe front) {
  vec4 slab = slabOver(back.value, front.value);
#ifdef BODIED
  // The table knows nothing of the stretch where the value is below 0.
  float inside = slabClearsBelow > 0.0 ? shareAbove(back.value, front.value) : shareAbove(back.depth, front.depth);
  slab.a *= inside;
#else
  float within = abs(clamp(front.value, 0.0, 1.0) - clamp(back.value, 0.0, 1.0));
  slab.a *= max((within + 1e-6) / (abs(front.value - back.value) + 1e-6), 1.0 - slabIsBand);
#endif
  return slab;
}
