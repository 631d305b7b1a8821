// The formulas of core/hypertexture/body.ts.

#include "body.glsl"
#import { analyticBodyUniforms as shape } from "uniforms.ts"

vec4 boxAt(vec3 point) {
  vec3 beyond = abs(point) - shape.halfSides;
  float nearest = max(beyond.x, max(beyond.y, beyond.z));
  vec3 outward = sign(point) * (nearest > 0.0 ? max(beyond, 0.0) : step(nearest, beyond));
  float distance = length(outward);
  return vec4(outward / max(distance, 1e-12), nearest > 0.0 ? -distance : -nearest);
}

vec4 ellipsoidAt(vec3 point) {
  vec3 scaled = (point + vec3(1e-9)) / shape.halfSides;
  vec3 gradient = scaled / shape.halfSides;
  float reach = length(scaled);
  return vec4(gradient, reach * (1.0 - reach)) / length(gradient);
}

vec4 bodyAt(vec3 point) {
  return shape.isBox ? boxAt(point) : ellipsoidAt(point);
}
