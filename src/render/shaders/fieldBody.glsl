// A body that is sampled on a grid: a BodyField of core/hypertexture/shapeField.ts.

uniform sampler3D bodyField;
uniform vec3 fieldMiddle;
// From the middle to the outermost samples, and the field's coordinates per unit.
uniform vec3 fieldHalf;
uniform vec3 fieldScale;

// The way to the nearest surface, outward, and the distance inside it.
vec4 bodyAt(vec3 point) {
  vec3 within = clamp(point - fieldMiddle, -fieldHalf, fieldHalf);
  vec4 body = textureLod(bodyField, within * fieldScale + 0.5, 0.0);
  // Beyond the grid, the surface that is nearest to its border serves.
  vec3 beyond = point - fieldMiddle - within;
  vec3 away = beyond - body.w * body.xyz;
  return dot(beyond, beyond) > 1e-10 ? vec4(normalize(away), min(-length(away), body.w)) : body;
}
