// Translucent matter: slabs between samples, front to back, each of opacity 1 - exp(-extinction * length).

#include "shade.glsl"
#import { blendUniforms as blend } from "uniforms.ts"

// What is left below this transmittance cannot change an 8-bit pixel.
const float OPAQUE = 0.004;
// A slab of more optical depth than this hides its own far side, so it is halved, down to a quarter of the step.
const float THICK = 1.5;
const float MAX_SAMPLES = 8000.0;

// How far the ray has come, and the sample there.
float reached = 0.0;
Sample back;
float transmittance = 1.0;
float stride = 0.0;

// Slabs that wait to be shaded. Each is a sum, weighted by what they add to the pixel's opacity.
struct SlabBatch {
  vec4 color;
  // The outward direction, and the depth in the body.
  vec4 outward;
  // The distance along the ray, and the field's value.
  vec2 place;
};

// Steps on until there is enough to shade, the ray is opaque, or `limit` is reached.
SlabBatch integrateBatch(float limit, bool isInside) {
  SlabBatch sum = SlabBatch(vec4(0.0), vec4(0.0), vec2(0.0));
  float opticalScale = instance.extinctionScale * length(ray.slope) / ray.unitsPerDepth;
  float end = limit;
  do {
    float next = min(reached + max(max(stride, back.likelySkip), back.skipDistance), limit);
    Sample front = sampleAt(pointAt(next), ray.heading, isInside);
    vec4 slab = slabBetween(back, front);
    float opticalDepth = back.skipDistance > stride ? 0.0 : slab.a * (next - reached) * opticalScale;
#ifdef LIT
    if (opticalDepth > (next - reached > 1.01 * stride ? 0.02 : THICK) && next - reached > 0.3 * ray.step) {
      stride = min(0.5 * (next - reached), stride);
      back.likelySkip = 0.0;
      continue;
    }
#endif
    float weight = transmittance * (1.0 - exp(-opticalDepth));
    sum.color += weight * vec4(slab.rgb, 1.0);
    transmittance -= weight;
#ifndef LIT
    sum.place.x += weight * 0.5 * (reached + next);
#else
    sum.place += weight * mix(vec2(reached, back.value), vec2(next, front.value), centroidOf(opticalDepth));
#ifdef HAS_BODY
    // The slab's light comes from where its matter is.
    float denser = clamp((max(front.value, 0.0) + 1e-6) / (max(back.value, 0.0) + max(front.value, 0.0) + 2e-6), 0.0, 1.0);
    vec3 outward = mix(back.outward, front.outward, denser);
    sum.outward += weight * vec4(outward / max(length(outward), 0.25), mix(back.depth, front.depth, denser));
#endif
    if (weight > 1e-4) end = min(end, reached + blend.batchSteps * ray.step);
    if (sum.color.a > blend.batchOpacity) end = 0.0;
#endif
    // Errors behind much matter hardly show, so short steps lengthen there.
    stride = min(ray.step * (2.0 - transmittance), max(ray.step, 0.06));
    reached = next;
    back = front;
  } while (reached < end && transmittance >= OPAQUE);
  return sum;
}

void main() {
  castRay();
  float start = 0.0;
  if (ray.length > 0.0 && !isInHull(0.0)) start = skipEmpty(0.0, ray.length);
#ifdef HAS_BODY
  focusAt(start);
#endif
  vec3 knots = mix(vec3(start), vec3(ray.length), KNOTS);
  vec3 radiance = vec3(0.0);
  vec3 lightBefore = vec3(0.0);
  vec3 clearBefore = vec3(1.0);
  reached = start;
  stride = ray.step * (1.0 - 0.95 * ray.jitter);
  if (start >= ray.length) {
    storeRay(vec4(0.0), start, ray.length, ray.isCut, KNOTS, KNOTS);
    return;
  }
  back = sampleAt(pointAt(start), ray.heading, isInHull(start));
  do {
    float limit = min(nextOf(ray.spans, reached), nextOf(knots.xyzz, reached));
    vec3 isBefore = step(vec3(reached + 2e-5), knots);
    SlabBatch sum = integrateBatch(limit, isInHull(0.5 * (reached + limit)));
    float weight = sum.color.a;
    if (weight > 1e-6) {
      Sample mean = Sample(sum.place.y / weight, sum.outward.w / weight, 0.0, 0.0, sum.outward.xyz / weight);
      radiance += weight * shade(sum.place.x / weight, sum.color.rgb / weight, mean, transmittance + 0.5 * weight);
    }
    lightBefore = mix(lightBefore, vec3(radiance.r + radiance.g + radiance.b), isBefore);
    clearBefore = mix(clearBefore, vec3(transmittance), isBefore);
  } while (reached < ray.length && transmittance >= OPAQUE && sampleCount < MAX_SAMPLES);

  vec4 color = vec4(radiance, 1.0 - transmittance) / (transmittance < OPAQUE ? 1.0 - transmittance : 1.0);
  vec4 opticalDepths = -log(max(vec4(clearBefore, transmittance), vec4(OPAQUE)));
  storeRay(color, start, ray.length, ray.isCut, lightBefore / max(radiance.r + radiance.g + radiance.b, 1e-9), opticalDepths.xyz / max(opticalDepths.w, 1e-9));
}
