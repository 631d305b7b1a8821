// Temporal antialiasing (Brian Karis, 2014), for a medium that has a ray for each pixel. Alpha becomes its coverage.

#include "../../view/sceneDepth.glsl"
#include "history.glsl"
#include "../../../materials/composite/upsample.glsl"
#import { resolveUniforms as resolve } from "uniforms.ts"

// Motion of this many pixels a frame halves the history's weight: it hides aliasing, and would show any lag.
const float FAST = 12.0;
const float SHARPNESS = 0.08;

// The weighted sums of some colours, and of their squares.
struct Moments {
  vec4 first;
  vec4 second;
};

Moments including(Moments moments, vec4 color, float weight) {
  return Moments(moments.first + weight * color, moments.second + weight * color * color);
}

vec4 deviationOf(Moments moments) {
  return sqrt(max(moments.second - moments.first * moments.first, 0.0));
}

// Beyond a tile there is nothing, unless it ends at the view's border. There its last texels go on.
float insideShareOf(vec2 pixel, bool isInTile) {
  return float(isInTile || pixel != clamp(pixel, vec2(0.0), resolve.viewSize));
}

// The history at a pixel, and over the nine round it.
struct Past {
  vec4 color;
  Moments around;
};

// The weights of four texels in Lagrange's cubic, sharpened. A bilinear read would blur a little more in every frame.
vec4 cubicAt(float share) {
  float rest = 1.0 - share;
  vec2 outer = (1.0 + vec2(rest, share)) / 6.0;
  vec4 bend = vec4(-outer.x, 0.5 * rest, 0.5 * share, -outer.y) + SHARPNESS * vec4(-1.0, 1.0, 1.0, -1.0);
  return vec4(0.0, rest, share, 0.0) + share * rest * bend;
}

vec4 historyOrClearAt(vec2 texel) {
  vec2 within = clamp(texel, instance.historyMin, instance.historyMax);
  return texelFetch(historyColors, ivec2(within), 0) * insideShareOf(texel + instance.historyOffset, texel == within);
}

Past withRow(Past past, vec2 first, vec4 cubic, vec4 box) {
  vec4 a = historyOrClearAt(first);
  vec4 b = historyOrClearAt(first + vec2(1.0, 0.0));
  vec4 c = historyOrClearAt(first + vec2(2.0, 0.0));
  vec4 d = historyOrClearAt(first + vec2(3.0, 0.0));
  Moments row = Moments(mat4(a, b, c, d) * box, mat4(a * a, b * b, c * c, d * d) * box);
  return Past(past.color + mat4(a, b, c, d) * cubic, Moments(past.around.first + row.first, past.around.second + row.second));
}

Past pastAt(vec2 texel) {
  vec2 first = floor(texel - 0.5) - 0.5;
  vec2 share = texel - first - 1.0;
  vec4 across = cubicAt(share.x);
  vec4 down = cubicAt(share.y);
  vec4 box = vec4(1.0 - share.x, 1.0, 1.0, share.x) / 9.0;
  Past past = Past(vec4(0.0), Moments(vec4(0.0), vec4(0.0)));
  past = withRow(past, first, down.x * across, (1.0 - share.y) * box);
  past = withRow(past, first + vec2(0.0, 1.0), down.y * across, box);
  past = withRow(past, first + vec2(0.0, 2.0), down.z * across, box);
  return withRow(past, first + vec2(0.0, 3.0), down.w * across, share.y * box);
}

// A ray and its eight neighbours.
struct Rays {
  vec4 least;
  vec4 most;
  Moments moments;
  // The texel of the first that has met matter, whose depth stands for the pixel's.
  vec2 firstHit;
};

Rays withRay(Rays rays, vec2 place) {
  vec2 within = clamp(place, vec2(0.0), instance.lastRay);
  vec2 texel = instance.firstRayTexel + within;
  vec4 color = texelFetch(marchedColors, ivec2(texel), 0) * insideShareOf(place + instance.rect.xy + instance.pixelOffset + 0.5, place == within);
  return Rays(min(rays.least, color), max(rays.most, color), including(rays.moments, color, 1.0 / 9.0), color.a > 0.0 && rays.most.a == 0.0 ? texel : rays.firstHit);
}

Rays withPair(Rays rays, vec2 place, vec2 offset) {
  return withRay(withRay(rays, place + offset), place - offset);
}

bool isBesideOccluder(vec2 pixel, float depth) {
  float above = min(sceneDepthAt(pixel + vec2(-2.0, 2.0)), sceneDepthAt(pixel + vec2(2.0, 2.0)));
  return min(above, min(sceneDepthAt(pixel - vec2(-2.0, 2.0)), sceneDepthAt(pixel - vec2(2.0, 2.0)))) < 0.95 * depth;
}

void main() {
  vec2 place = floor(gl_FragCoord.xy - instance.rect.xy);
  vec4 fresh = texelFetch(marchedColors, ivec2(instance.firstRayTexel + place), 0);
  Rays rays = Rays(fresh, fresh, Moments(fresh / 9.0, fresh * fresh / 9.0), instance.firstRayTexel + place);
  rays = withPair(withPair(rays, place, vec2(1.0, 0.0)), place, vec2(0.0, 1.0));
  rays = withPair(withPair(rays, place, vec2(1.0, 1.0)), place, vec2(1.0, -1.0));
  vec4 profile = texelFetch(marchedDepths, ivec2(rays.firstHit), 0);
  resolvedColor = fresh;
  resolvedDepth = vec4(profile.x);
  if (rays.most.a == 0.0 || instance.historyWeight == 0.0) return;

  vec2 pixel = gl_FragCoord.xy + instance.pixelOffset;
  vec2 before = historyTexelOf(pixel, mix(profile.x, endDepthOf(profile, instance.depths), instance.reprojectionShare));
  if (instance.isStill) before = floor(before) + 0.5;
  if (historyMarginAt(before) <= -1.0) return;
  Past past = pastAt(before);

  // Clamping to what the rays show prevents trails, but would also erase a small feature whenever they all miss it. So the
  // clamp is firm only where the history round the pixel differs from them as a whole.
  vec4 strays = abs(past.around.first - rays.moments.first) / (deviationOf(past.around) + deviationOf(rays.moments) + 0.004);
  float doubt = smoothstep(1.0, 1.4, max(max(strays.r, strays.g), max(strays.b, strays.a)) / instance.tolerance);
  vec4 color = mix(past.color, clamp(past.color, rays.least, rays.most), doubt);
  // Where a mesh has just uncovered an opaque medium, the history has a hole.
  bool isCovered = rays.least.a == 1.0 || (fresh.a == 1.0 && rays.moments.first.a > 0.5 && color.a < 1.0 && isBesideOccluder(pixel, profile.x));
  if (isCovered && (color.a < 0.6 || !instance.isStill)) color += (1.0 - color.a) * fresh;

  vec2 motion = (before + instance.historyOffset - pixel) / FAST;
  float kept = instance.historyWeight * (1.0 - 0.8 * doubt) / (1.0 + dot(motion, motion));
  resolvedColor = mix(fresh, clamp(color, vec4(0.0), vec4(6e4, 6e4, 6e4, 1.0)), kept);
}
