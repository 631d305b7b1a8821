// How a marched texel tells where along its ray the matter is; shade.glsl stores it.

// Shares of the ray's length. They crowd at its start, where a dense medium gives all its light.
const vec3 KNOTS = vec3(0.06, 0.2, 0.5);

float samplesOf(vec4 depths) {
  return floor(abs(depths.y) / 2048.0);
}

// `range` is the nearest and the farthest depth of the medium.
float endDepthOf(vec4 depths, vec2 range) {
  return mix(range.x, range.y, (abs(depths.y) - 2048.0 * samplesOf(depths) - 1.0) / 2046.0);
}

// The shares of the four stretches between the knots.
vec4 unpackShares(float bytes) {
  vec3 shifted = floor(bytes / vec3(1.0, 256.0, 65536.0));
  vec3 before = (shifted - 256.0 * vec3(shifted.yz, 0.0)) / 255.0;
  return vec4(before, 1.0) - vec4(0.0, before);
}

// Where the light of an even slab comes from on average, as a share of its length.
float centroidOf(float opticalDepth) {
  return 1.0 / (2.0 + opticalDepth * (0.4 + 0.05 * opticalDepth));
}
