// Writes an opaque medium into a depth target: the scene's depth, or one of Babylon's shadow or depth maps.

uniform highp sampler2D resultColors;
uniform highp sampler2D resultDepths;
// A scale and an offset; then the first and the last texel.
uniform vec4 resultFromPixel;
uniform vec4 resultTexels;
// The depth buffer's value at a depth t is (x t + y) / (z t + w).
uniform vec4 depthProjection;
// The colour is x t + y, where t is the depth, or if z is 1 the distance; if z is 2 it is the depth buffer's value.
// w: the scale of an exponential map, or 0.
uniform vec4 depthMetric;
// What is added to the depth buffer's value, and 1 to spread the colour over four bytes.
uniform vec2 depthStorage;

void main() {
  vec2 pixel = pixelAt(gl_FragCoord.xy);
  ivec2 texel = ivec2(clamp(pixel * resultFromPixel.xy + resultFromPixel.zw, resultTexels.xy, resultTexels.zw));
  if (texelFetch(resultColors, texel, 0).a < 0.5) discard;
  float depth = abs(texelFetch(resultDepths, texel, 0).x);
  vec2 projected = depthProjection.xz * depth + depthProjection.yw;
  gl_FragDepth = clamp(projected.x / projected.y + depthStorage.x, 0.0, 1.0);
  float metric = depthMetric.x * depth * (depthMetric.z == 1.0 ? length(slopeAt(pixel)) : 1.0) + depthMetric.y;
  if (depthMetric.z == 2.0) metric = projected.x / projected.y;
  if (depthMetric.w > 0.0) metric = exp(-min(87.0, depthMetric.w * metric));
  vec4 bytes = fract(metric * vec4(16581375.0, 65025.0, 255.0, 1.0));
  gl_FragColor = depthStorage.y == 1.0 ? bytes - vec4(0.0, bytes.xyz) / 255.0 : vec4(metric, 1.0, 1.0, 1.0);
}
