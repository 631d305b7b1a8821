// Covers a box of a level's texels with a rectangle in each of its slices.

#import { cacheFillUniforms as fill, float CACHE_SLICES_PER_ROW, float CACHE_SLICE_SIDE, float CACHE_LEVEL_SIDE } from "uniforms.ts"

// A corner of the unit square in xy, and the slice in z.
attribute vec3 position;
varying vec3 vAddress;

void main() {
  float slice = position.z;
  float isInside = step(fill.firstAddress.y, slice) * step(slice + 1.0, fill.endAddress.y);
  vec2 corner = mix(fill.firstAddress.xz, fill.endAddress.xz, isInside * position.xy);
  float row = floor((slice + 0.5) / CACHE_SLICES_PER_ROW);
  vec2 texel = corner + CACHE_SLICE_SIDE * vec2(slice - row * CACHE_SLICES_PER_ROW, row);
  vAddress = vec3(corner.x, slice + 0.5, corner.y);
  gl_Position = vec4(2.0 * texel / CACHE_LEVEL_SIDE - 1.0, 0.0, 1.0);
}
