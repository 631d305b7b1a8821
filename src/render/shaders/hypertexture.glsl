// A carved body as a medium.

// This far inside the body the density is 1, and the noise is no longer needed for a normal.
const float DEEP = 1.5;

// The depths in the body between which the carved surface lies; the depth above which all is clear; the softness.
uniform vec4 carving;
// The least depth given to a point that the hull says is inside.
uniform float hullDepth;
uniform vec3 hollowTint;
// The step that resolves the coarsest layer.
uniform float longestStride;
// The share of the body's distance that is safe to leap.
uniform float leapShare;
float pixelSize = 0.0;

float beginRay(float size, float jitter) {
  pixelSize = size;
  return 1.0;
}

float clearanceAt(vec3 point, vec3 heading) {
  sampleCount += 1.0;
  return leapShare * (carving.z - bodyAt(point).w);
}

Probe probe(vec3 point, vec3 heading, bool isInside) {
  sampleCount += 1.0;
  vec4 field = bodyAt(point);
  vec4 body = vec4(field.xyz, isInside ? max(field.w, hullDepth) : field.w);
  vec4 surface = vec4(body.xyz, body.w - (body.w < carving.x ? carving.x : carving.y));
  if (body.w > carving.x - 0.02 && body.w < carving.y + DEEP * carving.w) surface = morphedSurfaceAt(point, body);
  float value = surface.w / carving.w;
  float depth = body.w - min(carving.x, 0.0);
  float clearance = isInside && carving.z <= 0.0 ? 0.0 : leapShare * (carving.z - body.w);
#ifdef SKINNED
  // A ray that has left the body at rest is done: what it meets next has triangles of its own.
  if (depth < -0.01 && dot(body.xyz, heading) > 0.0) clearance = 2.0;
#endif
  vec3 outward = mix(surface.xyz, body.xyz, smoothstep(1.0, DEEP, value));
  float room = clamp(-surface.w / max(-dot(surface.xyz, heading), 1.0), 0.0, longestStride);
  return Probe(value, isInside ? max(depth, 1e-4) : depth, clearance, room, outward);
}

#if defined(COATED)
uniform mat4 coatFromUnit;
uniform float coatSeed;

vec3 colorAt(vec3 point, vec3 color) {
  float size = pixelSize * length(coatFromUnit[0].xyz);
  Spot spot = Spot((coatFromUnit * vec4(point, 1.0)).xyz, size * vec3(0.7, 0.0, 0.7), size * vec3(0.0, 1.0, 0.0), coatSeed);
  return finishAt(spot, (coatFromUnit * vec4(bodyAt(point).xyz + 1e-6, 0.0)).xyz).color.rgb;
}
#elif defined(GENERAL)
uniform sampler3D colorGrid;
// The grid's coordinates per unit, and 1 to take the colour from it.
uniform vec4 colorSource;

// The grid holds colours only near the surface, so it is read at the nearest point of that.
vec3 colorAt(vec3 point, vec3 color) {
  if (colorSource.w == 0.0) return color;
  vec4 body = bodyAt(point);
  vec3 nearer = point + body.w * directionOf(body.xyz);
  vec4 again = bodyAt(nearer);
  vec4 painted = textureLod(colorGrid, (nearer + again.w * again.xyz) * colorSource.xyz + 0.5, 0.0);
  return painted.a > 0.01 ? painted.rgb / painted.a : color;
}
#else
vec3 colorAt(vec3 point, vec3 color) {
  return color;
}
#endif

Facing facingAt(vec3 point, vec4 mean, vec3 color) {
  float hollow = clamp((mean.w - max(carving.x, 0.0)) / max(carving.y - carving.x, 1e-9), 0.0, 1.0);
  vec3 exposure = carving.y > carving.x ? mix(vec3(1.0), hollowTint, hollow) : vec3(1.0);
#ifdef SOLID
  return Facing(mean.xyz / max(length(mean.xyz), 0.05), colorAt(point, color), exposure);
#else
  return Facing(mean.xyz / max(length(mean.xyz), 0.7), colorAt(point, color), exposure);
#endif
}
