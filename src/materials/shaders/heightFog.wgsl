// Fog is at full density up to height 0, and thins as exp(-height) above. This is its mean between two heights.
fn meanFogDensity(eye: f32, point: f32) -> f32 {
  let above = max(vec2f(eye, point), vec2f(0.0));
  let integrals = vec2f(eye, point) - above - exp(-above);
  return select((integrals.y - integrals.x) / (point - eye), exp(-0.5 * (above.x + above.y)), abs(point - eye) < 0.01);
}
