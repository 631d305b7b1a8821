// Temporal antialiasing (Brian Karis, 2014), for a medium that has a ray for each pixel. Alpha becomes its coverage.

#include "history.glsl"
#include "../../../materials/composite/upsample.glsl"

// Motion of this many pixels a frame halves the history's weight: it hides aliasing, and would show any lag.
const float FAST = 12.0;

// The history at a pixel, with the mean and the range of what lies round it.
struct Past {
  vec4 color;
  vec4 mean;
  vec4 range;
};

// Catmull and Rom's cubic in five bilinear reads. One such read would blur a little more in every frame.
Past pastAt(vec2 texel) {
  vec2 first = floor(texel - 0.5) + 0.5;
  vec2 share = texel - first;
  vec2 before = -0.5 * share * (1.0 - share) * (1.0 - share);
  vec2 after = -0.5 * share * share * (1.0 - share);
  vec2 inner = 1.0 - before - after;
  vec2 middle = first + share * (0.5 + share * (2.0 - 1.5 * share)) / inner;
  vec4 weights = vec4(before, after) * inner.yxyx;
  vec4 center = historyAt(middle);
  vec4 left = historyAt(vec2(first.x - 1.0, middle.y));
  vec4 below = historyAt(vec2(middle.x, first.y - 1.0));
  vec4 right = historyAt(vec2(first.x + 2.0, middle.y));
  vec4 above = historyAt(vec2(middle.x, first.y + 2.0));
  vec4 sum = inner.x * inner.y * center + weights.x * left + weights.y * below + weights.z * right + weights.w * above;
  vec4 range = max(center, max(max(left, right), max(below, above))) - min(center, min(min(left, right), min(below, above)));
  return Past(sum / (inner.x * inner.y + dot(weights, vec4(1.0))), 0.2 * (center + left + below + right + above), range);
}

// A ray and its four neighbours.
struct Neighbourhood {
  vec4 least;
  vec4 most;
  // The most opaque of them, whose depth stands for the pixel's.
  vec2 densest;
};

Neighbourhood including(Neighbourhood rays, vec2 place) {
  vec2 texel = instance.firstRayTexel + clamp(place, vec2(0.0), instance.lastRay);
  vec4 color = texelFetch(marchedColors, ivec2(texel), 0);
  return Neighbourhood(min(rays.least, color), max(rays.most, color), color.a > 2.0 * rays.most.a ? texel : rays.densest);
}

// Clamping to what the rays show prevents trails, but would also erase a small feature whenever they all miss it. So the
// clamp is firm only where the history round the pixel is out of their range as a whole.
vec4 rectified(Past past, Neighbourhood rays, vec4 fresh) {
  vec4 excess = abs(past.mean - clamp(past.mean, rays.least, rays.most)) / (past.range + 0.01);
  float firmness = max(smoothstep(0.45, 0.65, max(max(excess.r, excess.g), max(excess.b, excess.a))), instance.leastClamp);
  // Where a mesh has just uncovered an opaque medium, the history has a hole.
  vec4 color = rays.least.a == 1.0 ? past.color + (1.0 - past.color.a) * fresh : past.color;
  return clamp(mix(color, clamp(color, rays.least, rays.most), firmness), vec4(0.0), vec4(6e4, 6e4, 6e4, 1.0));
}

void main() {
  vec2 place = floor(gl_FragCoord.xy - instance.rect.xy);
  vec4 fresh = texelFetch(marchedColors, ivec2(instance.firstRayTexel + place), 0);
  Neighbourhood rays = Neighbourhood(fresh, fresh, instance.firstRayTexel + place);
  rays = including(including(rays, place + vec2(1.0, 0.0)), place - vec2(1.0, 0.0));
  rays = including(including(rays, place + vec2(0.0, 1.0)), place - vec2(0.0, 1.0));
  vec4 profile = texelFetch(marchedDepths, ivec2(rays.densest), 0);
  resolvedColor = fresh;
  resolvedDepth = vec4(profile.x);
  if (rays.most.a == 0.0) return;

  vec2 pixel = gl_FragCoord.xy + instance.pixelOffset;
  vec2 before = historyTexelOf(pixel, mix(profile.x, endDepthOf(profile, instance.depths), instance.reprojectionShare));
  vec2 motion = (before + instance.historyOffset - pixel) / FAST;
  float kept = historyMarginAt(before) > -1.0 ? instance.historyWeight / (1.0 + dot(motion, motion)) : 0.0;
  resolvedColor = mix(fresh, rectified(pastAt(before), rays, fresh), kept);
}
