// A ray's depth profile: how its light and its optical depth are spread along it. The march stores one in each texel:
//   x  the depth where its matter starts
//   y  its sample count times SAMPLE_UNIT, plus where its matter ends; negative if it ends on the scene's meshes
//   z  the share of its light that comes from before each knot, a byte each
//   w  the same for its optical depth

#import { float SAMPLE_UNIT } from "uniforms.ts"

// Shares of the ray's length. They crowd at its start, where a dense medium gives all its light.
const vec3 KNOTS = vec3(0.06, 0.2, 0.5);

// `endShare` is where the matter ends, between the medium's nearest and farthest depth.
float packEnd(float samples, float endShare) {
  return SAMPLE_UNIT * min(floor(samples + 0.5), 8190.0) + floor((SAMPLE_UNIT - 2.0) * clamp(endShare, 0.0, 1.0) + 1.5);
}

float samplesOf(vec4 profile) {
  return floor(abs(profile.y) / SAMPLE_UNIT);
}

// `range` is the nearest and the farthest depth of the medium.
float endDepthOf(vec4 profile, vec2 range) {
  return mix(range.x, range.y, (abs(profile.y) - SAMPLE_UNIT * samplesOf(profile) - 1.0) / (SAMPLE_UNIT - 2.0));
}

float packShares(vec3 shares) {
  return dot(floor(clamp(shares, 0.0, 1.0) * 255.0 + 0.5), vec3(1.0, 256.0, 65536.0));
}

// The shares of the four segments that the knots divide a ray into.
vec4 unpackShares(float bytes) {
  vec3 shifted = floor(bytes / vec3(1.0, 256.0, 65536.0));
  vec3 before = (shifted - 256.0 * vec3(shifted.yz, 0.0)) / 255.0;
  return vec4(before, 1.0) - vec4(0.0, before);
}

// Where the light of a homogeneous slab comes from on average, as a share of its length.
float centroidOf(float opticalDepth) {
  return 1.0 / (2.0 + opticalDepth * (0.4 + 0.05 * opticalDepth));
}
