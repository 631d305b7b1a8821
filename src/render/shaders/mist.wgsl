// Drifting mist in a box or a ball. Its value is half its density over the mean.

// The scale from unit space to the noise's, the noise's time, how far it varies the density, and its seed.
uniform mistNoise: vec4f;
uniform mistDrift: vec3f;
// 1 for a box or 0 for a ball, and the width of the fading edge.
uniform mistShape: vec2f;
// The plane that gives a point's height in falloff lengths.
uniform mistHeights: vec4f;
uniform mistColor: vec3f;

fn beginRay(pixelSize: f32, jitter: f32) -> f32 {
  return 1.0;
}

fn depthInMist(point: vec3f) -> f32 {
  let inside = uniforms.boxHalf - abs(point - uniforms.boxCenter);
  return select(uniforms.boxHalf.x - length(point - uniforms.boxCenter), min(inside.x, min(inside.y, inside.z)), uniforms.mistShape.x == 1.0);
}

fn clearanceAt(point: vec3f, heading: vec3f) -> f32 {
  return -depthInMist(point);
}

fn probe(point: vec3f, heading: vec3f, isInside: bool) -> Probe {
  sampleCount += 1.0;
  let depth = depthInMist(point);
  let swirl = clamp(2.5 * simplexNoise4(point * uniforms.mistNoise.x - uniforms.mistDrift, uniforms.mistNoise.y, uniforms.mistNoise.w).w, -1.0, 1.0);
  let edge = saturate((depth + 1e-5) / uniforms.mistShape.y);
  let thinning = exp(-max(dot(uniforms.mistHeights, vec4f(point, 1.0)), 0.0));
  return Probe(0.5 * (1.0 + uniforms.mistNoise.z * swirl) * edge * edge * (3.0 - 2.0 * edge) * thinning, depth, -depth, 0.0, vec3f(0.0));
}

fn facingAt(point: vec3f, mean: vec4f, color: vec3f) -> Facing {
  return Facing(vec3f(0.0), uniforms.mistColor, vec3f(1.0));
}
