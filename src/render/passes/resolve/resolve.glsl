// Temporal upsampling: makes each of a medium's pixels from fewer rays and from the last frame.

#include "../../view/camera.glsl"
#include "../../../materials/composite/depthProfile.glsl"
#import { resolveUniforms as resolve } from "uniforms.ts"

// Rays that differ by more than this from what was kept for their pixel show that something has changed.
const float CHANGED = 0.03;

uniform sampler2D marchedColors;
uniform sampler2D marchedDepths;
uniform sampler2D historyColors;
// The depth, which is negative where the pixel has had a ray of its own since the view stood still.
uniform sampler2D historyDepths;

layout(location = 0) out vec4 resolvedColor;
layout(location = 1) out vec4 resolvedDepth;

struct Upsampled {
  vec4 color;
  // The standard deviation of the rays' colours.
  vec4 spread;
  float start;
  float end;
};

// Bilinear, but favouring the rays that ended where this pixel's would, so that the scene's edges stay sharp.
Upsampled upsample(vec2 place, float limit) {
  Upsampled sum = Upsampled(vec4(0.0), vec4(0.0), 0.0, 0.0);
  float total = 0.0;
  float tolerance = 0.03 * min(camera.mediumDepths.y - camera.mediumDepths.x, abs(limit) + 1e-3);
  for (int i = 0; i < 4; i++) {
    vec2 tap = floor(place) + vec2(ivec2(i & 1, i >> 1));
    vec2 bilinear = 1.001 - abs(tap - place);
    ivec2 texel = ivec2(resolve.firstRayTexel + clamp(tap, vec2(0.0), resolve.lastRay));
    vec4 profile = texelFetch(marchedDepths, texel, 0);
    vec4 color = texelFetch(marchedColors, texel, 0);
    float end = endDepthOf(profile, camera.mediumDepths);
    float likeness = 1.0 / (1.0 + max(end - limit, profile.y < 0.0 ? limit - end : 0.0) / tolerance);
    float weight = bilinear.x * bilinear.y * likeness * likeness * likeness;
    sum.color += weight * color;
    sum.start += weight * (color.a + 1e-6) * profile.x;
    sum.end += weight * (color.a + 1e-6) * end;
    sum.spread += weight * color * color;
    total += weight;
  }
  float mass = sum.color.a + 1e-6 * total;
  vec4 mean = sum.color / total;
  return Upsampled(mean, sqrt(max(sum.spread / total - mean * mean, vec4(0.0))), sum.start / mass, sum.end / mass);
}

vec2 historyTexelOf(vec2 pixel, float depth) {
  vec4 place = resolve.historyFromEye * vec4(originAt(pixel) + depth * slopeAt(pixel), 1.0);
  return place.w > 0.0 ? place.xy / place.w : vec2(-1.0);
}

bool isInHistory(vec2 texel) {
  vec2 margins = min(texel - resolve.historyMin, resolve.historyMax - texel);
  return min(margins.x, margins.y) > -0.01;
}

void main() {
  vec2 pixel = pixelAt(gl_FragCoord.xy);
  vec2 place = pixel * resolve.rayFromPixel.xy + resolve.rayFromPixel.zw;
  Upsampled fresh = upsample(place, clamp(sceneDepthAt(pixel), camera.mediumDepths.x, camera.mediumDepths.y));
  vec2 nearest = clamp(round(place), vec2(0.0), resolve.lastRay);
  vec2 toNearest = (nearest - place) / resolve.rayFromPixel.xy;

  vec2 before = historyTexelOf(pixel, mix(fresh.start, fresh.end, resolve.reprojectionShare));
  if (resolve.isStill) before = floor(before) + 0.5;
  vec4 past = textureLod(historyColors, before * resolve.historyTexelSize, 0.0);
  float kept = isInHistory(before) ? resolve.historyWeight * (1.0 - 0.85 * exp(-1.5 * dot(toNearest, toNearest))) : 0.0;
  // Variance clipping (Marco Salvi, 2016). The least and the greatest of the rays would show their cells as blocks.
  vec4 color = mix(fresh.color, clamp(past, fresh.color - fresh.spread, fresh.color + fresh.spread), kept);
  float depth = fresh.start;

  if (resolve.isStill) {
    vec4 own = texelFetch(marchedColors, ivec2(resolve.firstRayTexel + nearest), 0);
    ivec2 rayInHistory = ivec2(clamp(before + round(toNearest), resolve.historyMin, resolve.historyMax));
    vec4 change = abs(texelFetch(historyColors, rayInHistory, 0) - own);
    bool hasChanged = texelFetch(historyDepths, rayInHistory, 0).x < 0.0 && max(max(change.r, change.g), max(change.b, change.a)) > CHANGED;
    float pastDepth = texelFetch(historyDepths, ivec2(before), 0).x;
    if (dot(toNearest, toNearest) < 0.01) {
      color = own;
      depth = -max(texelFetch(marchedDepths, ivec2(resolve.firstRayTexel + nearest), 0).x, 1e-9);
    } else if (pastDepth < 0.0 && !hasChanged) {
      color = past;
      depth = pastDepth;
    }
  }
  resolvedColor = color;
  resolvedDepth = vec4(depth);
}
