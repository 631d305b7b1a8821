// Fog is at full density up to height 0, and thins as exp(-height) above. This is its mean between two heights.
float meanFogDensity(float eye, float point) {
  vec2 above = max(vec2(eye, point), vec2(0.0));
  vec2 integrals = vec2(eye, point) - above - exp(-above);
  return abs(point - eye) < 0.01 ? exp(-0.5 * (above.x + above.y)) : (integrals.y - integrals.x) / (point - eye);
}
