// One texel per tile: the mean sample count of some of its rays.

#include "../../../materials/composite/depthProfile.glsl"
#include "instance.glsl"

const float MOST_RAYS = 256.0;

uniform sampler2D marchedDepths;

void main() {
  vec4 rect = instance.tile;
  float rays = min(rect.z * rect.w, MOST_RAYS);
  float sum = 0.0;
  // A Fibonacci lattice has no rows for a straight edge to line up with.
  for (float i = 0.5; i < rays; i += 1.0) {
    sum += samplesOf(texelFetch(marchedDepths, ivec2(rect.xy + rect.zw * vec2(i / rays, fract(i * 0.618034))), 0));
  }
  gl_FragColor = vec4(sum / rays);
}
