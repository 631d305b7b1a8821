// A view's pixels in eye space, where z is the depth whatever the camera.

#include "../../gpu/shaders/mapping.glsl"
#import { cameraUniforms as camera } from "uniforms.ts"

vec3 originAt(vec2 pixel) {
  return vec3(pixel * camera.originFromPixel.xy + camera.originFromPixel.zw, 0.0);
}

vec3 slopeAt(vec2 pixel) {
  return vec3(pixel * camera.slopeFromPixel.xy + camera.slopeFromPixel.zw, 1.0);
}
