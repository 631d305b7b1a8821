// The one marching loop. It integrates slabs between probes front to back: opacity = 1 - exp(-extinction * length).

const float TRANSFER_SIZE = 256.0;
// What is left below this transmittance cannot change an 8-bit pixel.
const float OPAQUE = 0.002;
// A slab of more optical depth than this hides its own far side, so it is halved, down to a quarter of the step.
const float THICK = 1.5;
const int MAX_PROBES = 8192;

uniform sampler2D transferTable;
// The value at which extinction starts.
uniform float onset;
uniform float stepLength;
// 1 over the medium's longest side in the world.
uniform float extinctionScale;
uniform int isShaded;

layout(location = 0) out vec4 marchedColor;
// The depth of the first matter, the depth of the scene, and the samples taken.
layout(location = 1) out vec4 marchedDepths;

vec3 radiance = vec3(0.0);
float transmittance = 1.0;
float firstMatter = 1e9;
// Slabs close together are lit as one: their premultiplied colour, and the sum of their weighted distances.
vec4 unlit = vec4(0.0);
float unlitDistance = 0.0;

void lightSlabs(Ray ray) {
  float distance = unlitDistance / unlit.a;
  vec3 point = ray.origin + (ray.startDepth + distance / ray.unitsPerDepth) * ray.slope;
  vec3 color = unlit.rgb / unlit.a;
  if (isShaded == 1) {
    Facing facing = facingAt(ray.start + distance * ray.heading);
    vec3 toEye = -normalize(ray.slope);
    vec3 normal = facing.outward * mat3(unitFromEye);
    normal /= max(length(normal), 1e-20);
    color = facing.exposure * phong(color, point, toEye, normal, length(facing.outward));
  }
  radiance += unlit.a * fogged(color, length(point));
  unlit = vec4(0.0);
  unlitDistance = 0.0;
}

// The slab's mean colour, and its extinction over the part of it that is inside the shape.
vec4 slabBetween(Probe back, Probe front) {
  vec2 values = clamp(vec2(back.value, front.value), 0.0, 1.0);
  vec4 slab = textureLod(transferTable, (values * (TRANSFER_SIZE - 1.0) + 0.5) / TRANSFER_SIZE, 0.0);
  slab.a *= (max(back.depth, 0.0) + max(front.depth, 0.0)) / max(abs(back.depth) + abs(front.depth), 1e-9);
  return slab;
}

// Where in a slab its matter begins, from 0 to 1.
float onsetShare(Probe back, Probe front) {
  float byValue = back.value < onset ? (onset - back.value) / max(front.value - back.value, 1e-9) : 0.0;
  float byShape = back.depth < 0.0 ? back.depth / min(back.depth - front.depth, -1e-9) : 0.0;
  return min(max(byValue, byShape), 1.0);
}

void absorb(vec3 color, float opticalDepth, float start, float end) {
  float weight = transmittance * (1.0 - exp(-opticalDepth));
  unlit += weight * vec4(color, 1.0);
  unlitDistance += weight * mix(start, end, 1.0 / (2.0 + opticalDepth));
  transmittance -= weight;
  firstMatter = min(firstMatter, start);
}

void marchSpan(Ray ray, float start, float end, bool isInside, float jitter) {
  float opticalScale = extinctionScale * length(ray.slope) / ray.unitsPerDepth;
  float distance = start;
  float thickUntil = start;
  Probe back = probe(ray.start + start * ray.heading, ray.heading, isInside);
  for (int i = 0; i < MAX_PROBES && distance < end && transmittance > OPAQUE; i++) {
    if (unlit.a > 0.0 && distance - unlitDistance / unlit.a > stepLength) lightSlabs(ray);

    float next = (floor(distance / stepLength - jitter + 0.01) + 1.0 + jitter) * stepLength;
    if (thickUntil > distance) next = thickUntil - distance > 0.3 * stepLength ? 0.5 * (distance + thickUntil) : thickUntil;
    bool leaps = distance + back.clearance > next;
    next = min(leaps ? distance + back.clearance : next, end);
    Probe front = probe(ray.start + next * ray.heading, ray.heading, isInside);
    if (!leaps) {
      vec4 slab = slabBetween(back, front);
      float opticalDepth = slab.a * (next - distance) * opticalScale;
      if (opticalDepth > THICK && next - distance > 0.3 * stepLength) {
        thickUntil = next;
        continue;
      }
      if (opticalDepth > 1e-5) absorb(slab.rgb, opticalDepth, mix(distance, next, onsetShare(back, front)), next);
    }
    distance = next;
    back = front;
  }
}

// Interleaved gradient noise (Jorge Jimenez, 2014) shifts each ray's steps, which turns bands into fine grain.
float jitterAt(vec2 texel) {
  vec2 pixel = floor(texel + pixelFromTexel.zw / pixelFromTexel.xy);
  return fract(52.9829189 * fract(dot(pixel, vec2(0.06711056, 0.00583715))));
}

void main() {
  Ray ray = castRay(gl_FragCoord.xy);
  vec4 spans = hullSpans(ray, gl_FragCoord.xy);
  float jitter = jitterAt(gl_FragCoord.xy);
  // Only a ray that starts within the bounds can be inside the shape before its first entry.
  float start = hullDepths.x != hullDepths.y && ray.startDepth > viewDepths.x ? spans.x : 0.0;
  for (int span = 0; span < 4; span++) {
    if (spans[span] > start && transmittance > OPAQUE) marchSpan(ray, start, spans[span], (span & 1) == 1, jitter);
    start = spans[span];
  }
  if (unlit.a > 0.0) lightSlabs(ray);

  vec4 color = vec4(radiance, 1.0 - transmittance);
  marchedColor = transmittance > OPAQUE ? color : color / color.a;
  marchedDepths = vec4(ray.startDepth + min(firstMatter, ray.length) / ray.unitsPerDepth, ray.sceneDepth, sampleCount, 0.0);
}
