// What keeps a light from a point: the scene's shadow casters, and the medium's own matter nearby.

const float SHADOW_CELL = 512.0;

uniform highp sampler2D shadowCells;
// For each of the first four lights: its first cell, how many it has, and the light that is left in its shadows.
uniform vec4 shadowRuns[4];
// For each cell, four planes in eye space: x, y and w in clip space, then the depth from the light.
uniform vec4 shadowPlanes[48];
uniform int shadowedCount;
// How far to look for the medium's own matter, and with how many samples.
uniform vec2 selfShadow;

float litIn(vec2 corner, vec2 texel, float depth) {
  float stored = texelFetch(shadowCells, ivec2(corner + clamp(texel, vec2(0.0), vec2(SHADOW_CELL - 1.0))), 0).x;
  return stored == 0.0 || stored > depth ? 1.0 : 0.0;
}

vec4 projectInto(int cell, vec3 point) {
  vec4 whole = vec4(point, 1.0);
  return vec4(dot(shadowPlanes[4 * cell], whole), dot(shadowPlanes[4 * cell + 1], whole), dot(shadowPlanes[4 * cell + 2], whole), dot(shadowPlanes[4 * cell + 3], whole));
}

// The first of a light's cells that holds the point decides: a face of its cube, or the nearest of its cascades.
float castShadowAt(int light, vec3 point, vec3 normal) {
  int found = -1;
  for (int cell = int(shadowRuns[light].x + shadowRuns[light].y) - 1; cell >= int(shadowRuns[light].x); cell--) {
    vec4 clip = projectInto(cell, point);
    if (max(abs(clip.x), abs(clip.y)) <= clip.z) found = cell;
  }
  if (found < 0) return 1.0;
  float texelSize = 2.0 * projectInto(found, point).z / (SHADOW_CELL * length(shadowPlanes[4 * found].xyz));
  vec4 lifted = projectInto(found, point + 2.0 * texelSize * normal);
  vec2 texel = (0.5 * lifted.xy / lifted.z + 0.5) * SHADOW_CELL - 0.5;
  vec2 corner = vec2(ivec2(found & 3, found >> 2u)) * SHADOW_CELL;
  vec2 base = floor(texel);
  float depth = lifted.w - 2.0 * texelSize;
  float below = mix(litIn(corner, base, depth), litIn(corner, base + vec2(1.0, 0.0), depth), texel.x - base.x);
  float above = mix(litIn(corner, base + vec2(0.0, 1.0), depth), litIn(corner, base + 1.0, depth), texel.x - base.x);
  return mix(shadowRuns[light].z, 1.0, mix(below, above, texel.y - base.y));
}

#ifndef MIST
// The vicinity shadows of the thesis's section 7.4. The samples are closest near the point, where they matter most.
float selfShadowAt(vec3 start, vec3 way, Probe here) {
  Probe back = here;
#ifdef SOLID
  // The point is on the surface, and the way to the light starts outside.
  back.depth = min(back.depth, 0.0);
#endif
  float opticalDepth = 0.0;
  float done = 0.0;
  float i = 0.0;
  do {
    i += 1.0;
    float share = i / selfShadow.y;
    float distance = selfShadow.x * share * (0.35 + 0.65 * share);
    Probe front = probe(start + distance * way, way, false);
    opticalDepth += slabBetween(back, front).a * (distance - done);
    back = front;
    done = distance;
  } while (i < selfShadow.y && opticalDepth < 5.0);
  return exp(-opticalDepth);
}
#endif

vec4 unshadowedAt(vec3 unitPoint, vec3 point, vec3 normal, Probe here) {
  vec4 shares = vec4(1.0);
  int i = 0;
  if (shadowedCount == 0) return shares;
  do {
    float share = castShadowAt(i, point, normal);
#ifndef MIST
    if (i < 2 && share > 0.0 && selfShadow.y > 0.0) share *= selfShadowAt(unitPoint, headingOf(unitAxes * wayToLight(i, point).xyz), here);
#endif
    shares[i] = share;
    i++;
  } while (i < shadowedCount);
  return shares;
}
