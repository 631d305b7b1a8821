// The one marching loop. It integrates slabs between probes front to back: opacity = 1 - exp(-extinction * length).

const TRANSFER_SIZE = 256.0;
// What is left below this transmittance cannot change an 8-bit pixel.
const OPAQUE = 0.002;
// A slab of more optical depth than this hides its own far side, so it is halved, down to a quarter of the step.
const THICK = 1.5;
const MAX_PROBES = 8192;

var transferTableSampler: sampler;
var transferTable: texture_2d<f32>;
// The value at which extinction starts.
uniform onset: f32;
uniform stepLength: f32;
// 1 over the medium's longest side in the world.
uniform extinctionScale: f32;
uniform isShaded: i32;

var<private> radiance = vec3f(0.0);
var<private> transmittance = 1.0;
var<private> firstMatter = 1e9;
// Slabs close together are lit as one: their premultiplied colour, and the sum of their weighted distances.
var<private> unlit = vec4f(0.0);
var<private> unlitDistance = 0.0;

fn lightSlabs(ray: Ray) {
  let distance = unlitDistance / unlit.a;
  let point = ray.origin + (ray.startDepth + distance / ray.unitsPerDepth) * ray.slope;
  var color = unlit.rgb / unlit.a;
  if (uniforms.isShaded == 1) {
    let facing = facingAt(ray.start + distance * ray.heading);
    let toEye = -normalize(ray.slope);
    var normal = (vec4f(facing.outward, 0.0) * uniforms.unitFromEye).xyz;
    normal /= max(length(normal), 1e-20);
    color = facing.exposure * phong(color, point, toEye, normal, length(facing.outward));
  }
  radiance += unlit.a * fogged(color, length(point));
  unlit = vec4f(0.0);
  unlitDistance = 0.0;
}

// The slab's mean colour, and its extinction over the part of it that is inside the shape.
fn slabBetween(back: Probe, front: Probe) -> vec4f {
  let values = saturate(vec2f(back.value, front.value));
  var slab = textureSampleLevel(transferTable, transferTableSampler, (values * (TRANSFER_SIZE - 1.0) + 0.5) / TRANSFER_SIZE, 0.0);
  slab.a *= (max(back.depth, 0.0) + max(front.depth, 0.0)) / max(abs(back.depth) + abs(front.depth), 1e-9);
  return slab;
}

// Where in a slab its matter begins, from 0 to 1.
fn onsetShare(back: Probe, front: Probe) -> f32 {
  let byValue = max(uniforms.onset - back.value, 0.0) / max(front.value - back.value, 1e-9);
  let byShape = min(back.depth, 0.0) / min(back.depth - front.depth, -1e-9);
  return min(max(byValue, byShape), 1.0);
}

fn absorb(color: vec3f, opticalDepth: f32, start: f32, end: f32) {
  let weight = transmittance * (1.0 - exp(-opticalDepth));
  unlit += weight * vec4f(color, 1.0);
  unlitDistance += weight * mix(start, end, 1.0 / (2.0 + opticalDepth));
  transmittance -= weight;
  firstMatter = min(firstMatter, start);
}

fn marchSpan(ray: Ray, start: f32, end: f32, isInside: bool, jitter: f32) {
  let stepLength = uniforms.stepLength;
  let opticalScale = uniforms.extinctionScale * length(ray.slope) / ray.unitsPerDepth;
  var distance = start;
  var thickUntil = start;
  var back = probe(ray.start + start * ray.heading, ray.heading, isInside);
  for (var i = 0; i < MAX_PROBES && distance < end && transmittance > OPAQUE; i++) {
    if (unlit.a > 0.0 && distance - unlitDistance / unlit.a > stepLength) { lightSlabs(ray); }

    var next = (floor(distance / stepLength - jitter + 0.01) + 1.0 + jitter) * stepLength;
    if (thickUntil > distance) { next = select(thickUntil, 0.5 * (distance + thickUntil), thickUntil - distance > 0.3 * stepLength); }
    let leaps = distance + back.clearance > next;
    next = min(select(next, distance + back.clearance, leaps), end);
    let front = probe(ray.start + next * ray.heading, ray.heading, isInside);
    if (!leaps) {
      let slab = slabBetween(back, front);
      let opticalDepth = slab.a * (next - distance) * opticalScale;
      if (opticalDepth > THICK && next - distance > 0.3 * stepLength) {
        thickUntil = next;
        continue;
      }
      if (opticalDepth > 1e-5) { absorb(slab.rgb, opticalDepth, mix(distance, next, onsetShare(back, front)), next); }
    }
    distance = next;
    back = front;
  }
}

// Interleaved gradient noise (Jorge Jimenez, 2014) shifts each ray's steps, which turns bands into fine grain.
fn jitterAt(texel: vec2f) -> f32 {
  let pixel = floor(texel + uniforms.pixelFromTexel.zw / uniforms.pixelFromTexel.xy);
  return fract(52.9829189 * fract(dot(pixel, vec2f(0.06711056, 0.00583715))));
}

@fragment
fn main(input: FragmentInputs) -> FragmentOutputs {
  let texel = fragmentInputs.position.xy;
  let ray = castRay(texel);
  let spans = hullSpans(ray, texel);
  let jitter = jitterAt(texel);
  // Only a ray that starts within the bounds can be inside the shape before its first entry.
  var start = select(0.0, spans.x, uniforms.hullDepths.x != uniforms.hullDepths.y && ray.startDepth > uniforms.viewDepths.x);
  for (var span = 0; span < 4; span++) {
    if (spans[span] > start && transmittance > OPAQUE) { marchSpan(ray, start, spans[span], (span & 1) == 1, jitter); }
    start = spans[span];
  }
  if (unlit.a > 0.0) { lightSlabs(ray); }

  let color = vec4f(radiance, 1.0 - transmittance);
  fragmentOutputs.fragData0 = color / select(color.a, 1.0, transmittance > OPAQUE);
  // The depth of the first matter, the depth of the scene, and the samples taken.
  fragmentOutputs.fragData1 = vec4f(ray.startDepth + min(firstMatter, ray.length) / ray.unitsPerDepth, ray.sceneDepth, sampleCount, 0.0);
}
