// Temporal upsampling: makes each of a medium's pixels from fewer rays and from the last frame.

#include "../../view/sceneDepth.glsl"
#include "history.glsl"
#include "../../../materials/composite/upsample.glsl"

// Rays that differ by more than this from what was kept for their pixel show that something has changed.
const float CHANGED = 0.03;

// The depth, which is negative where the pixel has had a ray of its own since the view stood still.
uniform sampler2D historyDepths;

void main() {
  vec2 pixel = gl_FragCoord.xy + instance.pixelOffset;
  vec2 place = remap(pixel, instance.rayFromPixel);
  Upsampled fresh = upsample(place, vec4(instance.firstRayTexel, instance.lastRay), instance.depths, sceneDepthAt(pixel), 4);
  vec2 nearest = clamp(round(place), vec2(0.0), instance.lastRay);
  vec2 toNearest = (nearest - place) / instance.rayFromPixel.xy;

  vec2 before = historyTexelOf(pixel, mix(fresh.start, fresh.end, instance.reprojectionShare));
  if (instance.isStill) before = floor(before) + 0.5;
  vec4 past = historyAt(before);
  float kept = historyMarginAt(before) > -0.01 ? instance.historyWeight * (1.0 - 0.85 * exp(-1.5 * dot(toNearest, toNearest))) : 0.0;
  // Variance clipping (Marco Salvi, 2016). The least and the greatest of the rays would show their cells as blocks.
  vec4 color = mix(fresh.color, clamp(past, fresh.color - fresh.spread, fresh.color + fresh.spread), kept);
  float depth = fresh.start;

  if (instance.isStill) {
    vec4 own = texelFetch(marchedColors, ivec2(instance.firstRayTexel + nearest), 0);
    ivec2 rayInHistory = ivec2(clamp(before + round(toNearest), instance.historyMin, instance.historyMax));
    vec4 change = abs(texelFetch(historyColors, rayInHistory, 0) - own);
    bool hasChanged = texelFetch(historyDepths, rayInHistory, 0).x < 0.0 && max(max(change.r, change.g), max(change.b, change.a)) > CHANGED;
    float pastDepth = texelFetch(historyDepths, ivec2(before), 0).x;
    if (dot(toNearest, toNearest) < 0.01) {
      color = own;
      depth = -max(texelFetch(marchedDepths, ivec2(instance.firstRayTexel + nearest), 0).x, 1e-9);
    } else if (pastDepth < 0.0 && !hasChanged) {
      color = past;
      depth = pastDepth;
    }
  }
  resolvedColor = color;
  resolvedDepth = vec4(depth);
}
