// Writes an opaque medium into a depth target: the scene's depth, or one of Babylon's shadow or depth maps.

var resultColors: texture_2d<f32>;
var resultDepths: texture_2d<f32>;
// A scale and an offset; then the first and the last texel.
uniform resultFromPixel: vec4f;
uniform resultTexels: vec4f;
// The depth buffer's value at a depth t is (x t + y) / (z t + w).
uniform depthProjection: vec4f;
// The colour is x t + y, where t is the depth, or if z is 1 the distance; if z is 2 it is the depth buffer's value.
// w: the scale of an exponential map, or 0.
uniform depthMetric: vec4f;
// What is added to the depth buffer's value, and 1 to spread the colour over four bytes.
uniform depthStorage: vec2f;

@fragment
fn main(input: FragmentInputs) -> FragmentOutputs {
  let pixel = pixelAt(fragmentInputs.position.xy);
  let texel = vec2i(clamp(pixel * uniforms.resultFromPixel.xy + uniforms.resultFromPixel.zw, uniforms.resultTexels.xy, uniforms.resultTexels.zw));
  if (textureLoad(resultColors, texel, 0).a < 0.5) { discard; }
  let depth = abs(textureLoad(resultDepths, texel, 0).x);
  let projected = uniforms.depthProjection.xz * depth + uniforms.depthProjection.yw;
  fragmentOutputs.fragDepth = saturate(projected.x / projected.y + uniforms.depthStorage.x);
  var metric = uniforms.depthMetric.x * depth * select(1.0, length(slopeAt(pixel)), uniforms.depthMetric.z == 1.0) + uniforms.depthMetric.y;
  if (uniforms.depthMetric.z == 2.0) { metric = projected.x / projected.y; }
  if (uniforms.depthMetric.w > 0.0) { metric = exp(-min(87.0, uniforms.depthMetric.w * metric)); }
  let bytes = fract(metric * vec4f(16581375.0, 65025.0, 255.0, 1.0));
  fragmentOutputs.color = select(vec4f(metric, 1.0, 1.0, 1.0), bytes - vec4f(0.0, bytes.xyz) / 255.0, uniforms.depthStorage.y == 1.0);
}
