#include "camera.glsl"

uniform sampler2D sceneDepth;

float sceneDepthAt(vec2 pixel) {
  float stored = texelFetch(sceneDepth, ivec2(clamp(pixel, vec2(0.0), camera.lastPixel)), 0).x * camera.forward;
  return stored == 0.0 ? camera.far : stored;
}
