// One texel per tile: the mean sample count of some of its rays.

#include "../../../materials/composite/depthProfile.glsl"
#import { sampleCountUniforms as batch } from "uniforms.ts"

const float RAYS = 256.0;

uniform sampler2D marchedDepths;

void main() {
  vec4 rect = batch.tiles[int(gl_FragCoord.x - batch.firstTexel)];
  float sum = 0.0;
  // A Fibonacci lattice has no rows for a straight edge to line up with.
  for (float i = 0.5; i < RAYS; i += 1.0) {
    sum += samplesOf(texelFetch(marchedDepths, ivec2(rect.xy + rect.zw * vec2(i / RAYS, fract(i * 0.618034))), 0));
  }
  gl_FragColor = vec4(sum / RAYS);
}
