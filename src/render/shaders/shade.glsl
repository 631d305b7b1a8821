// What a ray makes of the matter that it finds, and how that is stored.

uniform int isShaded;
// The samples per ray that show as white on the heat map, or 0 for the picture itself.
uniform float heatScale;

layout(location = 0) out vec4 marchedColor;
layout(location = 1) out vec4 marchedDepths;

vec3 shade(float distance, vec3 color, Probe here) {
  vec3 point = ray.origin + depthAt(distance) * ray.slope;
#ifdef LIT
  Facing facing = facingAt(pointAt(distance), vec4(here.outward, here.depth), color);
  if (isShaded == 0) return fogged(facing.color, point);
  float definition = length(facing.outward);
  vec3 normal = facing.outward * unitAxes;
  normal /= max(length(normal), 1e-20);
  vec4 unshadowed = vec4(1.0);
#ifdef SHADOWED
  unshadowed = unshadowedAt(pointAt(distance), point, definition * normal, here);
#endif
  vec3 lit = phong(facing.color, point, -normalize(ray.slope), normal, definition, unshadowed);
  return fogged(facing.exposure * lit + emissionAt(here.value) * facing.color, point);
#else
  return fogged(color, point);
#endif
}

// Black through blue, red and yellow to white, by the logarithm of the count.
vec4 heatOf(float count) {
  float heat = 4.0 * log2(1.0 + count) / log2(1.0 + heatScale);
  return vec4(clamp(vec3(heat - 1.0, heat - 2.0, max(min(heat, 2.0 - heat), heat - 3.0)), 0.0, 1.0), 1.0) * min(count, 1.0);
}

// Three shares in one float, a byte each.
float packShares(vec3 shares) {
  return dot(floor(clamp(shares, 0.0, 1.0) * 255.0 + 0.5), vec3(1.0, 256.0, 65536.0));
}

// The matter lies from `start` to `end`. The shares say how much of its light and of its optical depth are before each
// of profile.glsl's knots.
void store(vec4 color, float start, float end, bool isCut, vec3 lightShares, vec3 depthShares) {
  float endShare = clamp((depthAt(end) - tileDepths.x) / (tileDepths.y - tileDepths.x), 0.0, 1.0);
  float ending = 2048.0 * min(sampleCount, 8190.0) + floor(2046.0 * endShare + 1.5);
  marchedColor = heatScale > 0.0 ? heatOf(sampleCount) : color;
  marchedDepths = vec4(depthAt(start), isCut ? -ending : ending, packShares(lightShares), packShares(depthShares));
#ifdef SKINNED
  // Of the triangles on a pixel, the nearest that found matter wins.
  gl_FragDepth = color.a > 0.01 ? 0.9 * clamp((depthAt(start) - tileDepths.x) / (tileDepths.y - tileDepths.x), 0.0, 1.0) : 0.95;
#endif
}
