// A view's pixels in eye space, where z is the depth whatever the camera.

var sceneDepth: texture_2d<f32>;
// Each is a scale in xy and an offset in zw. A pixel's point at a depth is origin + depth * slope.
uniform pixelFromTexel: vec4f;
uniform originFromPixel: vec4f;
uniform slopeFromPixel: vec4f;
// The near and far planes, and the factor that turns the stored scene depth into eye space.
uniform viewDepths: vec3f;
uniform lastPixel: vec2f;
// The nearest and the farthest depth of the medium.
uniform tileDepths: vec2f;

fn pixelAt(texel: vec2f) -> vec2f {
  return texel * uniforms.pixelFromTexel.xy + uniforms.pixelFromTexel.zw;
}

fn originAt(pixel: vec2f) -> vec3f {
  return vec3f(pixel * uniforms.originFromPixel.xy + uniforms.originFromPixel.zw, 0.0);
}

fn slopeAt(pixel: vec2f) -> vec3f {
  return vec3f(pixel * uniforms.slopeFromPixel.xy + uniforms.slopeFromPixel.zw, 1.0);
}

fn sceneDepthAt(pixel: vec2f) -> f32 {
  let stored = textureLoad(sceneDepth, vec2i(clamp(pixel, vec2f(0.0), uniforms.lastPixel)), 0).x * uniforms.viewDepths.z;
  return select(stored, uniforms.viewDepths.y, stored == 0.0);
}
