// The model of core/hypertexture/model.ts. Without GENERAL it has one look, pulled straight outward, that stands still.

const SHAPE_SHEET_WIDTH = 256.0;
const GRADIENT_SCALE = 0.6;

var shapeSheetSampler: sampler;
var shapeSheet: texture_2d<f32>;
// Two per layer: amplitude, frequency, r and seed; then its place and height in the sheet, and 1 if it blends.
uniform layers: array<vec4f, 32>;
// Five per look: its first and end layer, its share, and the even depth of its faded layers; swell, softness, time and
// the kind of vectors; the drift so far; the vectors' settings; the perturbation's amount, frequency and seed.
uniform looks: array<vec4f, 10>;
uniform lookCount: i32;

// Equations 7.4 to 7.6: the depth carved in w, and its gradient in xyz. `body` includes the swell.
fn carvedAt(look: i32, drifted: vec3f, offset: vec3f, direction: vec3f, body: vec4f) -> vec4f {
  let span = uniforms.looks[look];
  let style = uniforms.looks[look + 1];
  let density = saturate(body.w / style.y);
  let densityGradient = select(vec3f(0.0), -body.xyz / style.y, density > 0.0 && density < 1.0);
  var carved = vec4f(0.0, 0.0, 0.0, span.w);
  var gate = vec4f(0.0, 0.0, 0.0, 1.0);
  var i = i32(span.x);
  if (span.x == span.y) { return carved; }
  loop {
    let layer = uniforms.layers[2 * i];
    let rows = uniforms.layers[2 * i + 1];
#ifdef GENERAL
    let noise = simplexNoise4((drifted + layer.z * offset) * layer.y, style.z, layer.w);
#else
    let noise = simplexNoise((drifted + layer.z * offset) * layer.y, layer.w);
#endif
    let entry = vec2f(0.5 + noise.w * (0.5 - 0.5 / SHAPE_SHEET_WIDTH), rows.x + density * rows.y);
    let shape = textureSampleLevel(shapeSheet, shapeSheetSampler, entry, 0.0).xyz;
    // At r = 1 the noise does not change along the vectors.
    let across = noise.xyz - layer.z * dot(noise.xyz, direction) * direction;
    let share = vec4f(0.5 * shape.y * layer.y * across + shape.z * densityGradient, shape.x);
    let gated = vec4f(gate.w * share.xyz + share.w * gate.xyz, gate.w * share.w);
    carved += layer.x * gated;
    if (rows.z == 1.0) { gate = gated; }
    i++;
    continuing { break if !(i < i32(span.y)); }
  }
  return carved;
}

// Equation 7.3: the way out of the carved surface in xyz, and the distance inside it in w.
fn surfaceAt(look: i32, point: vec3f, plainBody: vec4f) -> vec4f {
  let swell = uniforms.looks[look + 1].x;
  let body = plainBody + vec4f(0.0, 0.0, 0.0, swell);
  let drifted = point - uniforms.looks[look + 2].xyz;
#ifdef GENERAL
  let kind = uniforms.looks[look + 1].w;
  let bending = uniforms.looks[look + 4];
  var pull = pullAt(kind, uniforms.looks[look + 3], point, body);
  if (bending.x > 0.0) {
    let bend = GRADIENT_SCALE * bending.x * simplexNoise(drifted * bending.y, bending.z).xyz;
    pull = Pull(directionOf(pull.direction + bend), pull.offset + length(pull.offset) * bend);
  }
  let carved = carvedAt(look, drifted, pull.offset, pull.direction, body);
  if (kind > 0.0 || bending.x > 0.0) {
    let moved = bodyAt(point + carved.w * pull.direction);
    return vec4f(moved.xyz + dot(moved.xyz, pull.direction) * carved.xyz, moved.w + swell);
  }
#else
  let carved = carvedAt(look, drifted, body.w * body.xyz, body.xyz, body);
#endif
  return vec4f(body.xyz + carved.xyz, body.w - carved.w);
}

fn morphedSurfaceAt(point: vec3f, body: vec4f) -> vec4f {
#ifdef GENERAL
  var sum = vec4f(0.0);
  for (var look = 0; look < 5 * uniforms.lookCount; look += 5) { sum += uniforms.looks[look].z * surfaceAt(look, point, body); }
  return sum;
#else
  return surfaceAt(0, point, body);
#endif
}
