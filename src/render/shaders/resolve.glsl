// Makes a pixel for each of a medium's pixels from fewer rays and from the last frame.

// Rays that differ by more than this from what was kept for their pixel show that something has changed.
const float CHANGED = 0.03;

uniform highp sampler2D marchedColors;
uniform highp sampler2D marchedDepths;
uniform sampler2D historyColors;
// The depth, which is negative where the pixel has had a ray of its own since the view stood still.
uniform highp sampler2D historyDepths;
// A scale and an offset: ray (i, j) is at (i, j).
uniform vec4 rayFromPixel;
// The first ray's texel, and the last ray.
uniform vec4 rayTexels;
// To the history's texels; then the first and the last of those that are this medium's.
uniform mat4 historyFromEye;
uniform vec4 historyTexels;
uniform vec2 historyTexelSize;
// How much of the history may be kept; 1 if the view stands still; and how far into the matter it seems to lie.
uniform vec3 memory;

layout(location = 0) out vec4 resolvedColor;
layout(location = 1) out vec4 resolvedDepth;

struct Fresh {
  vec4 color;
  // The standard deviation of the rays' colours.
  vec4 spread;
  float start;
  float end;
};

// Bilinear, but favouring the rays that ended where this pixel's would, so that the scene's edges stay sharp.
Fresh upsample(vec2 place, float limit) {
  Fresh sum = Fresh(vec4(0.0), vec4(0.0), 0.0, 0.0);
  float total = 0.0;
  float tolerance = 0.03 * min(tileDepths.y - tileDepths.x, abs(limit) + 1e-3);
  for (int i = 0; i < 4; i++) {
    vec2 tap = floor(place) + vec2(ivec2(i & 1, i >> 1u));
    vec2 near = 1.001 - abs(tap - place);
    ivec2 texel = ivec2(rayTexels.xy + clamp(tap, vec2(0.0), rayTexels.zw));
    vec4 depths = texelFetch(marchedDepths, texel, 0);
    vec4 color = texelFetch(marchedColors, texel, 0);
    float end = endDepthOf(depths, tileDepths);
    float likeness = 1.0 / (1.0 + max(end - limit, depths.y < 0.0 ? limit - end : 0.0) / tolerance);
    float weight = near.x * near.y * likeness * likeness * likeness;
    sum.color += weight * color;
    sum.start += weight * (color.a + 1e-6) * depths.x;
    sum.end += weight * (color.a + 1e-6) * end;
    sum.spread += weight * color * color;
    total += weight;
  }
  float mass = sum.color.a + 1e-6 * total;
  vec4 mean = sum.color / total;
  return Fresh(mean, sqrt(max(sum.spread / total - mean * mean, vec4(0.0))), sum.start / mass, sum.end / mass);
}

vec2 historyTexelOf(vec2 pixel, float depth) {
  vec4 place = historyFromEye * vec4(originAt(pixel) + depth * slopeAt(pixel), 1.0);
  return place.w > 0.0 ? place.xy / place.w : vec2(-1.0);
}

bool isInHistory(vec2 texel) {
  return min(texel.x - historyTexels.x, texel.y - historyTexels.y) > -0.01 && max(texel.x - historyTexels.z, texel.y - historyTexels.w) < 0.01;
}

void main() {
  vec2 pixel = pixelAt(gl_FragCoord.xy);
  vec2 place = pixel * rayFromPixel.xy + rayFromPixel.zw;
  Fresh fresh = upsample(place, clamp(sceneDepthAt(pixel), tileDepths.x, tileDepths.y));
  vec2 nearest = clamp(round(place), vec2(0.0), rayTexels.zw);
  vec2 toNearest = (nearest - place) / rayFromPixel.xy;

  vec2 before = historyTexelOf(pixel, mix(fresh.start, fresh.end, memory.z));
  if (memory.y == 1.0) before = floor(before) + 0.5;
  vec4 past = textureLod(historyColors, before * historyTexelSize, 0.0);
  float kept = isInHistory(before) ? memory.x * (1.0 - 0.85 * exp(-1.5 * dot(toNearest, toNearest))) : 0.0;
  // Variance clipping (Marco Salvi, 2016). The least and the greatest of the rays would show their cells as blocks.
  vec4 color = mix(fresh.color, clamp(past, fresh.color - fresh.spread, fresh.color + fresh.spread), kept);
  float depth = fresh.start;

  if (memory.y == 1.0) {
    vec4 own = texelFetch(marchedColors, ivec2(rayTexels.xy + nearest), 0);
    ivec2 witness = ivec2(clamp(before + round(toNearest), historyTexels.xy, historyTexels.zw));
    vec4 change = abs(texelFetch(historyColors, witness, 0) - own);
    bool hasChanged = texelFetch(historyDepths, witness, 0).x < 0.0 && max(max(change.r, change.g), max(change.b, change.a)) > CHANGED;
    float pastDepth = texelFetch(historyDepths, ivec2(before), 0).x;
    if (dot(toNearest, toNearest) < 0.01) {
      color = own;
      depth = -max(texelFetch(marchedDepths, ivec2(rayTexels.xy + nearest), 0).x, 1e-9);
    } else if (pastDepth < 0.0 && !hasChanged) {
      color = past;
      depth = pastDepth;
    }
  }
  resolvedColor = color;
  resolvedDepth = vec4(depth);
}
