// The highest value along the ray, in its colour, and as opaque as its extinction is near the highest.

const int MAX_PROBES = 8000;

uniform float mostExtinction;

void main() {
  castRay();
  float start = 0.0;
  if (ray.length > 0.0) start = skipClear(0.0, ray.length);
  float distance = start;
  float stride = ray.step * (1.0 - 0.95 * ray.jitter);
  // The value, and the distance to it.
  vec2 highest = vec2(-1e9, start);
  for (int i = 0; i < MAX_PROBES && distance < ray.length && highest.x < 1.0; i++) {
    Probe here = probe(pointAt(distance), ray.heading, false);
    if (here.value > highest.x) highest = vec2(here.value, distance);
    distance += max(stride, here.clearance);
    stride = ray.step;
  }
  vec4 matter = slabOver(highest.x, highest.x);
  float opacity = start < ray.length ? min(matter.a / mostExtinction, 1.0) : 0.0;
  Probe unused;
  store(opacity * vec4(shade(highest.y, matter.rgb, unused), 1.0), start, ray.length, ray.isCut, KNOTS, KNOTS);
}
