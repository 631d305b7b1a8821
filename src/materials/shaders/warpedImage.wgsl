// An image that turbulence has shifted.

var coatTableSampler: sampler;
var coatTable: texture_2d<f32>;

fn patternAt(spot: Spot) -> Finish {
  let x = turbulenceAt(spot, 0.0).sum;
  let y = turbulenceAt(spot, 1.0).sum;
  let alpha = 0.5 * uniforms.coat[4].z;
  let aspect = vec2f(1.0, uniforms.coat[4].x);
  let alongX = spot.alongX.xy + alpha * vec2f(dot(x.xyz, spot.alongX), dot(y.xyz, spot.alongX));
  let alongY = spot.alongY.xy + alpha * vec2f(dot(x.xyz, spot.alongY), dot(y.xyz, spot.alongY));
  let color = textureSampleGrad(coatTable, coatTableSampler, (spot.point.xy + alpha * vec2f(x.w, y.w)) * aspect, alongX * aspect, alongY * aspect);
  return Finish(color, uniforms.coat[1].xyz, x.xyz);
}
