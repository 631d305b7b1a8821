// Drifting mist in a box or a ball. Its value is half its density over the mean.

// The scale from unit space to the noise's, the noise's time, how far it varies the density, and its seed.
uniform vec4 mistNoise;
uniform vec3 mistDrift;
// 1 for a box or 0 for a ball, and the width of the fading edge.
uniform vec2 mistShape;
// The plane that gives a point's height in falloff lengths.
uniform vec4 mistHeights;
uniform vec3 mistColor;

float beginRay(float pixelSize, float jitter) {
  return 1.0;
}

float depthInMist(vec3 point) {
  vec3 inside = boxHalf - abs(point - boxCenter);
  return mistShape.x == 1.0 ? min(inside.x, min(inside.y, inside.z)) : boxHalf.x - length(point - boxCenter);
}

float clearanceAt(vec3 point, vec3 heading) {
  return -depthInMist(point);
}

Probe probe(vec3 point, vec3 heading, bool isInside) {
  sampleCount += 1.0;
  float depth = depthInMist(point);
  float swirl = clamp(2.5 * simplexNoise4(point * mistNoise.x - mistDrift, mistNoise.y, mistNoise.w).w, -1.0, 1.0);
  float edge = clamp((depth + 1e-5) / mistShape.y, 0.0, 1.0);
  float thinning = exp(-max(dot(mistHeights, vec4(point, 1.0)), 0.0));
  return Probe(0.5 * (1.0 + mistNoise.z * swirl) * edge * edge * (3.0 - 2.0 * edge) * thinning, depth, -depth, 0.0, vec3(0.0));
}

Facing facingAt(vec3 point, vec4 mean, vec3 color) {
  return Facing(vec3(0.0), mistColor, vec3(1.0));
}
