// The same function as core/noise.ts, which documents the constants.

const uvec3 NOISE_PRIMES = uvec3(0x1dde90c9u, 0x43c42e4du, 0x668b6e2fu);

vec4 noiseCorner(uint key, vec3 offset) {
  uint mixed = (key ^ (key >> 15u)) * 0x7feb352du;
  uint hash = mixed ^ (mixed >> 16u);
  vec3 gradient = vec3(ivec3(hash, hash << 8u, hash << 16u));
  float falloff = max(0.5 - dot(offset, offset), 0.0);
  float ramp = dot(gradient, offset);
  return falloff * falloff * falloff * vec4(falloff * gradient - 8.0 * ramp * offset, falloff * ramp);
}

uint noiseKey(vec3 cell) {
  uvec3 parts = uvec3(ivec3(cell)) * NOISE_PRIMES;
  return parts.x + parts.y + parts.z;
}

// Simplex noise in w, and its gradient in xyz.
vec4 simplexNoise(vec3 point, float seed) {
  vec3 cell = floor(point + dot(point, vec3(1.0 / 3.0)));
  vec3 offset = point - cell + dot(cell, vec3(1.0 / 6.0));
  vec3 ahead = vec3(offset.x >= offset.y, offset.y >= offset.z, offset.z > offset.x);
  vec3 second = min(ahead, 1.0 - ahead.zxy);
  vec3 third = max(ahead, 1.0 - ahead.zxy);
  uint key = noiseKey(cell) + uint(seed) * 0x2c1b3c6du;
  vec4 sum = noiseCorner(key, offset);
  sum += noiseCorner(key + noiseKey(second), offset - second + 1.0 / 6.0);
  sum += noiseCorner(key + noiseKey(third), offset - third + 1.0 / 3.0);
  sum += noiseCorner(key + noiseKey(vec3(1.0)), offset - 0.5);
  return sum * (62.0 / 2147483648.0);
}
