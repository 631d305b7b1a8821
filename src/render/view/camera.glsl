// A view's pixels in eye space, where z is the depth whatever the camera.

#import { cameraUniforms as camera } from "uniforms.ts"

uniform sampler2D sceneDepth;

vec2 pixelAt(vec2 texel) {
  return texel * camera.pixelFromTexel.xy + camera.pixelFromTexel.zw;
}

vec3 originAt(vec2 pixel) {
  return vec3(pixel * camera.originFromPixel.xy + camera.originFromPixel.zw, 0.0);
}

vec3 slopeAt(vec2 pixel) {
  return vec3(pixel * camera.slopeFromPixel.xy + camera.slopeFromPixel.zw, 1.0);
}

float sceneDepthAt(vec2 pixel) {
  float stored = texelFetch(sceneDepth, ivec2(clamp(pixel, vec2(0.0), camera.lastPixel)), 0).x * camera.forward;
  return stored == 0.0 ? camera.far : stored;
}
