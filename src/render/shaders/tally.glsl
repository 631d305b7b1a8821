// One texel per tile: the mean samples of a spread of its rays.

const float RAYS = 256.0;

uniform highp sampler2D marchedDepths;
uniform vec4 tallyRects[64];
uniform float firstTally;

void main() {
  vec4 rect = tallyRects[int(gl_FragCoord.x - firstTally)];
  float sum = 0.0;
  // A Fibonacci lattice has no rows for a straight edge to line up with.
  for (float i = 0.5; i < RAYS; i += 1.0) {
    sum += samplesOf(texelFetch(marchedDepths, ivec2(rect.xy + rect.zw * vec2(i / RAYS, fract(i * 0.618034))), 0));
  }
  gl_FragColor = vec4(sum / RAYS);
}
