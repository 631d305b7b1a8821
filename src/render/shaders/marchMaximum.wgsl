// The highest value along the ray, in its colour, and as opaque as its extinction is near the highest.

const MAX_PROBES = 8000;

uniform mostExtinction: f32;

@fragment
fn main(input: FragmentInputs) -> FragmentOutputs {
  castRay();
  var start = 0.0;
  if (ray.length > 0.0) { start = skipClear(0.0, ray.length); }
  var distance = start;
  var stride = ray.step * (1.0 - 0.95 * ray.jitter);
  // The value, and the distance to it.
  var highest = vec2f(-1e9, start);
  for (var i = 0; i < MAX_PROBES && distance < ray.length && highest.x < 1.0; i++) {
    let here = probe(pointAt(distance), ray.heading, false);
    if (here.value > highest.x) { highest = vec2f(here.value, distance); }
    distance += max(stride, here.clearance);
    stride = ray.step;
  }
  let matter = slabOver(highest.x, highest.x);
  let opacity = select(0.0, min(matter.a / uniforms.mostExtinction, 1.0), start < ray.length);
  var unused: Probe;
  store(opacity * vec4f(shade(highest.y, matter.rgb, unused), 1.0), start, ray.length, ray.isCut, KNOTS, KNOTS);
}
