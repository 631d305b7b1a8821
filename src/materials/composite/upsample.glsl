// Depth-aware upsampling of a medium's rays.

#include "depthProfile.glsl"

uniform sampler2D marchedColors;
uniform sampler2D marchedDepths;

struct Upsampled {
  vec4 color;
  // The standard deviation of the rays' colours.
  vec4 spread;
  // The depths between which its matter lies.
  float start;
  float end;
};

// Bilinear, but favouring the rays that ended where this pixel's would, so that the scene's edges stay sharp.
// Ray (i, j) is at `place` (i, j). `rays` is the first ray's texel, then the last ray. `range` is the medium's nearest and
// farthest depth. With one tap instead of four, it is the ray at `floor(place)`.
Upsampled upsample(vec2 place, vec4 rays, vec2 range, float sceneDepthHere, int taps) {
  Upsampled sum = Upsampled(vec4(0.0), vec4(0.0), 0.0, 0.0);
  float total = 0.0;
  float limit = clamp(sceneDepthHere, range.x, range.y);
  float tolerance = 0.03 * min(range.y - range.x, abs(limit) + 1e-3);
  int i = 0;
  do {
    vec2 tap = floor(place) + vec2(i & 1, i >> 1);
    vec2 bilinear = 1.001 - abs(tap - place);
    ivec2 texel = ivec2(rays.xy + clamp(tap, vec2(0.0), rays.zw));
    vec4 profile = texelFetch(marchedDepths, texel, 0);
    vec4 color = texelFetch(marchedColors, texel, 0);
    float end = endDepthOf(profile, range);
    float likeness = 1.0 / (1.0 + max(end - limit, profile.y < 0.0 ? limit - end : 0.0) / tolerance);
    float weight = bilinear.x * bilinear.y * likeness * likeness * likeness;
    sum.color += weight * color;
    sum.start += weight * (color.a + 1e-6) * profile.x;
    sum.end += weight * (color.a + 1e-6) * end;
    sum.spread += weight * color * color;
    total += weight;
    i++;
  } while (i < taps);
  float mass = sum.color.a + 1e-6 * total;
  vec4 mean = sum.color / total;
  return Upsampled(mean, sqrt(max(sum.spread / total - mean * mean, 0.0)), sum.start / mass, sum.end / mass);
}
