// The formulas of core/hypertexture/body.ts.

// Half the sides, and 1 for a box or 0 for an ellipsoid.
uniform bodySize: vec4f;

fn boxAt(point: vec3f) -> vec4f {
  let beyond = abs(point) - uniforms.bodySize.xyz;
  let nearest = max(beyond.x, max(beyond.y, beyond.z));
  let way = sign(point) * select(step(vec3f(nearest), beyond), max(beyond, vec3f(0.0)), nearest > 0.0);
  return vec4f(way / max(length(way), 1e-12), select(-nearest, -length(way), nearest > 0.0));
}

fn ellipsoidAt(point: vec3f) -> vec4f {
  let scaled = (point + vec3f(1e-9)) / uniforms.bodySize.xyz;
  let gradient = scaled / uniforms.bodySize.xyz;
  let reach = length(scaled);
  return vec4f(gradient, reach * (1.0 - reach)) / length(gradient);
}

// The way to the nearest surface, outward, and the distance inside it.
fn bodyAt(point: vec3f) -> vec4f {
  return select(ellipsoidAt(point), boxAt(point), uniforms.bodySize.w == 1.0);
}
