// The inverse of depthWrite.glsl: fills the scene's depth from one of Babylon's shadow or depth maps.

#include "../../view/camera.glsl"
#import { depthReadUniforms as source, DEPTH_METRICS } from "uniforms.ts"

uniform sampler2D storedDepths;

void main() {
  vec2 texel = floor(gl_FragCoord.xy * source.texelsPerPixel);
  float stored = texelFetch(storedDepths, ivec2(texel), 0).x;
  if (stored == source.empty) discard;
  float depth = (stored - source.offset) / source.scale;
  vec4 projection = source.depthProjection;
  if (source.metric == DEPTH_METRICS.distance) depth /= length(slopeAt((texel + 0.5) / source.texelsPerPixel));
  if (source.metric == DEPTH_METRICS.projected) depth = (projection.y - projection.w * depth) / (projection.z * depth - projection.x);
  gl_FragDepth = clamp((projection.x * depth + projection.y) / (projection.z * depth + projection.w), 0.0, 1.0);
  gl_FragColor = vec4(depth * camera.forward);
}
