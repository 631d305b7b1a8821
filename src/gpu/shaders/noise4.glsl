// Simplex noise that changes with time: `noise4` of core/noise.ts.

#include "noise.glsl"
#import { uint PRIME_TIME } from "../../core/noise.ts"

vec4 noiseCorner4(uint key, vec3 offset, float time) {
  float phase = time * (0.75 + float(scramble(key) & 255u) / 512.0);
  uint beat = key + uint(int(floor(phase))) * PRIME_TIME;
  return noiseRamp(mix(gradientOf(beat), gradientOf(beat + PRIME_TIME), smoothstep(0.0, 1.0, fract(phase))), offset);
}

// The noise in w, and its gradient over space in xyz.
vec4 simplexNoise4(vec3 point, float time, float seed) {
  Simplex cell = simplexAt(point, seed);
  vec4 sum = noiseCorner4(cell.keys.x, cell.offset, time);
  sum += noiseCorner4(cell.keys.y, cell.offset - cell.second + 1.0 / 6.0, time);
  sum += noiseCorner4(cell.keys.z, cell.offset - cell.third + 1.0 / 3.0, time);
  sum += noiseCorner4(cell.keys.w, cell.offset - 0.5, time);
  return sum * NOISE_SCALE;
}
