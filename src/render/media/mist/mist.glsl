// Drifting mist in a box or a ball. Its value is half its density over the mean.

#include "../medium.glsl"
#include "../../../gpu/shaders/noise4.glsl"
#import { mistUniforms as mist } from "uniforms.ts"

float beginRay(float pixelSize, float jitter) {
  return 1.0;
}

float depthInMist(vec3 point) {
  vec3 inside = box.halfSides - abs(point - box.center);
  return mist.isBox ? min(inside.x, min(inside.y, inside.z)) : box.halfSides.x - length(point - box.center);
}

float skipDistanceAt(vec3 point, vec3 heading) {
  return -depthInMist(point);
}

Sample sampleAt(vec3 point, vec3 heading, bool isInside) {
  sampleCount += 1.0;
  float depth = depthInMist(point);
  float swirl = clamp(2.5 * simplexNoise4(point * mist.frequency - mist.drift, mist.time, mist.seed).w, -1.0, 1.0);
  float edge = clamp((depth + 1e-5) / mist.edgeWidth, 0.0, 1.0);
  float thinning = exp(-max(mist.heightFalloff * point.y, 0.0));
  return Sample(0.5 * (1.0 + mist.variation * swirl) * edge * edge * (3.0 - 2.0 * edge) * thinning, depth, -depth, 0.0, vec3(0.0));
}

Appearance appearanceAt(vec3 point, Sample mean, vec3 color) {
  return Appearance(vec3(0.0), mist.color, vec3(1.0));
}
