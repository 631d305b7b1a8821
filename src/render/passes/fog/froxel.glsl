// The part of a column's ray that a froxel stands for.

#include "../../view/camera.glsl"
#include "../../../materials/froxel/froxelAtlas.glsl"

// What columns.glsl has found.
uniform sampler2D columnDepths;

struct Froxel {
  vec2 column;
  float slice;
  // In eye space, the point at a depth is origin + depth * slope.
  vec3 origin;
  vec3 slope;
  // The depths that it is sampled between, and the depth that it fills.
  vec2 depths;
  float thickness;
  // Whether it is in front of the meshes across its whole width.
  bool isClear;
};

// A froxel that a wall cuts, or that lies just behind one, takes all its values from in front of the wall. Pixels on
// the wall then read nothing of what is behind it.
Froxel froxelAt(vec2 column, float slice) {
  vec2 pixel = (column + 0.5 - grid.columnFromPixel.zw) / grid.columnFromPixel.xy;
  vec2 depths = vec2(depthOfSlice(slice, grid.depths), depthOfSlice(slice + 1.0, grid.depths));
  float thickness = depths.y - depths.x;
  vec3 wall = texelFetch(columnDepths, ivec2(column), 0).xyz;
  float end = wall.x - 0.02 * thickness;
  if (depths.y > end && depths.x < wall.y) depths = vec2(min(depths.x, end - 0.1 * thickness), end);
  return Froxel(column, slice, originAt(pixel), slopeAt(pixel), depths, thickness, depths.y < wall.z);
}

// The froxel of a pass that covers the whole atlas.
Froxel froxelHere() {
  vec2 tile = floor(gl_FragCoord.xy / grid.size.xy);
  return froxelAt(floor(gl_FragCoord.xy) - tile * grid.size.xy, tile.x + SLICES_PER_ROW * tile.y);
}
