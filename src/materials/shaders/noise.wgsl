// The same function as core/noise.ts, which documents the constants.

const NOISE_PRIMES = vec3u(0x1dde90c9u, 0x43c42e4du, 0x668b6e2fu);
const NOISE_SCALE = 62.0 / 2147483648.0;

fn scramble(key: u32) -> u32 {
  let mixed = (key ^ (key >> 15u)) * 0x7feb352du;
  return mixed ^ (mixed >> 16u);
}

fn cellKey(cell: vec3f, seed: f32) -> u32 {
  let parts = vec3u(vec3i(cell)) * NOISE_PRIMES;
  return parts.x + parts.y + parts.z + u32(seed) * 0x2c1b3c6du;
}

// Each part is within 2^31.
fn gradientOf(key: u32) -> vec3f {
  let hash = scramble(key);
  return vec3f(vec3i(vec3u(hash, hash << 8u, hash << 16u)));
}

fn noiseRamp(gradient: vec3f, offset: vec3f) -> vec4f {
  let falloff = max(0.5 - dot(offset, offset), 0.0);
  let ramp = dot(gradient, offset);
  return falloff * falloff * falloff * vec4f(falloff * gradient - 8.0 * ramp * offset, falloff * ramp);
}

// The simplex that holds a point: its corners' keys, the way from the first to the point, and to the next two.
struct Simplex {
  keys: vec4u,
  offset: vec3f,
  second: vec3f,
  third: vec3f,
}

fn simplexAt(point: vec3f, seed: f32) -> Simplex {
  let cell = floor(point + dot(point, vec3f(1.0 / 3.0)));
  let offset = point - cell + dot(cell, vec3f(1.0 / 6.0));
  let ahead = vec3f(vec3<bool>(offset.x >= offset.y, offset.y >= offset.z, offset.z > offset.x));
  let second = min(ahead, 1.0 - ahead.zxy);
  let third = max(ahead, 1.0 - ahead.zxy);
  let steps = vec4u(0u, cellKey(second, 0.0), cellKey(third, 0.0), cellKey(vec3f(1.0), 0.0));
  return Simplex(steps + cellKey(cell, seed), offset, second, third);
}

// Simplex noise in w, and its gradient in xyz.
fn simplexNoise(point: vec3f, seed: f32) -> vec4f {
  let cell = simplexAt(point, seed);
  var sum = noiseRamp(gradientOf(cell.keys.x), cell.offset);
  sum += noiseRamp(gradientOf(cell.keys.y), cell.offset - cell.second + 1.0 / 6.0);
  sum += noiseRamp(gradientOf(cell.keys.z), cell.offset - cell.third + 1.0 / 3.0);
  sum += noiseRamp(gradientOf(cell.keys.w), cell.offset - 0.5);
  return sum * NOISE_SCALE;
}

fn noiseValue(key: u32, offset: vec3f) -> f32 {
  var falloff = max(0.5 - dot(offset, offset), 0.0);
  falloff *= falloff;
  return falloff * falloff * dot(gradientOf(key), offset);
}

// The same without the gradient.
fn simplexValue(point: vec3f, seed: f32) -> f32 {
  let cell = simplexAt(point, seed);
  let ends = noiseValue(cell.keys.x, cell.offset) + noiseValue(cell.keys.w, cell.offset - 0.5);
  let second = noiseValue(cell.keys.y, cell.offset - cell.second + 1.0 / 6.0);
  return NOISE_SCALE * (ends + second + noiseValue(cell.keys.z, cell.offset - cell.third + 1.0 / 3.0));
}
