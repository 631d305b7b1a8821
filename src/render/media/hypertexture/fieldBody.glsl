// A body that is sampled on a grid: a BodyField of core/hypertexture/shapeField.ts.

#include "body.glsl"
#import { fieldBodyUniforms as grid } from "uniforms.ts"

uniform sampler3D bodyField;

vec4 bodyAt(vec3 point) {
  vec3 within = clamp(point - grid.center, -grid.halfSides, grid.halfSides);
  vec4 body = textureLod(bodyField, within * grid.uvwPerUnit + 0.5, 0.0);
  // Beyond the grid, the surface that is nearest to its border serves.
  vec3 beyond = point - grid.center - within;
  vec3 away = beyond - body.w * body.xyz;
  return dot(beyond, beyond) > 1e-10 ? vec4(normalize(away), min(-length(away), body.w)) : body;
}
