// Simplex noise: the function `noise` of core/noise.ts.

#import { uint PRIME_X, uint PRIME_Y, uint PRIME_Z, uint PRIME_SEED, uint HASH_MULTIPLIER, float NORMALISER } from "../../core/noise.ts"

const uvec3 NOISE_PRIMES = uvec3(PRIME_X, PRIME_Y, PRIME_Z);
const float NOISE_SCALE = NORMALISER / 2147483648.0;

uint scramble(uint key) {
  uint mixed = (key ^ (key >> 15u)) * HASH_MULTIPLIER;
  return mixed ^ (mixed >> 16u);
}

uint cellKey(vec3 cell, float seed) {
  uvec3 parts = uvec3(ivec3(cell)) * NOISE_PRIMES;
  return parts.x + parts.y + parts.z + uint(int(seed)) * PRIME_SEED;
}

// A random gradient, whose components are within 2^31.
vec3 gradientOf(uint key) {
  uint hash = scramble(key);
  return vec3(ivec3(uvec3(hash, hash << 8u, hash << 16u)));
}

vec4 noiseRamp(vec3 gradient, vec3 offset) {
  float falloff = max(0.5 - dot(offset, offset), 0.0);
  float ramp = dot(gradient, offset);
  float cube = falloff * falloff * falloff;
  float weight = cube * falloff;
  return vec4(weight * gradient - (8.0 * cube * ramp) * offset, weight * ramp);
}

// The simplex that holds a point: its corners' keys, the way from the first to the point, and to the next two.
struct Simplex {
  uvec4 keys;
  vec3 offset;
  vec3 second;
  vec3 third;
};

Simplex simplexAt(vec3 point, float seed) {
  vec3 cell = floor(point + dot(point, vec3(1.0 / 3.0)));
  vec3 offset = point - cell + dot(cell, vec3(1.0 / 6.0));
  vec3 ahead = vec3(bvec3(offset.x >= offset.y, offset.y >= offset.z, offset.z > offset.x));
  vec3 second = min(ahead, 1.0 - ahead.zxy);
  vec3 third = max(ahead, 1.0 - ahead.zxy);
  // The second corner is one step from the first, and the third one step short of the last, so keys need no products.
  uint firstStep = second.x > 0.0 ? PRIME_X : (second.y > 0.0 ? PRIME_Y : PRIME_Z);
  uint lastStep = third.x == 0.0 ? PRIME_X : (third.y == 0.0 ? PRIME_Y : PRIME_Z);
  uint diagonal = cellKey(vec3(1.0), 0.0);
  uvec4 steps = uvec4(0u, firstStep, diagonal - lastStep, diagonal);
  return Simplex(steps + cellKey(cell, seed), offset, second, third);
}

// Simplex noise in w, and its gradient in xyz.
vec4 simplexNoise(vec3 point, float seed) {
  Simplex cell = simplexAt(point, seed);
  vec4 sum = noiseRamp(gradientOf(cell.keys.x), cell.offset);
  sum += noiseRamp(gradientOf(cell.keys.y), cell.offset - cell.second + 1.0 / 6.0);
  sum += noiseRamp(gradientOf(cell.keys.z), cell.offset - cell.third + 1.0 / 3.0);
  sum += noiseRamp(gradientOf(cell.keys.w), cell.offset - 0.5);
  return sum * NOISE_SCALE;
}

float noiseValue(uint key, vec3 offset) {
  float falloff = max(0.5 - dot(offset, offset), 0.0);
  falloff *= falloff;
  return falloff * falloff * dot(gradientOf(key), offset);
}

// The same without the gradient.
float simplexValue(vec3 point, float seed) {
  Simplex cell = simplexAt(point, seed);
  float ends = noiseValue(cell.keys.x, cell.offset) + noiseValue(cell.keys.w, cell.offset - 0.5);
  float second = noiseValue(cell.keys.y, cell.offset - cell.second + 1.0 / 6.0);
  return NOISE_SCALE * (ends + second + noiseValue(cell.keys.z, cell.offset - cell.third + 1.0 / 3.0));
}

// Without a shift, every octave of a turbulence would have a zero at the origin.
vec3 octaveShift(float octave) {
  return vec3(0.37 * (octave + 1.0), 0.0, 0.0);
}
