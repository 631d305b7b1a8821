// Reads a view's froxel grid. Each result is the fog's light, and in w its transmittance.

#include "froxelAtlas.glsl"

uniform sampler2D fogGrid;

const vec4 NO_FOG = vec4(0.0, 0.0, 0.0, 1.0);

vec4 fogBefore(vec2 column, float depth) {
  float place = clamp(sliceOfDepth(depth, grid.depths), 0.0, grid.size.z - 1e-3);
  float slice = floor(place);
  vec4 front = textureLod(fogGrid, texelOfColumn(column, max(slice - 1.0, 0.0), grid.size.xy) * grid.texelSize, 0.0);
  vec4 back = textureLod(fogGrid, texelOfColumn(column, slice, grid.size.xy) * grid.texelSize, 0.0);
  if (slice == 0.0) front = NO_FOG;
  // Within a slice the fog is even, so its light builds up as 1 - exp(-optical depth).
  float kept = clamp(back.a / max(front.a, 1e-6), 1e-4, 0.999);
  return mix(front, back, (1.0 - pow(kept, place - slice)) / (1.0 - kept));
}

// The fog between two depths, as seen from the first.
vec4 fogBetween(vec2 column, float front, float back) {
  vec2 margins = min(column, grid.size.xy - column);
  if (min(margins.x, margins.y) < 0.0 || back <= front) return NO_FOG;
  vec4 whole = fogBefore(column, back);
  if (front <= grid.depths.x) return whole;
  vec4 skipped = fogBefore(column, front);
  return skipped.a < 1e-4 ? NO_FOG : vec4(max(whole.rgb - skipped.rgb, 0.0), min(whole.a, skipped.a)) / skipped.a;
}
