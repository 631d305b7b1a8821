// Finds a pixel in the last frame. A medium moves as a whole, so its two poses give the motion exactly.

#include "../../view/camera.glsl"
#include "instance.glsl"
#import { resolveUniforms as resolve } from "uniforms.ts"

uniform sampler2D historyColors;

layout(location = 0) out vec4 resolvedColor;
layout(location = 1) out vec4 resolvedDepth;

vec2 historyTexelOf(vec2 pixel, float depth) {
  vec4 point = vec4(originAt(pixel) + depth * slopeAt(pixel), 1.0);
  float w = dot(instance.historyW, point);
  return w > 0.0 ? vec2(dot(instance.historyX, point), dot(instance.historyY, point)) / w : vec2(-1e3);
}

// How many texels lie between a place and the border of this medium's history. It is negative outside.
float historyMarginAt(vec2 texel) {
  vec2 margins = min(texel - instance.historyMin, instance.historyMax - texel);
  return min(margins.x, margins.y);
}

vec4 historyAt(vec2 texel) {
  return textureLod(historyColors, clamp(texel, instance.historyMin, instance.historyMax) * resolve.historyTexelSize, 0.0);
}
