// A rectangle for each FogVolume in each slice.

#include "../../../gpu/shaders/quad.vertex.glsl"
#include "../../../materials/froxel/froxelAtlas.glsl"
#include "instance.glsl"
#import { mistTable as mists, fillUniforms as fill } from "uniforms.ts"
#import { quadUniforms as quads } from "../../../gpu/uniforms.ts"

void main() {
  int slices = int(grid.size.z);
  int row = gl_InstanceID / slices;
  float slice = float(gl_InstanceID - row * slices);
  MistInstance own = mists[quads.firstRow + row];
  vec2 corner = cornerOfSlice(slice, grid.size.xy) + vec2(0.0, own.density < 0.0 ? fill.carvingOffset : 0.0);
  mist = mists[quads.firstRow + row];
  vTile = vec3(corner, slice);
  placeQuad(slice < own.slices.x || slice > own.slices.y ? vec4(0.0) : own.rect + vec4(corner, 0.0, 0.0));
}
