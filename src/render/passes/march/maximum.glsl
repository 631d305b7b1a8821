// Maximum intensity projection: the colour of the highest value along the ray, as opaque as its extinction is high.

#include "shade.glsl"
#import { maximumUniforms as maximum } from "uniforms.ts"

const int MAX_SAMPLES = 8000;

void main() {
  castRay();
  float start = 0.0;
  if (ray.length > 0.0) start = skipEmpty(0.0, ray.length);
  float distance = start;
  float stride = ray.step * (1.0 - 0.95 * ray.jitter);
  // The value, and the distance to it.
  vec2 highest = vec2(-1e9, start);
  for (int i = 0; i < MAX_SAMPLES && distance < ray.length && highest.x < 1.0; i++) {
    Sample here = sampleAt(pointAt(distance), ray.heading, false);
    if (here.value > highest.x) highest = vec2(here.value, distance);
    distance += max(safeStride(stride), here.skipDistance);
    stride = ray.step;
  }
  vec4 matter = slabOver(highest.x, highest.x);
  float opacity = start < ray.length ? min(matter.a / maximum.extinction, 1.0) : 0.0;
  Sample unused;
  storeRay(opacity * vec4(shade(highest.y, matter.rgb, unused, 1.0), 1.0), start, ray.length, ray.isCut, KNOTS, KNOTS);
}
