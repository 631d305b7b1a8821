// Translucent matter: slabs between probes, front to back, each of opacity 1 - exp(-extinction * length).

// What is left below this transmittance cannot change an 8-bit pixel.
const OPAQUE = 0.004;
// A slab of more optical depth than this hides its own far side, so it is halved, down to a quarter of the step.
const THICK = 1.5;
const MAX_SAMPLES = 8000.0;

// 1 over the length in the world that extinction is given for.
uniform extinctionScale: f32;
// Slabs are shaded together until they have this much opacity, or span this many steps. z: the step's growth per unit.
uniform gathering: vec3f;

var<private> reached = 0.0;
var<private> transmittance = 1.0;
var<private> stride = 0.0;
var<private> back: Probe;

// Slabs that wait to be shaded. Each is a sum, weighted by what they add to the pixel's opacity.
struct Gathered {
  color: vec4f,
  outward: vec4f,
  // The distance along the ray, and the value.
  place: vec2f,
}

// Steps on until there is enough to shade, the medium is clear, or `limit` is reached.
fn gather(limit: f32, isInside: bool) -> Gathered {
  var sum = Gathered(vec4f(0.0), vec4f(0.0), vec2f(0.0));
  let opticalScale = uniforms.extinctionScale * length(ray.slope) / ray.unitsPerDepth;
  var end = limit;
  loop {
    let next = min(reached + max(max(stride, back.room), back.clearance), limit);
    let front = probe(pointAt(next), ray.heading, isInside);
    let slab = slabBetween(back, front);
    let opticalDepth = select(slab.a * (next - reached) * opticalScale, 0.0, back.clearance > stride);
#ifdef LIT
    if (opticalDepth > select(THICK, 0.02, next - reached > 1.01 * stride) && next - reached > 0.3 * ray.step) {
      stride = min(0.5 * (next - reached), stride);
      back.room = 0.0;
      continue;
    }
#endif
    let weight = transmittance * (1.0 - exp(-opticalDepth));
    sum.color += weight * vec4f(slab.rgb, 1.0);
    transmittance -= weight;
#ifndef LIT
    sum.place.x += weight * 0.5 * (reached + next);
#else
    sum.place += weight * mix(vec2f(reached, back.value), vec2f(next, front.value), centroidOf(opticalDepth));
#ifdef BODIED
    // The slab's light comes from where its matter is.
    let denser = saturate((max(front.value, 0.0) + 1e-6) / (max(back.value, 0.0) + max(front.value, 0.0) + 2e-6));
    let outward = mix(back.outward, front.outward, denser);
    sum.outward += weight * vec4f(outward / max(length(outward), 0.25), mix(back.depth, front.depth, denser));
#endif
    if (weight > 1e-4) { end = min(end, reached + uniforms.gathering.y * ray.step); }
    if (sum.color.a > uniforms.gathering.x) { end = 0.0; }
#endif
#ifdef MIST
    let left = reached + stride - next;
#endif
    // Errors behind much matter hardly show, so short steps lengthen there.
    stride = (1.0 + uniforms.gathering.z * next) * min(ray.step * (2.0 - transmittance), max(ray.step, 0.06));
#ifdef MIST
    // A step that a limit has cut short is finished, or the jitter would be lost and shadows would show bands.
    if (left > 1e-5) { stride = left; }
#endif
    reached = next;
    back = front;
      continuing { break if !(reached < end && transmittance >= OPAQUE); }
    }
  return sum;
}

@fragment
fn main(input: FragmentInputs) -> FragmentOutputs {
  castRay();
  var start = 0.0;
  if (ray.length > 0.0 && !isInHull(0.0)) { start = skipClear(0.0, ray.length); }
  let knots = mix(vec3f(start), vec3f(ray.length), KNOTS);
  var radiance = vec3f(0.0);
  var lightBefore = vec3f(0.0);
  var clearBefore = vec3f(1.0);
  reached = start;
  stride = ray.step * (1.0 - 0.95 * ray.jitter);
  if (start >= ray.length) {
    store(vec4f(0.0), start, ray.length, ray.isCut, KNOTS, KNOTS);
    return fragmentOutputs;
  }
  back = probe(pointAt(start), ray.heading, isInHull(start));
  loop {
    let limit = min(nextOf(ray.spans, reached), nextOf(knots.xyzz, reached));
    let isBefore = step(vec3f(reached + 2e-5), knots);
    let sum = gather(limit, isInHull(0.5 * (reached + limit)));
    let weight = sum.color.a;
    if (weight > 1e-6) {
      let mean = Probe(sum.place.y / weight, sum.outward.w / weight, 0.0, 0.0, sum.outward.xyz / weight);
      radiance += weight * shade(sum.place.x / weight, sum.color.rgb / weight, mean);
    }
    lightBefore = mix(lightBefore, vec3f(radiance.r + radiance.g + radiance.b), isBefore);
    clearBefore = mix(clearBefore, vec3f(transmittance), isBefore);
    continuing { break if !(reached < ray.length && transmittance >= OPAQUE && sampleCount < MAX_SAMPLES); }
  }

  let color = vec4f(radiance, 1.0 - transmittance) / select(1.0, 1.0 - transmittance, transmittance < OPAQUE);
  let opticalDepths = -log(max(vec4f(clearBefore, transmittance), vec4f(OPAQUE)));
  store(color, start, ray.length, ray.isCut, lightBefore / max(radiance.r + radiance.g + radiance.b, 1e-9), opticalDepths.xyz / max(opticalDepths.w, 1e-9));
}
