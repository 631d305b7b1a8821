// Composites a depth slice of a medium with the slices of other media that overlap it and have been drawn already.

#include "anySource.glsl"
#include "fog.glsl"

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

// A neighbour's colour, from its nearest ray unless it has been resolved.
vec4 neighbourColor(int row) {
  vec4 rect = slices[row].rect;
  vec2 inside = min(vPixelAndTexel.xy - rect.xy, rect.xy + rect.zw - vPixelAndTexel.xy);
  if (min(inside.x, inside.y) <= 0.0) return vec4(0.0);
  ivec2 texel = ivec2(remap(vPixelAndTexel.xy, slices[row].resultFromPixel));
  return slices[row].source == SOURCES.resolved ? texelFetch(resultColors, texel, 0) : texelFetch(marchedColors, texel, 0);
}

SliceRay rayOfSlice(int row, vec4 color) {
  vec4 depths = vec4(slices[row].mediumDepths, slices[row].depths);
  vec2 range = depths.xy;
  vec4 profile = texelFetch(marchedDepths, ivec2(max(remap(vPixelAndTexel.xy, slices[row].rayFromPixel), 0.0)), 0);
  // The nearest ray may have found nothing where its neighbours did, and then the matter is taken to be homogeneous.
  vec4 even = vec4(KNOTS, 1.0) - vec4(0.0, KNOTS);
  vec4 lights = profile.w == 0.0 ? even : unpackShares(profile.z);
  vec4 shares = profile.w == 0.0 ? even : unpackShares(profile.w);
  vec4 opticalDepths = max(-log(max(1.0 - color.a, 0.002)) * shares, 1e-3);
  float span = max(endDepthOf(profile, range) - profile.x, 1e-4 * (range.y - range.x));
  return SliceRay(color, profile.x, span, lights, opticalDepths, depths.zw);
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

// The fog in front of a ray's light, from that in front of each of its segments.
vec4 fogBeforeRay(SliceRay ray) {
  vec4 starts = vec4(0.0, KNOTS);
  vec4 lengths = vec4(KNOTS, 1.0) - starts;
  vec4 sum = vec4(0.0);
  float clear = 1.0;
  int i = 0;
  if (!composite.hasFog) return NO_FOG;
  do {
    float opticalDepth = ray.opticalDepths[i];
    vec4 fog = fogUpTo(ray.start + ray.length * (starts[i] + lengths[i] * centroidOf(opticalDepth)));
    float opacity = clear * (1.0 - exp(-opticalDepth));
    sum += vec4(opacity * fog.rgb, ray.lights[i] * fog.a);
    clear -= opacity;
    i++;
  } while (i < 4);
  return vec4(sum.rgb / (1.0 - clear), sum.a);
}

// Blending will dim all that is drawn by this slice's opacity. That is wrong for the light that its neighbours give in
// front of its matter, so that light is put back; and its own light is dimmed by their matter in front.
vec4 interleavedColor() {
  int row = int(vSlice.y);
  SliceRay own = rayOfSlice(row, anySourceColor());
  vec4 fog = fogBeforeRay(own);
  vec4 neighbours = slices[row].neighbours;
  vec2 ownSkipped = sumsBefore(own, own.bounds.x);
  vec2 whole = sliceBefore(own, ownSkipped, own.bounds.y);
  float first = max(own.start, own.bounds.x);
  float end = min(own.start + own.length, own.bounds.y);
  float unhidden = 1.0;
  vec3 restored = vec3(0.0);
  for (int i = 0; i < int(vSlice.w) && own.color.a > 0.0; i++) {
    SliceRay other = rayOfSlice(int(neighbours[i]), neighbourColor(int(neighbours[i])));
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
    restored += sums.y * (fog.a * other.color.rgb + other.color.a * fog.rgb);
  }
  writeDepth(max(slices[row].mediumDepths.x, own.bounds.x));
  return vec4(whole.x * unhidden * (fog.a * own.color.rgb + own.color.a * fog.rgb) + restored, 1.0 - whole.y) * step(1e-6, own.color.a);
}
