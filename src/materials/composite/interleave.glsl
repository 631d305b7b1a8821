// Composites a depth slice of a medium with the slices of other media that overlap it and have been drawn already.

#include "depthProfile.glsl"
#include "result.glsl"

uniform sampler2D marchedColors;
uniform sampler2D marchedDepths;

// One slice's ray through this pixel, as four homogeneous segments.
struct SliceRay {
  vec4 color;
  float start;
  float length;
  // Each segment's share of the light.
  vec4 lights;
  vec4 opticalDepths;
  // The depths that the slice lies between.
  vec2 bounds;
};

SliceRay rayOfSlice(int index) {
  vec4 rect = composite.slices[index].rect;
  vec4 resultFromPixel = composite.slices[index].resultFromPixel;
  vec2 range = composite.slices[index].mediumDepths;
  ivec2 texel = texelIn(composite.slices[index].rayFromPixel);
  vec2 inside = min(vViewPixel - rect.xy, rect.xy + rect.zw - vViewPixel);
  vec4 color = vec4(0.0);
  vec4 profile = vec4(0.0);
  if (min(inside.x, inside.y) > 0.0) {
    color = resultFromPixel.x == 0.0 ? texelFetch(marchedColors, texel, 0) : texelFetch(resultColors, texelIn(resultFromPixel), 0);
    profile = texelFetch(marchedDepths, texel, 0);
  }
  // The nearest ray may have found nothing where its neighbours did, and then the matter is taken to be homogeneous.
  vec4 even = vec4(KNOTS, 1.0) - vec4(0.0, KNOTS);
  vec4 lights = profile.w == 0.0 ? even : unpackShares(profile.z);
  vec4 shares = profile.w == 0.0 ? even : unpackShares(profile.w);
  vec4 opticalDepths = max(-log(max(1.0 - color.a, 0.002)) * shares, 1e-3);
  float span = max(endDepthOf(profile, range) - profile.x, 1e-4 * (range.y - range.x));
  return SliceRay(color, profile.x, span, lights, opticalDepths, composite.slices[index].depths);
}

// The share of a ray's light, and its optical depth, before a depth.
vec2 sumsBefore(SliceRay ray, float depth) {
  float share = (clamp(depth, ray.bounds.x, ray.bounds.y) - ray.start) / ray.length;
  vec4 passed = ray.opticalDepths * clamp((share - vec4(0.0, KNOTS)) / (vec4(KNOTS, 1.0) - vec4(0.0, KNOTS)), 0.0, 1.0);
  return vec2(dot(ray.lights, (1.0 - exp(-passed)) / (1.0 - exp(-ray.opticalDepths))), dot(passed, vec4(1.0)));
}

// The share of the light, and the transmittance, of the slice alone. `skipped` is the sums before the slice starts.
vec2 sliceBefore(SliceRay ray, vec2 skipped, float depth) {
  vec2 sums = sumsBefore(ray, depth) - skipped;
  return vec2(sums.x * exp(skipped.y), exp(-sums.y));
}

// Blending will dim all that is drawn by this slice's opacity. That is wrong for the light that its neighbours give in
// front of its matter, so that light is put back; and its own light is dimmed by their matter in front.
vec4 interleavedColor() {
  SliceRay own = rayOfSlice(0);
  vec2 ownSkipped = sumsBefore(own, own.bounds.x);
  vec2 whole = sliceBefore(own, ownSkipped, own.bounds.y);
  float first = max(own.start, own.bounds.x);
  float end = min(own.start + own.length, own.bounds.y);
  float unhidden = 1.0;
  vec3 restored = vec3(0.0);
  for (int index = 1; index <= composite.neighbourCount && own.color.a > 0.0; index++) {
    SliceRay other = rayOfSlice(index);
    vec2 skipped = sumsBefore(other, other.bounds.x);
    // The depth that the last interval ended at, and this slice's light and transmittance there.
    vec3 last = vec3(first, 0.0, 1.0);
    vec2 sums = vec2(0.0);
    bool overlaps = other.color.a > 0.0 && max(other.start, other.bounds.x) < end;
    for (float interval = 1.0; interval <= 8.0 && overlaps; interval++) {
      float depth = mix(first, end, interval * interval / 64.0);
      vec3 next = vec3(depth, sliceBefore(own, ownSkipped, depth));
      vec2 before = sliceBefore(other, skipped, mix(last.x, depth, centroidOf(log(last.z / next.z))));
      sums += vec2((next.y - last.y) * before.y, (last.z - next.z) * before.x);
      last = next;
    }
    unhidden *= last.y > 1e-6 ? sums.x / last.y : 1.0;
    restored += sums.y * other.color.rgb;
  }
  writeDepth(max(composite.slices[0].mediumDepths.x, own.bounds.x));
  return vec4(whole.x * unhidden * own.color.rgb + restored, 1.0 - whole.y) * step(1e-6, own.color.a);
}
