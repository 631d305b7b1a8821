// noise4 of core/noise.ts.

const PRIME_TIME = 0x5851f42du;

fn noiseCorner4(key: u32, offset: vec3f, time: f32) -> vec4f {
  let phase = time * (0.75 + f32(scramble(key) & 255u) / 512.0);
  let beat = key + u32(i32(floor(phase))) * PRIME_TIME;
  return noiseRamp(mix(gradientOf(beat), gradientOf(beat + PRIME_TIME), smoothstep(0.0, 1.0, fract(phase))), offset);
}

// The noise in w, and its gradient over space in xyz.
fn simplexNoise4(point: vec3f, time: f32, seed: f32) -> vec4f {
  let cell = simplexAt(point, seed);
  var sum = noiseCorner4(cell.keys.x, cell.offset, time);
  sum += noiseCorner4(cell.keys.y, cell.offset - cell.second + 1.0 / 6.0, time);
  sum += noiseCorner4(cell.keys.z, cell.offset - cell.third + 1.0 / 3.0, time);
  sum += noiseCorner4(cell.keys.w, cell.offset - 0.5, time);
  return sum * NOISE_SCALE;
}
