// Writes an opaque medium into a depth target: the scene's depth, or one of Babylon's shadow or depth maps.

#include "../../view/camera.glsl"
#include "instance.glsl"
#import { depthWriteUniforms as target, DEPTH_METRICS } from "uniforms.ts"

uniform sampler2D resultColors;
uniform sampler2D resultDepths;

void main() {
  vec2 pixel = remap(gl_FragCoord.xy, target.pixelFromTexel);
  ivec2 texel = ivec2(clamp(remap(pixel, instance.resultFromPixel), instance.resultMin, instance.resultMax));
  if (texelFetch(resultColors, texel, 0).a < 0.5) discard;
  float depth = abs(texelFetch(resultDepths, texel, 0).x);
  vec2 projected = target.depthProjection.xz * depth + target.depthProjection.yw;
  gl_FragDepth = clamp(projected.x / projected.y + target.bufferBias, 0.0, 1.0);
  if (target.metric == DEPTH_METRICS.distance) depth *= length(slopeAt(pixel));
  if (target.metric == DEPTH_METRICS.projected) depth = projected.x / projected.y;
  float stored = target.scale * depth + target.offset;
  if (target.exponent > 0.0) stored = exp(-min(87.0, target.exponent * stored));
  vec4 bytes = fract(stored * vec4(16581375.0, 65025.0, 255.0, 1.0));
  gl_FragColor = target.isPacked ? bytes - vec4(0.0, bytes.xyz) / 255.0 : vec4(stored, 1.0, 1.0, 1.0);
}
