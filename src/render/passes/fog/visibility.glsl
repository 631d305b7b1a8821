// The share of each of the first four lights that reaches a froxel. Each frame tries another point within it, and
// is blended with the last. Only this is reused, so a change of density or of a light's colour shows at once.

#include "froxel.glsl"
#import { shadowUniforms as shadows, ShadowCell, float SHADOW_CELL, float CELLS_PER_ROW } from "../../lights/uniforms.ts"
#import { fogHistoryUniforms as history } from "uniforms.ts"
#import { pastGridUniforms as past } from "../../../materials/froxel/uniforms.ts"

uniform sampler2D shadowAtlas;
uniform sampler2D pastVisibilities;

// One tap of the first of the light's cells that holds the point. Blending frames stands in for filtering.
float reachOf(int light, vec4 point, vec2 spread) {
  int cell = shadows.lights[light].firstCell;
  int end = cell + shadows.lights[light].cellCount;
  vec4 found = vec4(0.0, 0.0, 0.0, -1.0);
  if (cell == end) return 1.0;
  do {
    ShadowCell planes = shadows.cells[cell];
    vec3 projected = vec3(dot(planes.x, point), dot(planes.y, point), dot(planes.w, point));
    if (max(abs(projected.x), abs(projected.y)) < projected.z) found = vec4(projected.xy / projected.z, dot(planes.depth, point), cell);
    cell++;
  } while (cell < end && found.w < 0.0);
  float row = floor(max(found.w, 0.0) / CELLS_PER_ROW);
  vec2 texel = clamp((0.5 * found.xy + 0.5) * SHADOW_CELL + spread.yx, 0.0, SHADOW_CELL - 1.0);
  float stored = texelFetch(shadowAtlas, ivec2(vec2(max(found.w, 0.0) - row * CELLS_PER_ROW, row) * SHADOW_CELL + texel), 0).x;
  return found.w < 0.0 || stored == 0.0 || stored > found.z ? 1.0 : shadows.lights[light].darkness;
}

void main() {
  Froxel froxel = froxelHere();
  // Interleaved gradient noise (Jorge Jimenez, 2014), shifted by the golden ratio with each slice and frame.
  float jitter = fract(52.9829189 * fract(dot(froxel.column, vec2(0.06711056, 0.00583715))) + 0.618034 * (froxel.slice + history.count));
  float depth = mix(froxel.depths.x, froxel.depths.y, jitter);
  // The R2 sequence (Martin Roberts, 2018). All columns shift alike, which keeps a beam's edge straight.
  vec2 spread = fract((froxel.slice + history.count) * vec2(0.7548777, 0.5698403)) - 0.5;
  // Near a wall, a point beside the column's own ray might lie behind it.
  vec2 aside = froxel.isClear ? spread / grid.columnFromPixel.xy : vec2(0.0);
  vec3 point = froxel.origin + depth * froxel.slope + vec3(aside * (camera.originFromPixel.xy + depth * camera.slopeFromPixel.xy), 0.0);
  vec4 shares = vec4(1.0);
  int i = 0;
  do {
    shares[i] = reachOf(i, vec4(point, 1.0), spread);
    i++;
  } while (i < shadows.lightCount);

  vec4 center = vec4(froxel.origin + 0.5 * (froxel.depths.x + froxel.depths.y) * froxel.slope, 1.0);
  float w = dot(history.w, center);
  vec3 then = vec3(vec2(dot(history.x, center), dot(history.y, center)) / max(w, 1e-9), sliceOfDepth(dot(history.depth, center), past.depths));
  vec3 margins = min(then, past.size - then);
  float slice = clamp(then.z - 0.5, 0.0, past.size.z - 1.001);
  vec4 nearer = textureLod(pastVisibilities, texelOfColumn(then.xy, floor(slice), past.size.xy) * past.texelSize, 0.0);
  vec4 farther = textureLod(pastVisibilities, texelOfColumn(then.xy, floor(slice) + 1.0, past.size.xy) * past.texelSize, 0.0);
  bool wasInView = w > 0.0 && min(margins.x, min(margins.y, margins.z)) > 0.0;
  gl_FragColor = mix(shares, mix(nearer, farther, fract(slice)), wasInView ? history.weight : 0.0);
}
