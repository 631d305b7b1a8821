// How a marched texel tells where along its ray the matter is; shade.wgsl stores it.

// Shares of the ray's length. They crowd at its start, where a dense medium gives all its light.
const KNOTS = vec3f(0.06, 0.2, 0.5);

fn samplesOf(depths: vec4f) -> f32 {
  return floor(abs(depths.y) / 2048.0);
}

// `range` is the nearest and the farthest depth of the medium.
fn endDepthOf(depths: vec4f, range: vec2f) -> f32 {
  return mix(range.x, range.y, (abs(depths.y) - 2048.0 * samplesOf(depths) - 1.0) / 2046.0);
}

// The shares of the four stretches between the knots.
fn unpackShares(bytes: f32) -> vec4f {
  let shifted = floor(bytes / vec3f(1.0, 256.0, 65536.0));
  let before = (shifted - 256.0 * vec3f(shifted.yz, 0.0)) / 255.0;
  return vec4f(before, 1.0) - vec4f(0.0, before);
}

// Where the light of an even slab comes from on average, as a share of its length.
fn centroidOf(opticalDepth: f32) -> f32 {
  return 1.0 / (2.0 + opticalDepth * (0.4 + 0.05 * opticalDepth));
}
