// A body that is sampled on a grid: a BodyField of core/hypertexture/shapeField.ts.

var bodyFieldSampler: sampler;
var bodyField: texture_3d<f32>;
uniform fieldMiddle: vec3f;
// From the middle to the outermost samples, and the field's coordinates per unit.
uniform fieldHalf: vec3f;
uniform fieldScale: vec3f;

// The way to the nearest surface, outward, and the distance inside it.
fn bodyAt(point: vec3f) -> vec4f {
  let within = clamp(point - uniforms.fieldMiddle, -uniforms.fieldHalf, uniforms.fieldHalf);
  let body = textureSampleLevel(bodyField, bodyFieldSampler, within * uniforms.fieldScale + 0.5, 0.0);
  // Beyond the grid, the surface that is nearest to its border serves.
  let beyond = point - uniforms.fieldMiddle - within;
  let away = beyond - body.w * body.xyz;
  return select(body, vec4f(normalize(away), min(-length(away), body.w)), dot(beyond, beyond) > 1e-10);
}
