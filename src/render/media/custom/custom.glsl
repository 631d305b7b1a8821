// A game's medium, and the loop that marches it. Its colours vary apart from its density, so no table can pre-integrate
// them: each step has the matter of one point.

#include "matter.glsl"
#include "../../passes/march/shade.glsl"
#import { customUniforms as custom, float DENSEST } from "uniforms.ts"
#import { boxUniforms as box } from "../uniforms.ts"

const float OPAQUE = 0.004;
const float MOST_SAMPLES = 8000.0;

Matter matterAt(vec3 point);

// Its density is per longest side. What is not a number is empty.
Matter matterInUnits(vec3 point) {
  sampleCount += 1.0;
  Matter matter = matterAt(point * custom.longestSide);
  matter.density = matter.density > 0.0 ? min(matter.density * custom.longestSide, 1e9) : 0.0;
  return matter;
}

float beginRay(float pixelSize, float jitter) {
  return 1.0;
}

float skipDistanceAt(vec3 point, vec3 heading) {
  return 0.0;
}

// Shadow rays read the density through the transfer table, and may leave the box.
Sample sampleAt(vec3 point, vec3 heading, bool isInside) {
  vec3 beyond = abs(point) - box.halfSides;
  float density = max(max(beyond.x, beyond.y), beyond.z) < 1e-4 ? matterInUnits(point).density : 0.0;
  return Sample(min(density / DENSEST, 1.0), 1.0, 0.0, 0.0, vec3(0.0));
}

Appearance appearanceAt(vec3 point, Sample mean, vec3 color) {
  return Appearance(vec3(0.0), color, vec3(1.0));
}

// Steps that wait to be shaded. Each part is a sum, weighted by what they add to the pixel's opacity.
struct StepBatch {
  vec3 color;
  vec3 emission;
  float distance;
  float density;
  float weight;
  // How far the ray has come.
  float end;
};

// Steps on until there is enough to shade, the ray is opaque, or `limit` is reached.
StepBatch integrateSteps(float start, float limit, float transmittance) {
  StepBatch sum = StepBatch(vec3(0.0), vec3(0.0), 0.0, 0.0, 0.0, start);
  float opticalScale = instance.extinctionScale * length(ray.slope) / ray.unitsPerDepth;
  // Equal steps that end at the limit keep the sum exact in even matter.
  float stride = (limit - start) / max(ceil((limit - start) / ray.step - 1e-3), 1.0);
  float end = limit - 0.5 * stride;
  do {
    Matter matter = matterInUnits(pointAt(sum.end + stride * ray.jitter));
    float opticalDepth = matter.density * stride * opticalScale;
    float weight = (transmittance - sum.weight) * (1.0 - exp(-opticalDepth));
    if (weight > 0.0) {
      sum.color += weight * clamp(matter.color, 0.0, 1000.0);
      sum.emission += weight * clamp(matter.emission, 0.0, 1000.0);
      sum.distance += weight * (sum.end + stride * centroidOf(opticalDepth));
      sum.density += weight * matter.density;
      sum.weight += weight;
    }
    if (weight > 1e-4) end = min(end, sum.end + custom.batchSteps * stride);
    sum.end += stride;
  } while (sum.end < end && sum.weight < custom.batchOpacity && transmittance - sum.weight >= OPAQUE);
  return sum;
}

// The light of a batch as it reaches the eye, where `transmittance` is that before the batch.
vec3 lightOf(StepBatch sum, float transmittance) {
  float distance = sum.distance / sum.weight;
  Sample mean = Sample(min(sum.density / sum.weight / DENSEST, 1.0), 1.0, 0.0, 0.0, vec3(0.0));
  vec3 point = ray.origin + depthAt(distance) * ray.slope;
  vec3 clearShare = fogged(vec3(1.0), point) - fogged(vec3(0.0), point);
  return sum.weight * shade(distance, sum.color / sum.weight, mean, transmittance - 0.5 * sum.weight) + clearShare * sum.emission;
}

void main() {
  castRay();
  float reached = 0.0;
  float transmittance = 1.0;
  // The depth profile is of the part of the ray from its first matter on.
  float start = ray.length;
  vec3 knots = vec3(ray.length);
  vec4 lights = vec4(0.0);
  vec3 clearBefore = vec3(1.0);
  vec3 radiance = vec3(0.0);
  while (reached < ray.length - 1e-5 && transmittance >= OPAQUE && sampleCount < MOST_SAMPLES) {
    StepBatch sum = integrateSteps(reached, nextOf(knots.xyzz, reached), transmittance);
    if (sum.weight > 1e-6) {
      start = min(start, max(sum.distance / sum.weight - ray.step, 0.0));
      knots = mix(vec3(start), vec3(ray.length), KNOTS);
      vec3 light = lightOf(sum, transmittance);
      vec3 isBefore = step(vec3(sum.distance / sum.weight), knots);
      radiance += light;
      transmittance -= sum.weight;
      lights += vec4(isBefore, 1.0) * (light.r + light.g + light.b);
      clearBefore = mix(clearBefore, vec3(transmittance), isBefore);
    }
    reached = sum.end;
  }
  float opacity = 1.0 - transmittance;
  vec4 depths = -log(max(vec4(clearBefore, transmittance), vec4(OPAQUE)));
  vec4 color = vec4(radiance, opacity) / (transmittance < OPAQUE ? opacity : 1.0);
  storeRay(color, start, ray.length, ray.isCut, lights.xyz / max(lights.w, 1e-9), depths.xyz / max(depths.w, 1e-9));
}
