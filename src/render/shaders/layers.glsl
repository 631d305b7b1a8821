// The model of core/hypertexture/model.ts. Without GENERAL it has one look, pulled straight outward, that stands still.

const float SHAPE_SHEET_WIDTH = 256.0;
const float GRADIENT_SCALE = 0.6;

uniform sampler2D shapeSheet;
// Two per layer: amplitude, frequency, r and seed; then its place and height in the sheet, and 1 if it blends.
uniform vec4 layers[32];
// Five per look: its first and end layer, its share, and the even depth of its faded layers; swell, softness, time and
// the kind of vectors; the drift so far; the vectors' settings; the perturbation's amount, frequency and seed.
uniform vec4 looks[10];
uniform int lookCount;

// Equations 7.4 to 7.6: the depth carved in w, and its gradient in xyz. `body` includes the swell.
vec4 carvedAt(int look, vec3 drifted, vec3 offset, vec3 direction, vec4 body) {
  vec4 span = looks[look];
  vec4 style = looks[look + 1];
  float density = clamp(body.w / style.y, 0.0, 1.0);
  vec3 densityGradient = density > 0.0 && density < 1.0 ? -body.xyz / style.y : vec3(0.0);
  vec4 carved = vec4(0.0, 0.0, 0.0, span.w);
  vec4 gate = vec4(0.0, 0.0, 0.0, 1.0);
  int i = int(span.x);
  if (span.x == span.y) return carved;
  do {
    vec4 layer = layers[2 * i];
    vec4 rows = layers[2 * i + 1];
#ifdef GENERAL
    vec4 noise = simplexNoise4((drifted + layer.z * offset) * layer.y, style.z, layer.w);
#else
    vec4 noise = simplexNoise((drifted + layer.z * offset) * layer.y, layer.w);
#endif
    vec2 entry = vec2(0.5 + noise.w * (0.5 - 0.5 / SHAPE_SHEET_WIDTH), rows.x + density * rows.y);
    vec3 shape = textureLod(shapeSheet, entry, 0.0).xyz;
    // At r = 1 the noise does not change along the vectors.
    vec3 across = noise.xyz - layer.z * dot(noise.xyz, direction) * direction;
    vec4 share = vec4(0.5 * shape.y * layer.y * across + shape.z * densityGradient, shape.x);
    vec4 gated = vec4(gate.w * share.xyz + share.w * gate.xyz, gate.w * share.w);
    carved += layer.x * gated;
    if (rows.z == 1.0) gate = gated;
    i++;
  } while (i < int(span.y));
  return carved;
}

// Equation 7.3: the way out of the carved surface in xyz, and the distance inside it in w.
vec4 surfaceAt(int look, vec3 point, vec4 plainBody) {
  float swell = looks[look + 1].x;
  vec4 body = plainBody + vec4(0.0, 0.0, 0.0, swell);
  vec3 drifted = point - looks[look + 2].xyz;
#ifdef GENERAL
  float kind = looks[look + 1].w;
  vec4 bending = looks[look + 4];
  Pull pull = pullAt(kind, looks[look + 3], point, body);
  if (bending.x > 0.0) {
    vec3 bend = GRADIENT_SCALE * bending.x * simplexNoise(drifted * bending.y, bending.z).xyz;
    pull = Pull(directionOf(pull.direction + bend), pull.offset + length(pull.offset) * bend);
  }
  vec4 carved = carvedAt(look, drifted, pull.offset, pull.direction, body);
  if (kind > 0.0 || bending.x > 0.0) {
    vec4 moved = bodyAt(point + carved.w * pull.direction);
    return vec4(moved.xyz + dot(moved.xyz, pull.direction) * carved.xyz, moved.w + swell);
  }
#else
  vec4 carved = carvedAt(look, drifted, body.w * body.xyz, body.xyz, body);
#endif
  return vec4(body.xyz + carved.xyz, body.w - carved.w);
}

vec4 morphedSurfaceAt(vec3 point, vec4 body) {
#ifdef GENERAL
  vec4 sum = vec4(0.0);
  for (int look = 0; look < 5 * lookCount; look += 5) sum += looks[look].z * surfaceAt(look, point, body);
  return sum;
#else
  return surfaceAt(0, point, body);
#endif
}
