// The same function as core/noise.ts, which documents the constants.

const NOISE_PRIMES = vec3u(0x1dde90c9u, 0x43c42e4du, 0x668b6e2fu);

fn noiseCorner(key: u32, offset: vec3f) -> vec4f {
  let mixed = (key ^ (key >> 15u)) * 0x7feb352du;
  let hash = mixed ^ (mixed >> 16u);
  let gradient = vec3f(bitcast<vec3i>(vec3u(hash, hash << 8u, hash << 16u)));
  let falloff = max(0.5 - dot(offset, offset), 0.0);
  let ramp = dot(gradient, offset);
  return falloff * falloff * falloff * vec4f(falloff * gradient - 8.0 * ramp * offset, falloff * ramp);
}

fn noiseKey(cell: vec3f) -> u32 {
  return dot(bitcast<vec3u>(vec3i(cell)), NOISE_PRIMES);
}

// Simplex noise in w, and its gradient in xyz.
fn simplexNoise(point: vec3f, seed: f32) -> vec4f {
  let cell = floor(point + dot(point, vec3f(1.0 / 3.0)));
  let offset = point - cell + dot(cell, vec3f(1.0 / 6.0));
  let ahead = vec3f(vec3<bool>(offset.x >= offset.y, offset.y >= offset.z, offset.z > offset.x));
  let second = min(ahead, 1.0 - ahead.zxy);
  let third = max(ahead, 1.0 - ahead.zxy);
  let key = noiseKey(cell) + u32(seed) * 0x2c1b3c6du;
  var sum = noiseCorner(key, offset);
  sum += noiseCorner(key + noiseKey(second), offset - second + 1.0 / 6.0);
  sum += noiseCorner(key + noiseKey(third), offset - third + 1.0 / 3.0);
  sum += noiseCorner(key + noiseKey(vec3f(1.0)), offset - 0.5);
  return sum * (62.0 / 2147483648.0);
}
