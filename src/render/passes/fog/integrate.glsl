// Composites each column's slices from front to back. No texel can read its neighbour's result, so it takes two passes:
// ROW_TOTALS sums each row of the atlas, and then a froxel adds the rows before its own to the slices of that row.

#include "../../../materials/froxel/froxelAtlas.glsl"

// Both hold a premultiplied colour and an opacity.
uniform sampler2D litFroxels;
#ifndef ROW_TOTALS
uniform sampler2D rowTotals;
#endif

void main() {
  ivec2 size = ivec2(grid.size.xy);
  ivec2 tile = ivec2(gl_FragCoord.xy / grid.size.xy);
  ivec2 texel = ivec2(gl_FragCoord.xy) - ivec2(tile.x * size.x, 0);
  vec4 sum = vec4(0.0);
#ifdef ROW_TOTALS
  int last = int(SLICES_PER_ROW) - 1;
#else
  int last = tile.x;
  for (int row = -tile.y; row < 0; row++) sum += (1.0 - sum.a) * texelFetch(rowTotals, texel + ivec2(0, row * size.y), 0);
#endif
  int i = 0;
  do {
    sum += (1.0 - sum.a) * texelFetch(litFroxels, texel + ivec2(i * size.x, 0), 0);
    i++;
  } while (i <= last);
#ifdef ROW_TOTALS
  gl_FragColor = sum;
#else
  gl_FragColor = vec4(sum.rgb, 1.0 - sum.a);
#endif
}
