// Reads a medium's finished pixels, and gives them their depth.

#include "varyings.glsl"

uniform sampler2D sceneDepth;
uniform sampler2D resultColors;
uniform sampler2D resultDepths;

float compositeViewZ = 0.0;
float compositeFragDepth = 0.0;

float sceneDepthHere() {
  float stored = texelFetch(sceneDepth, ivec2(vPixelAndTexel.xy), 0).x * composite.forward;
  return stored == 0.0 ? 1e30 : stored;
}

void writeDepth(float depth) {
  vec2 projected = composite.depthProjection.xz * depth + composite.depthProjection.yw;
  float stored = composite.logDepthScale > 0.0 ? composite.logDepthScale * log2(1.0 + depth) : projected.x / projected.y;
  compositeViewZ = composite.forward * depth;
  compositeFragDepth = clamp(stored, 0.0, 1.0);
  gl_FragDepth = compositeFragDepth;
}

// Premultiplied.
vec4 resultColor() {
  ivec2 texel = ivec2(vPixelAndTexel.zw);
  writeDepth(abs(texelFetch(resultDepths, texel, 0).x));
  return texelFetch(resultColors, texel, 0);
}
