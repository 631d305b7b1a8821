// A view's pixels in eye space, where z is the depth whatever the camera.

uniform highp sampler2D sceneDepth;
// Each is a scale in xy and an offset in zw. A pixel's point at a depth is origin + depth * slope.
uniform vec4 pixelFromTexel;
uniform vec4 originFromPixel;
uniform vec4 slopeFromPixel;
// The near and far planes, and the factor that turns the stored scene depth into eye space.
uniform vec3 viewDepths;
uniform vec2 lastPixel;
// The nearest and the farthest depth of the medium.
uniform vec2 tileDepths;

vec2 pixelAt(vec2 texel) {
  return texel * pixelFromTexel.xy + pixelFromTexel.zw;
}

vec3 originAt(vec2 pixel) {
  return vec3(pixel * originFromPixel.xy + originFromPixel.zw, 0.0);
}

vec3 slopeAt(vec2 pixel) {
  return vec3(pixel * slopeFromPixel.xy + slopeFromPixel.zw, 1.0);
}

float sceneDepthAt(vec2 pixel) {
  float stored = texelFetch(sceneDepth, ivec2(clamp(pixel, vec2(0.0), lastPixel)), 0).x * viewDepths.z;
  return stored == 0.0 ? viewDepths.y : stored;
}
