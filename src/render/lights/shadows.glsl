// The shadows of the scene's casters, from the shadow atlas.

#import { shadowUniforms as shadows, float SHADOW_CELL, int CELLS_PER_ROW } from "uniforms.ts"

uniform sampler2D shadowAtlas;

float isLitIn(vec2 corner, vec2 texel, float depth) {
  float stored = texelFetch(shadowAtlas, ivec2(corner + clamp(texel, 0.0, SHADOW_CELL - 1.0)), 0).x;
  return stored == 0.0 || stored > depth ? 1.0 : 0.0;
}

// x, y and w in the light's clip space, then the depth from the light.
vec4 projectInto(int cell, vec3 point) {
  vec4 whole = vec4(point, 1.0);
  return vec4(dot(shadows.cells[cell].x, whole), dot(shadows.cells[cell].y, whole), dot(shadows.cells[cell].w, whole), dot(shadows.cells[cell].depth, whole));
}

// Bilinear percentage-closer filtering, with a normal offset. The first of the light's cells that holds the point
// decides: a face of its cube, or the nearest of its cascades.
float castShadowAt(int light, vec3 point, vec3 normal) {
  int first = shadows.lights[light].firstCell;
  int found = -1;
  for (int cell = first + shadows.lights[light].cellCount - 1; cell >= first; cell--) {
    vec4 projected = projectInto(cell, point);
    if (max(abs(projected.x), abs(projected.y)) <= projected.z) found = cell;
  }
  if (found < 0) return 1.0;
  float texelSize = 2.0 * projectInto(found, point).z / (SHADOW_CELL * length(shadows.cells[found].x.xyz));
  vec4 lifted = projectInto(found, point + 2.0 * texelSize * normal);
  vec2 texel = (0.5 * lifted.xy / lifted.z + 0.5) * SHADOW_CELL - 0.5;
  vec2 corner = vec2(uint(found) % uint(CELLS_PER_ROW), uint(found) / uint(CELLS_PER_ROW)) * SHADOW_CELL;
  vec2 base = floor(texel);
  float depth = lifted.w - 2.0 * texelSize;
  float below = mix(isLitIn(corner, base, depth), isLitIn(corner, base + vec2(1.0, 0.0), depth), texel.x - base.x);
  float above = mix(isLitIn(corner, base + vec2(0.0, 1.0), depth), isLitIn(corner, base + 1.0, depth), texel.x - base.x);
  return mix(shadows.lights[light].darkness, 1.0, mix(below, above, texel.y - base.y));
}
