// Splats have been drawn already, in place of a hull. This only files them like any other medium's rays.

void main() {
  castRay();
  store(texelFetch(hullCrossings, ivec2(gl_FragCoord.xy), 0), 0.0, ray.length, ray.isCut, KNOTS, KNOTS);
}
