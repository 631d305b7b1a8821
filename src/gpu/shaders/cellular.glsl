// Cellular noise (Steven Worley, 1996): `cellAt` of core/cellular.ts.

#include "noise.glsl"

// The vector from the nearest feature point in xyz, and that point's own random value in w.
vec4 cellAt(vec3 point, float time, float seed) {
  vec4 nearest = vec4(2.0, 2.0, 2.0, 0.0);
  for (int i = 0; i < 27; i++) {
    vec3 cube = floor(point) + vec3(ivec3(i % 3, (i / 3) % 3, i / 9) - 1);
    uint hash = scramble(cellKey(cube, seed));
    vec4 randoms = vec4(ivec4(uvec4(hash, hash << 8u, hash << 16u, hash << 24u))) / 4294967296.0;
    vec3 offset = point - cube - abs(2.0 * fract(randoms.xyz + time / 4.0) - 1.0);
    if (dot(offset, offset) < dot(nearest.xyz, nearest.xyz)) nearest = vec4(offset, 2.0 * randoms.w);
  }
  return nearest;
}
