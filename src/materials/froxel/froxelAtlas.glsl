// Where a froxel is: in the view, and in the atlas that holds its grid.

#import { gridUniforms as grid, float SLICES_PER_ROW } from "uniforms.ts"

float sliceOfDepth(float depth, vec3 depths) {
  return depths.z * log(max(1.0 + (depth - depths.x) / depths.y, 1e-6));
}

float depthOfSlice(float slice, vec3 depths) {
  return depths.x + depths.y * (exp(slice / depths.z) - 1.0);
}

vec2 cornerOfSlice(float slice, vec2 columns) {
  float row = floor(slice / SLICES_PER_ROW);
  return vec2(slice - row * SLICES_PER_ROW, row) * columns;
}

// Clamped, so that filtering never reaches another slice.
vec2 texelOfColumn(vec2 column, float slice, vec2 columns) {
  return cornerOfSlice(slice, columns) + clamp(column, vec2(0.5), columns - 0.5);
}
